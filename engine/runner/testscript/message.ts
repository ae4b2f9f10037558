import type { TypeModel } from '../../fhir/type-model.ts';
import { type Answer, readAnswer } from '../answer.ts';

/** A response, a request or a fixture: anything that an assert or a variable can look into. */
export type Message = Omit<Answer, 'status' | 'url'> & { status?: number };

/** One operation as it was performed. */
export interface Performed {
  request: Message & { method: string; url: string };
  response: Answer;
  /** The fixture that was sent. */
  sourceId?: string;
}

export function messageOfText(body: string, headers: Record<string, string>, model: TypeModel): Message {
  const { parsed, resource, unreadable } = readAnswer({ status: 0, url: '', headers, body }, model);
  return { headers, body, parsed, resource, unreadable };
}

export function headerOf({ headers }: Message, field: string): string | undefined {
  const name = field.toLowerCase();
  return Object.hasOwn(headers, name) ? headers[name] : undefined;
}

/** Scripts write `json` and `xml` for the FHIR media types. */
export function mediaTypeNamed(code: string): string {
  return code === 'json' || code === 'xml' ? `application/fhir+${code}` : code === 'ttl' ? 'text/turtle' : code;
}
