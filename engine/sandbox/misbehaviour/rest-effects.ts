import { STATUS_CODES } from 'node:http';
import { listOf, stringOf } from '../../fhir/json-value.ts';
import { answering, during, type Effect, sentResource, withoutHeader, withSentResource } from './effect.ts';

const PLAIN_TEXT = { 'content-type': 'text/plain; charset=utf-8' };

function changingStatus(interaction: 'create' | 'read', from: number, to: number): Effect {
  return during(interaction, (request, perform) => {
    const response = perform(request);
    return response.status === from ? { ...response, status: to } : response;
  });
}

export const REST_EFFECTS = {
  'create-keeps-client-id': during('create', (request, perform) =>
    perform({ ...request, newId: request.newId ?? stringOf(sentResource(request)?.id) }),
  ),
  'create-returns-200': changingStatus('create', 201, 200),
  'no-location-header': { reply: (response) => withoutHeader(response, 'location') },
  'no-etag': { reply: (response) => withoutHeader(response, 'etag') },
  'stale-if-match-accepted': { around: (request, perform) => perform(withoutHeader(request, 'if-match')) },
  'update-id-mismatch-accepted': during('update', (request, perform) =>
    perform(request.id ? withSentResource(request, (resource) => ({ ...resource, id: request.id })) : request),
  ),
  'vread-returns-current': during('vread', (request, perform) => perform({ ...request, interaction: 'read' })),
  'patch-ignored': during('patch', (request, perform) => perform({ ...request, interaction: 'read' })),
  'delete-ignored': during('delete', () => ({ status: 204 })),
  'history-oldest-first': answering('history', (bundle) =>
    bundle.entry ? { ...bundle, entry: listOf(bundle.entry).toReversed() } : bundle,
  ),
  'conditional-create-ignored': during('create', (request, perform) =>
    perform(withoutHeader(request, 'if-none-exist')),
  ),
  'conditional-update-duplicates': during('update', (request, perform) =>
    perform(request.id ? request : { ...request, interaction: 'create', newId: undefined }),
  ),
  'unknown-id-returns-200': changingStatus('read', 404, 200),
  'errors-without-outcome': {
    reply: (response) =>
      response.status < 400
        ? response
        : { status: response.status, headers: PLAIN_TEXT, text: STATUS_CODES[response.status] },
  },
  'wrong-content-type': { reply: (response) => ({ ...response, headers: { ...response.headers, ...PLAIN_TEXT } }) },
  'accept-ignored': { reply: (response) => ({ ...response, format: 'json' }) },
} satisfies Record<string, Effect>;
