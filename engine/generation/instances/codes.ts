import { isObject, objectsOf, stringOf } from '../../fhir/json-value.ts';
import type { JsonObject, JsonValue } from '../../fhir/json-value.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import type { Definitions } from '../../guides/guide.ts';
import type { Terminology } from '../../guides/terminology/terminology.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import { everyPart, jsonOf, partsNamed } from './part.ts';
import type { Part } from './part.ts';
import { NO_INFORMATION, ORDINARY_CODES } from './plain-values.ts';
import type { Bound } from './slot.ts';

export type Code = { system?: string; code: string; display?: string };

export interface ChosenCode {
  coding: Code;
  assumes?: string;
}

/** Last resorts, because they say that there is no value or that the record is void. */
const UNUSUAL = /^(entered-in-error|unknown|not-done|UNK|NI|_.*)$/;

function ordinariness({ code }: Code): number {
  const index = ORDINARY_CODES.indexOf(code);
  return index >= 0 ? index : ORDINARY_CODES.length + Number(UNUSUAL.test(code));
}

/** The code as a value of a coded type. */
export function codedAs(type: string, coding: Code): JsonValue {
  const { system, code } = coding;
  if (type === 'CodeableReference') return { concept: codedAs('CodeableConcept', coding) };
  if (type === 'CodeableConcept') return { coding: [codedAs('Coding', coding)] };
  if (type === 'Coding') return { ...(system !== undefined && { system }), code };
  return /^[a-z]/.test(type) ? code : { value: 1, system, code };
}

/** Finds codes that meet an element's bindings. */
export class Codes {
  readonly #terminology: Terminology;
  readonly #definitions: Definitions;
  readonly #members = new Map<string, Code[]>();
  /** By value set: codes that the guide's examples use, for the sets that cannot be expanded. */
  readonly #seen = new Map<string, Code[]>();

  constructor(terminology: Terminology, definitions: Definitions) {
    this.#terminology = terminology;
    this.#definitions = definitions;
  }

  learnFrom(example: Part): void {
    for (const { part } of everyPart(example)) {
      const valueSet = part.shape.bindings[0]?.valueSet;
      if (valueSet === undefined) continue;
      const json = jsonOf(part.shape.type === 'CodeableConcept' ? (partsNamed(part, 'coding')[0] ?? part) : part);
      const { system, code, display } = isObject(json) ? json : ({ code: json } as JsonObject);
      if (typeof code !== 'string') continue;
      const seen = this.#seen.get(valueSet) ?? [];
      this.#seen.set(valueSet, [...seen, { system: stringOf(system), code, display: stringOf(display) }]);
    }
  }

  /** Certain members, the most ordinary first. */
  membersOf(valueSet: string): Code[] {
    let members = this.#members.get(valueSet);
    if (!members) {
      members = this.#terminology
        .sampleCodes(valueSet)
        .map(({ system, code, display }) => asLiteral({ system, code, display }))
        .sort((first, second) => ordinariness(first) - ordinariness(second));
      this.#members.set(valueSet, members);
    }
    return members;
  }

  /** False only if a required binding is known to exclude the code. */
  fits(bindings: readonly Bound[], coding: Code): boolean {
    return bindings.every(
      ({ strength, valueSet }) =>
        strength !== 'required' || this.#terminology.checkCode(valueSet, coding).status !== 'not-member',
    );
  }

  /** Codes that are known to do, best first. */
  *options(bindings: readonly Bound[], system?: string): Generator<Code> {
    for (const { valueSet } of bindings) {
      for (const coding of [...this.membersOf(valueSet), ...(this.#seen.get(valueSet) ?? [])]) {
        if ((system === undefined || coding.system === system) && this.fits(bindings, coding)) yield coding;
      }
      // A member of a looser binding's set may be outside a required set that cannot be checked.
      if (bindings[0]?.strength === 'required') return;
    }
  }

  /** `known` is what the profile already fixes. */
  choose(bindings: readonly Bound[], known: Partial<Code>): ChosenCode {
    const { system, code } = known;
    if (code !== undefined) {
      const found = this.options(bindings, system).find((coding) => coding.code === code);
      return { coding: found ?? this.#conceptsOf(system).find((coding) => coding.code === code) ?? { system, code } };
    }
    const [member] = this.options(bindings, system);
    if (member) return { coding: member };
    const required = bindings.find(({ strength }) => strength === 'required');
    if (!required && system === undefined) return { coding: NO_INFORMATION };
    // A guide may fix `system` to something other than the system of the codes that it binds.
    const [loose] = required ? this.options(bindings) : [];
    const [defined] = this.#conceptsOf(system);
    if (defined && !required) return { coding: defined };
    const source = required ? `value set ${splitCanonical(required.valueSet).url}` : `code system ${system}`;
    const guess = defined ?? loose ?? { code: '1', display: 'Test code' };
    return {
      coding: { ...guess, system: system ?? (required && this.#systemOf(required.valueSet)) ?? NO_INFORMATION.system },
      assumes: `a code was guessed, because the ${source} could not supply one`,
    };
  }

  /** Codes that may well be outside the first binding: those that a looser one allows come first. */
  *outsiders(bindings: readonly Bound[], valueSet: string): Generator<Code> {
    const isOutside = (coding: Code): boolean => this.#terminology.checkCode(valueSet, coding).status === 'not-member';
    const others = bindings.filter((binding) => binding.valueSet !== valueSet);
    yield* others.values().flatMap((other) => this.membersOf(other.valueSet).values().filter(isOutside).take(2));
    const outside = this.#terminology.outsideCode(valueSet);
    if (outside) yield asLiteral({ system: outside.system, code: outside.code });
    yield { system: this.#systemOf(valueSet), code: 'not-a-code' };
    yield NO_INFORMATION;
  }

  #systemOf(valueSet: string): string | undefined {
    const compose = this.#definitions.find('ValueSet', valueSet)?.compose;
    const [system] = objectsOf(isObject(compose) ? compose.include : undefined).flatMap(
      (include) => stringOf(include.system) ?? [],
    );
    return system && asLiteral(system);
  }

  #conceptsOf(system: string | undefined): Code[] {
    const concepts = system === undefined ? [] : objectsOf(this.#definitions.find('CodeSystem', system)?.concept);
    const flatten = (concept: JsonObject): JsonObject[] => [concept, ...objectsOf(concept.concept).flatMap(flatten)];
    return concepts
      .flatMap(flatten)
      .map(({ code, display }) => ({ system, ...asLiteral({ code: String(code), display: stringOf(display) }) }))
      .sort((first, second) => ordinariness(first) - ordinariness(second));
  }
}
