import type { IncomingMessage, ServerResponse } from 'node:http';
import { messageOf } from '../../base/workbench-error.ts';
import type { WireFormat } from '../../fhir/parsed-resource.ts';
import { serializeResource } from '../../fhir/serialize-resource.ts';
import type { TypeModel } from '../../fhir/type-model.ts';
import { type FhirResponse, parameterOf } from '../messages.ts';
import { refusal, responseToError } from '../refusal.ts';
import type { SandboxState } from '../sandbox-state.ts';
import { fhirFormatOf, negotiateFormat, parseMediaType } from './negotiate-format.ts';
import { readRequest } from './read-request.ts';

interface Presentation {
  /** Undefined when the client accepts neither JSON nor XML. */
  format: WireFormat | undefined;
  pretty: boolean;
}

function presentationFor({ url = '', headers }: IncomingMessage, { fhirVersion }: TypeModel): Presentation {
  const query = [...new URLSearchParams(url.replace(/^[^?]*/, ''))];
  const sent = fhirFormatOf(parseMediaType(headers['content-type'] ?? ''), fhirVersion);
  const accepted = parameterOf({ query }, '_format') ?? (headers.accept || '*/*');
  return {
    format: negotiateFormat(accepted, fhirVersion, sent ?? 'json'),
    pretty: parameterOf({ query }, '_pretty') === 'true',
  };
}

async function answer(
  sandbox: SandboxState,
  incoming: IncomingMessage,
  { format }: Presentation,
): Promise<FhirResponse> {
  const { misbehaviour, guide } = sandbox;
  try {
    const request = await readRequest(incoming, guide.definitions.model);
    if (format) return misbehaviour.reply(sandbox.handle(request));
    throw refusal(406, 'not-supported', `The sandbox answers in JSON or XML, of FHIR ${guide.fhirVersion}.`);
  } catch (error) {
    return misbehaviour.reply(responseToError(error));
  }
}

function send(outgoing: ServerResponse, response: FhirResponse, presentation: Presentation, model: TypeModel): void {
  const format = response.format ?? presentation.format ?? 'json';
  const body =
    response.text ?? (response.resource && serializeResource(response.resource, format, model, presentation));
  const headers = {
    // A browser that opens a resource as XML must not run what its narrative holds.
    'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; sandbox",
    'x-content-type-options': 'nosniff',
    'content-type': body && `application/fhir+${format}; charset=utf-8`,
    'content-length': body && String(Buffer.byteLength(body)),
    ...response.headers,
  };
  outgoing.writeHead(response.status, Object.fromEntries(Object.entries(headers).filter(([, value]) => value)));
  outgoing.end(body);
}

export async function serveRequest(
  sandbox: SandboxState,
  incoming: IncomingMessage,
  outgoing: ServerResponse,
): Promise<void> {
  const { model } = sandbox.guide.definitions;
  const presentation = presentationFor(incoming, model);
  const response = await answer(sandbox, incoming, presentation);
  try {
    send(outgoing, response, presentation, model);
  } catch (error) {
    // JSON can hold what XML cannot, such as a control character that an error message quotes.
    const failure = refusal(500, 'exception', `The answer cannot be written: ${messageOf(error)}`).response;
    send(outgoing, { ...(response.status >= 400 ? response : failure), format: 'json' }, presentation, model);
  }
}
