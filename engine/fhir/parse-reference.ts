export type ParsedReference =
  /** An empty id means the container. */
  | { kind: 'contained'; id: string }
  /** `base` has no final slash, and is absent from a relative reference. */
  | { kind: 'literal'; base?: string; type: string; id: string; version?: string }
  | { kind: 'conditional'; type: string; query: string }
  | { kind: 'urn' }
  | { kind: 'other' };

const LITERAL = /^(?:(https?:\/\/[^?#]+?)\/)??([A-Z][A-Za-z]+)\/([\w.-]{1,64})(?:\/_history\/([\w.-]{1,64}))?$/;
const CONDITIONAL = /^([A-Z][A-Za-z]+)\?(.*)$/s;

/** Judges by form alone: whether `type` is a resource type is for the caller's model to say. */
export function parseReference(text: string): ParsedReference {
  if (text.startsWith('#')) return { kind: 'contained', id: text.slice(1) };
  if (text.startsWith('urn:')) return { kind: 'urn' };
  const [, base, type, id, version] = LITERAL.exec(text) ?? [];
  if (type && id) return { kind: 'literal', base, type, id, version };
  const [, searched, query = ''] = CONDITIONAL.exec(text) ?? [];
  return searched ? { kind: 'conditional', type: searched, query } : { kind: 'other' };
}
