import { isObject, listOf, objectsOf, stringOf } from '../../fhir/json-value.ts';
import type { JsonObject, JsonValue, Resource } from '../../fhir/json-value.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import type { Definitions } from '../../guides/guide.ts';
import type { Terminology } from '../../guides/terminology/terminology.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import { bindingsOf, everyPart, partAlong, textAlong } from './part.ts';
import type { Part } from './part.ts';
import { EXAMPLE_BASE, NO_INFORMATION, ORDINARY_CODES } from './plain-values.ts';
import type { Bound } from './slot.ts';

export type Code = { system?: string; code: string; display?: string };

export interface ChosenCode {
  coding: Code;
  assumes?: string;
}

export const CODED_TYPES =
  'CodeableConcept Coding code CodeableReference Quantity Age Count Distance Duration string uri'.split(' ');

/** Last resorts, because they say that there is no value or that the record is void. */
const UNUSUAL = /^(entered-in-error|unknown|not-done|UNK|NI|_.*)$/;

const UNKNOWN_CODE: Code = { code: '1' };
const MOST_SEEN = 10;
const MAX_IMPORT_DEPTH = 5;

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
      const coded = part.shape.type === 'Coding' ? part : undefined;
      const code = coded ? partAlong(coded, 'code') : part;
      if (typeof code?.value !== 'string' || (!coded && part.shape.type !== 'code')) continue;
      const coding = { system: textAlong(coded, 'system'), code: code.value, display: textAlong(coded, 'display') };
      for (const { valueSet } of [...bindingsOf(part).slice(0, 1), ...code.shape.bindings.slice(0, 1)]) {
        const seen = this.#seen.get(valueSet) ?? [];
        if (seen.length < MOST_SEEN && !seen.some((each) => each.code === coding.code))
          this.#seen.set(valueSet, [...seen, coding]);
      }
    }
  }

  /** Certain members, the most ordinary first. */
  membersOf(valueSet: string): Code[] {
    let members = this.#members.get(valueSet);
    if (!members) {
      members = this.#terminology
        .sampleCodes(this.#resolved(valueSet))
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
        strength !== 'required' ||
        this.#terminology.checkCode(this.#resolved(valueSet), coding).status !== 'not-member',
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
    const [defined] = this.#conceptsOf(system);
    if (defined && !required) return { coding: defined };
    const guesses = bindings.flatMap(({ valueSet }) => [...this.membersOf(valueSet), ...this.#named(valueSet)]);
    const inSystem = [...guesses, ...(defined ? [defined] : [])].filter(
      (each) => (system ?? each.system) === each.system,
    );
    // A guide may fix `system` to something other than the system of the codes that it binds.
    const [guess = UNKNOWN_CODE] = [...inSystem.filter((each) => this.fits(bindings, each)), ...inSystem, ...guesses];
    const source = required ? `value set ${splitCanonical(required.valueSet).url}` : `code system ${system}`;
    return {
      coding: { ...guess, system: system ?? guess.system ?? `${EXAMPLE_BASE}/codes` },
      assumes: `a code was guessed, because the ${source} could not supply one`,
    };
  }

  /** Codes that may well be outside the first binding: those that a looser one allows come first. */
  *outsiders(bindings: readonly Bound[], valueSet: string): Generator<Code> {
    const isOutside = (coding: Code): boolean =>
      this.#terminology.checkCode(this.#resolved(valueSet), coding).status === 'not-member';
    const others = bindings.filter((binding) => binding.valueSet !== valueSet);
    yield* others.values().flatMap((other) => this.membersOf(other.valueSet).values().filter(isOutside).take(2));
    const outside = this.#terminology.outsideCode(this.#resolved(valueSet));
    if (outside) yield asLiteral({ system: outside.system, code: outside.code });
    yield { system: this.#named(valueSet)[0]?.system, code: 'not-a-code' };
    yield NO_INFORMATION;
  }

  #resolved(valueSet: string): string | Resource {
    const at = valueSet.indexOf('#');
    const holder = at > 0 ? this.#definitions.structure(valueSet.slice(0, at)) : undefined;
    return (holder && this.#definitions.find('ValueSet', valueSet.slice(at), holder)) ?? valueSet;
  }

  /** What a value set's definition names: listed codes, the roots of its filters, and failing those its systems. */
  #named(valueSet: string, depth = 0): Code[] {
    const compose = depth < MAX_IMPORT_DEPTH ? this.#definitions.find('ValueSet', valueSet)?.compose : undefined;
    return objectsOf(isObject(compose) ? compose.include : undefined).flatMap((include) => {
      const system = stringOf(include.system);
      if (system === undefined) return listOf(include.valueSet).flatMap((url) => this.#named(String(url), depth + 1));
      const roots = objectsOf(include.filter).flatMap(({ value }) => /\w[\w.-]*/.exec(String(value))?.[0] ?? []);
      const [first] = objectsOf(include.concept);
      const codes = first ? [String(first.code)] : [...roots.slice(0, 1), UNKNOWN_CODE.code];
      return codes.map((code) => asLiteral({ system, code, display: stringOf(first?.display) }));
    });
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
