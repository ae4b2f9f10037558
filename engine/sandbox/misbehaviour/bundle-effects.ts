import { isObject, isResource, objectsOf } from '../../fhir/json-value.ts';
import { refusal } from '../refusal.ts';
import { answering, during, type Effect, withSentResource } from './effect.ts';

export const BUNDLE_EFFECTS = {
  'no-rollback': { rollsBack: false },
  'transaction-references-unresolved': during('bundle', (request, perform) =>
    perform(
      withSentResource(request, (bundle) =>
        bundle.entry
          ? { ...bundle, entry: objectsOf(bundle.entry).map(({ fullUrl: _fullUrl, ...entry }) => entry) }
          : bundle,
      ),
    ),
  ),
  'batch-fails-as-one': during('bundle', (request, perform) => {
    const answer = perform(request);
    const hasFailure = objectsOf(answer.resource?.entry).some(
      ({ response }) => isObject(response) && String(response.status) >= '400',
    );
    return hasFailure ? refusal(400, 'processing', 'An entry of the batch failed.').response : answer;
  }),
  'batch-order-reversed': answering('bundle', (bundle) =>
    bundle.type === 'batch-response' && bundle.entry
      ? { ...bundle, entry: objectsOf(bundle.entry).toReversed() }
      : bundle,
  ),
  'message-reply-unlinked': answering('process-message', (reply) => ({
    ...reply,
    entry: objectsOf(reply.entry).map((entry, position) =>
      position === 0 && isResource(entry.resource)
        ? { ...entry, resource: { ...entry.resource, response: undefined } }
        : entry,
    ),
  })),
} satisfies Record<string, Effect>;
