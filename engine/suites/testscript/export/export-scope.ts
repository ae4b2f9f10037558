import type { JsonObject, Resource } from '../../../fhir/json-value.ts';
import { parseJson } from '../../../fhir/parse-json.ts';
import { fillPlaceholders, MADE_UP_NAMES, type Placeholder } from '../../placeholders.ts';
import { NotExpressible, type ScriptDraft } from './script-draft.ts';

/** The TestScript text for a placeholder such as `unique` or `digits:9`, the same each time it is asked. */
export type MadeUp = (placeholder: string) => string;

/** A resource that a fixture or a step has given a name. */
export interface Named {
  responseId: string;
  type?: string;
  /** As it was sent, in TestScript's placeholders. */
  sent?: Resource;
  madeUp?: MadeUp;
}

const FIELDS = new Map<string, JsonObject>([
  ['id', { expression: 'id' }],
  ['versionId', { expression: 'meta.versionId' }],
  ['lastUpdated', { expression: 'meta.lastUpdated' }],
  ['etag', { headerField: 'ETag' }],
]);
/** No fixture can have this name. */
const DOLLAR = '#dollar';
const SERIAL_LENGTH = 4;
const LONGEST_GENERATED = 20;

/** `${D5}` and its kin are the same throughout a run, so a serial number tells one value from the next. */
function ofLength(name: string, length: number, serial: number): string {
  const generated = Math.min(Math.max(length - SERIAL_LENGTH, 0), LONGEST_GENERATED);
  const rest = length - generated;
  const letterOf = (digit: string): string => String.fromCharCode(65 + Number.parseInt(digit, 26));
  const tail = serial
    .toString(name === 'letters' ? 26 : 10)
    .padStart(rest, '0')
    .slice(-rest);
  return (
    (generated > 0 ? `\${${name === 'letters' ? 'C' : 'D'}${generated}}` : '') +
    (name === 'letters' ? tail.replace(/./g, letterOf) : tail)
  );
}

export function newMadeUp(draft: ScriptDraft): MadeUp {
  const values = new Map<string, string>();
  const next = (placeholder: string): string => {
    const [name = '', length] = placeholder.split(':');
    if (name === 'uuid') return draft.addVariable(draft.newId('uuid'), { defaultValue: '${UUID}' });
    const serial = draft.context.nextSerial();
    return name === 'unique'
      ? `\${CD12}${serial.toString(16).padStart(6, '0')}`
      : ofLength(name, Number(length), serial);
  };
  return (placeholder) => {
    if (!values.has(placeholder)) values.set(placeholder, next(placeholder));
    return values.get(placeholder) ?? '';
  };
}

/** Turns a suite's placeholders into a script's variables, for one test, twin or fixture. */
export class ExportScope {
  readonly draft: ScriptDraft;
  readonly madeUp: MadeUp;
  /** A saved value is held as its placeholder. */
  readonly own = new Map<string, Named | string>();
  readonly #shared: ReadonlyMap<string, Named>;

  constructor(draft: ScriptDraft, shared: ReadonlyMap<string, Named>) {
    this.draft = draft;
    this.madeUp = newMadeUp(draft);
    this.#shared = shared;
  }

  fill<Value>(value: Value, madeUp = this.madeUp): Value {
    // A plain dollar sign has to stay a placeholder, or the script would read what follows it as one.
    const text = JSON.stringify(value) as string | undefined;
    const kept = text?.includes('${$}') ? (parseJson(text.replaceAll('${$}', `\${${DOLLAR}}`)) as Value) : value;
    return fillPlaceholders(kept, (placeholder) => this.#textOf(placeholder, madeUp));
  }

  named(name: string): Named {
    const named = this.own.get(name) ?? this.#shared.get(name);
    if (typeof named === 'object') return named;
    throw new NotExpressible(`it uses "${name}", which names no resource`);
  }

  typeOf(name: string): string {
    const { type } = this.named(name);
    if (type) return type;
    throw new NotExpressible('it refers to a resource whose type only the server decides');
  }

  field(name: string, field: string): string {
    const { responseId, madeUp } = this.named(name);
    const selector = FIELDS.get(field);
    // A server may give the version and no ETag.
    const defaultValue = field === 'etag' ? `W/"${this.field(name, 'versionId')}"` : undefined;
    if (selector)
      return this.draft.addVariable(`${responseId}-${field}`, { defaultValue, ...selector, sourceId: responseId });
    if (madeUp && MADE_UP_NAMES.has(field.split(':')[0] ?? '')) return madeUp(field);
    throw new NotExpressible("it needs the server's base URL, which a script cannot ask for");
  }

  #textOf({ text, name, field }: Placeholder, madeUp: MadeUp): string {
    const { draft } = this;
    if (MADE_UP_NAMES.has(name)) return madeUp(text);
    // Each script creates its own copy of a shared fixture, which its searches must tell from the other scripts'.
    if (text === 'run')
      return draft.addVariable('run', {
        defaultValue: `\${CD12}r${draft.context.nextSerial().toString(36).padStart(4, '0')}`,
      });
    if (text === 'now') return draft.addVariable('now', { defaultValue: '${CURRENTDATETIME}' });
    if (text === DOLLAR) return draft.addVariable('dollar', { defaultValue: '$' });
    if (text === 'today') return '${CURRENTDATE}';
    if (text === 'base') throw new NotExpressible("it needs the server's base URL, which a script cannot ask for");
    if (name === 'input') return draft.addVariable(field ?? '', { description: 'An input of the suite.' });
    const saved = this.own.get(text);
    if (typeof saved === 'string') return saved;
    return field === undefined ? `${this.typeOf(text)}/${this.field(text, 'id')}` : this.field(name, field);
  }
}
