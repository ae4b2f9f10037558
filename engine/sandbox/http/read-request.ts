import type { IncomingMessage } from 'node:http';
import { describeBytes, LIMITS } from '../../base/limits.ts';
import { decodeText } from '../../fhir/decode-text.ts';
import { parseJson } from '../../fhir/parse-json.ts';
import { parseResource } from '../../fhir/parse-resource.ts';
import type { TypeModel } from '../../fhir/type-model.ts';
import type { FhirRequest, RequestBody } from '../messages.ts';
import { refusal } from '../refusal.ts';
import { routeOf } from '../route.ts';
import { fhirFormatOf, parseMediaType } from './negotiate-format.ts';

export const BASE_PATH = '/fhir';

/** A web page can point a name of its own at loopback, so only loopback's own names are served. Any port: it may be forwarded. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

async function readBytes(incoming: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  // The excess is read and dropped: a client that is still sending would see a reset in place of the answer.
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= LIMITS.sandboxRequestBytes) chunks.push(chunk);
  }
  if (size <= LIMITS.sandboxRequestBytes) return Buffer.concat(chunks);
  throw refusal(413, 'too-long', `The body is larger than the limit of ${describeBytes(LIMITS.sandboxRequestBytes)}.`);
}

function parseBody(bytes: Buffer, contentType: string, model: TypeModel): RequestBody {
  const mediaType = parseMediaType(contentType);
  const text = (): string => decodeText(bytes, 'The body');
  if (mediaType.name === 'application/json-patch+json') return { kind: 'json-patch', operations: parseJson(text()) };
  if (mediaType.name === 'application/x-www-form-urlencoded') {
    return { kind: 'form', pairs: [...new URLSearchParams(text())] };
  }
  const format = fhirFormatOf(mediaType, model.fhirVersion);
  if (!format) {
    const remedy = `Send application/fhir+json or application/fhir+xml, of FHIR ${model.fhirVersion}.`;
    throw refusal(415, 'not-supported', `The Content-Type "${contentType}" is not supported. ${remedy}`);
  }
  const parsed = parseResource(text(), model);
  if (parsed.format === format) return { kind: 'resource', parsed };
  throw refusal(
    400,
    'structure',
    `The body is ${parsed.format.toUpperCase()}, but its Content-Type is ${mediaType.name}.`,
  );
}

export async function readRequest(incoming: IncomingMessage, model: TypeModel): Promise<FhirRequest> {
  const { method = 'GET', url = '' } = incoming;
  const headers = Object.fromEntries(Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]));
  if (!LOOPBACK_HOST.test(headers.host ?? '')) {
    throw refusal(403, 'forbidden', 'The sandbox answers only to the host names 127.0.0.1 and localhost.');
  }
  const baseUrl = `http://${headers.host}${BASE_PATH}`;
  const relativeUrl = url.slice(BASE_PATH.length);
  if (!url.startsWith(BASE_PATH) || !/^($|[/?])/.test(relativeUrl)) {
    throw refusal(404, 'not-found', `The FHIR base URL is ${baseUrl}.`);
  }
  const route = routeOf(method, relativeUrl, model);
  const bytes = await readBytes(incoming);
  const body = bytes.length > 0 ? parseBody(bytes, headers['content-type'] ?? '', model) : undefined;
  return { ...route, baseUrl, headers, body };
}
