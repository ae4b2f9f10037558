import { isObject, listOf, stringOf } from '../../fhir/json-value.ts';
import type { JsonObject, JsonPrimitive, JsonValue } from '../../fhir/json-value.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import type { Codes } from './codes.ts';
import { bindingsOf, targetsOf } from './part.ts';
import type { Part } from './part.ts';
import { NO_INFORMATION, plainPrimitive, plainValueAt, templateOf, UCUM } from './plain-values.ts';
import type { Template } from './plain-values.ts';
import type { Referent, Referents } from './referents.ts';
import type { Shape, Slot } from './slot.ts';

export interface Sources {
  codes: Codes;
  referents: Referents;
  /** The placeholder of a fixture to refer to, or undefined if no valid one can be made. */
  pointAt(referent: Referent, edit?: (target: Part) => Iterable<Part>): string | undefined;
}

export type Suggestion = Template & { assumes?: string };

const QUANTITIES = new Set(['Quantity', 'Age', 'Count', 'Distance', 'Duration']);

function statedValue(shape: Shape): JsonValue | undefined {
  return shape.fixed ?? shape.patterns[0];
}

function childShape(shape: Shape, name: string): Shape | undefined {
  const slot = shape.child(name);
  return slot?.shape(slot.types[0] ?? 'string');
}

/** The guide's example value, else what the parent suggests, else what suits the core element. */
export function preferredValue({ slot, shape }: Part, parent: Part | undefined): JsonValue | undefined {
  const [example] = shape.examples;
  if (example !== undefined) return asLiteral(example);
  return listOf(parent?.hint?.[slot.name])[0] ?? plainValueAt(slot.nodes.at(-1)?.element.base?.path ?? '');
}

export function suggestPrimitive(part: Part, preferred: JsonValue | undefined, codes: Codes): Part {
  const { slot, shape } = part;
  const bindings = bindingsOf(part);
  const isUsable = preferred !== undefined && !isObject(preferred) && !Array.isArray(preferred);
  if (bindings.length > 0 && !(isUsable && codes.fits(bindings, { code: String(preferred) }))) {
    const [member] = codes.options(bindings);
    if (member && (shape.type === 'code' || bindings[0]?.strength === 'required'))
      return { ...part, value: member.code };
    if (bindings[0]?.strength === 'required') {
      const { coding, assumes } = codes.choose(bindings, {});
      return { ...part, value: coding.code, assumes };
    }
  }
  const value = isUsable ? preferred : plainPrimitive(shape.type, slot.name);
  const isDangling = shape.type === 'canonical' && !isUsable;
  const assumes = isDangling ? `its ${slot.name} names a definition that does not exist` : undefined;
  return { ...part, value: withinLimits(value, shape), assumes };
}

function withinLimits(value: JsonPrimitive, shape: Shape): JsonPrimitive {
  for (const { minValue, maxValue, element } of shape.nodes) {
    const limit = (minValue ?? maxValue)?.value;
    if (limit !== undefined && !isObject(limit) && !Array.isArray(limit)) return limit;
    if (element.maxLength === undefined || typeof value !== 'string') continue;
    if (value.includes('${digits:')) return `\${digits:${Math.min(12, element.maxLength)}}`;
    if (!value.includes('${')) return value.slice(0, element.maxLength).trim();
  }
  return value;
}

function suggestCoding(part: Part, known: JsonObject, preferred: JsonObject, codes: Codes): Suggestion {
  const bindings = [...(childShape(part.shape, 'code')?.bindings ?? []), ...bindingsOf(part)].sort(
    (first, second) => Number(second.strength === 'required') - Number(first.strength === 'required'),
  );
  const wanted = { system: stringOf(known.system), code: stringOf(known.code) };
  const offered = { system: stringOf(preferred.system), code: stringOf(preferred.code) ?? '' };
  const isAcceptable =
    offered.code !== '' &&
    (wanted.code ?? offered.code) === offered.code &&
    (wanted.system ?? offered.system) === offered.system &&
    codes.fits(bindings, offered);
  if (isAcceptable) return { usual: offered, spare: { display: preferred.display ?? offered.code } };
  const { coding, assumes } = codes.choose(bindings, wanted);
  const { system, code, display = code } = coding;
  const isMadeUpEvent = part.slot.name === 'event' && coding === NO_INFORMATION;
  const guess = isMadeUpEvent ? 'its event was made up, because the profile names none' : assumes;
  return { usual: { system, code }, spare: { display, version: '1' }, assumes: guess };
}

function suggestQuantity(part: Part, known: JsonObject, preferred: JsonObject, codes: Codes): Suggestion {
  const usual = { ...templateOf(part.shape.type, known).usual, ...preferred };
  const limit = part.shape.nodes.map((node) => (node.minValue ?? node.maxValue)?.value).find(isObject);
  const bindings = [...(childShape(part.shape, 'code')?.bindings ?? []), ...bindingsOf(part)];
  const [member] = codes.options(bindings, stringOf(known.system));
  const code = known.code ?? limit?.code ?? member?.code ?? usual.code;
  const system = known.system ?? member?.system ?? UCUM;
  return { usual: { value: limit?.value ?? usual.value, unit: code, system, code } };
}

function needsResolving(slot: Slot | undefined): boolean {
  return slot?.discriminators.some(({ path }) => path.includes('resolve()') || path === 'reference') ?? false;
}

/** A type that the guide does not mention may not exist on the server, so it is named in words where that is valid. */
function suggestReference(part: Part, parent: Part | undefined, sources: Sources): Suggestion {
  const { referents } = sources;
  const slot = part.shape.child('reference');
  const mustBeLiteral = (slot?.min ?? 0) > 0 || needsResolving(part.slot) || needsResolving(parent?.slot);
  const stated = statedValue(childShape(part.shape, 'type') ?? part.shape);
  const allowed = referents.allowedBy(targetsOf(part));
  const options = [...allowed.filter(({ type }) => type === stated), ...allowed];
  for (const referent of slot?.max === 0 ? [] : options) {
    const reference = sources.pointAt(referent);
    if (reference === undefined) continue;
    const { type, assumes } = referent;
    const spare = { reference, type, display: `Test ${type}` };
    if (mustBeLiteral || referents.isServed(referent)) return { usual: { reference }, spare, assumes };
    return { usual: inWords(part, type), spare };
  }
  const type = options[0]?.type ?? 'Patient';
  const assumes = mustBeLiteral
    ? `it refers to a ${type} that does not exist, because no valid one could be made`
    : undefined;
  return { usual: inWords(part, type), spare: { type, reference: `${type}/\${uuid:absent}` }, assumes };
}

function inWords({ shape }: Part, type: string): JsonObject {
  return shape.child('display')?.max === 0 ? { identifier: {} } : { display: `Test ${type}` };
}

function suggestExtension({ slot, shape }: Part, given: JsonObject): Suggestion {
  const [profile] = slot.profilesOf('Extension');
  const isDefined = given.url !== undefined || statedValue(childShape(shape, 'url') ?? shape) !== undefined;
  if (isDefined) return { usual: {} };
  if (profile === undefined) return { usual: {}, assumes: 'it has a made-up extension, which a server may refuse' };
  const url = asLiteral(profile.replace(/\|.*/, ''));
  return { usual: { url }, assumes: `the value of the extension ${url} was guessed, because its definition is absent` };
}

/** Which children to give a complex value, and with what. `given` is what a pattern or the caller already sets. */
export function suggest(part: Part, parent: Part | undefined, given: JsonObject, sources: Sources): Suggestion {
  const { shape } = part;
  const value = preferredValue(part, parent);
  const preferred = isObject(value) ? value : {};
  const stated = ['system', 'code'].map((name) => [
    name,
    asLiteral(statedValue(childShape(shape, name) ?? shape) ?? null),
  ]);
  const known: JsonObject = { ...Object.fromEntries(stated.filter(([, own]) => typeof own === 'string')), ...given };
  if (shape.type === 'Coding') return suggestCoding(part, known, preferred, sources.codes);
  if (QUANTITIES.has(shape.type)) return suggestQuantity(part, known, preferred, sources.codes);
  if (shape.type === 'Extension') return suggestExtension(part, given);
  if (shape.type === 'Reference') {
    return given.reference === undefined ? suggestReference(part, parent, sources) : { usual: {} };
  }
  if (shape.type === 'CodeableConcept') return { usual: { coding: {}, ...preferred } };
  if (shape.type === 'CodeableReference') {
    const isConcept = shape.child('concept')?.max !== 0 && shape.child('reference')?.min === 0 && !given.reference;
    return { usual: isConcept ? { concept: {} } : { reference: {} } };
  }
  const { usual, spare } = templateOf(shape.type, known);
  return { usual: { ...usual, ...preferred }, spare };
}
