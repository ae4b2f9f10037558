import type { JsonObject, Resource } from '../../fhir/json-value.ts';
import type { Definitions } from '../guide.ts';
import type { Coding, Concept, Membership } from './answers.ts';
import { Catalogue } from './catalogue.ts';
import { type ConceptEntry, isDescendant } from './code-system.ts';
import { type Expansion, expandValueSet, gatherCandidates } from './expansion.ts';
import { MembershipJudge } from './membership.ts';
import type { TerminologyServer } from './terminology-server.ts';
import { conceptOf, type ValueSet } from './value-set.ts';

export type { Coding, Concept, Membership } from './answers.ts';
export type { Expansion } from './expansion.ts';

const SAMPLE_COUNT = 50;
const MADE_UP_CODE = 'not_a_code';
const MADE_UP_SYSTEM = 'urn:uuid:6f1c2b0e-7d54-4c1b-9a37-0b8e5d2f4a61';

/**
 * Answers questions about codes, synchronously and from what is at hand. Throughout, a value set is a canonical or a
 * resource, and `from` is the definition that refers to it. Only `checkCode` and `checkInSystem` use a server's answers.
 */
export class Terminology {
  readonly #catalogue: Catalogue;
  readonly #server: TerminologyServer | undefined;
  readonly #judge: MembershipJudge;
  readonly #localJudge: MembershipJudge;
  readonly #expansions = new WeakMap<ValueSet, Expansion>();

  constructor(definitions: Definitions, server?: TerminologyServer) {
    this.#catalogue = new Catalogue(definitions);
    this.#server = server;
    this.#judge = new MembershipJudge(this.#catalogue, server);
    this.#localJudge = new MembershipJudge(this.#catalogue);
  }

  checkCode(valueSet: string | Resource, coding: Coding, from?: JsonObject): Membership {
    return this.#judge.inValueSet(valueSet, coding, from);
  }

  /** Whether the coding's own code system defines its code. */
  checkInSystem(coding: Coding, from?: JsonObject): Membership {
    return this.#judge.inSystem(coding, from);
  }

  /** What a CodeSystem resource at hand says of the code. */
  lookup({ system, version, code }: Coding, from?: JsonObject): ConceptEntry | undefined {
    return system === undefined ? undefined : this.#catalogue.codeSystem(system, version, from).concept(code);
  }

  /** A message if the display is none of the concept's known names. Case and spacing do not count. */
  checkDisplay(coding: Coding, from?: JsonObject): string | undefined {
    const concept = coding.display === undefined ? undefined : this.lookup(coding, from);
    if (concept?.display === undefined || concept.display === coding.display) return undefined;
    const stated = loosely(coding.display ?? '');
    if ([concept.display, ...(concept.designations ?? [])].some((name) => loosely(name) === stated)) return undefined;
    return `Expected the display "${concept.display}" for ${coding.system}#${coding.code}, got "${coding.display}".`;
  }

  /** Whether `code` is `ancestor` or lies below it. Undefined where the hierarchy is not at hand. */
  subsumes(system: string, ancestor: string, code: string): boolean | undefined {
    return ancestor === code || isDescendant(this.#catalogue.codeSystem(system, undefined, undefined), code, ancestor);
  }

  expand(wanted: string | Resource, from?: JsonObject): Expansion {
    const valueSet = this.#catalogue.valueSet(wanted, from);
    if (!valueSet) return { codes: [], complete: false, reason: `The value set ${wanted as string} is not at hand.` };
    const expansion = this.#expansions.get(valueSet) ?? expandValueSet(valueSet, this.#catalogue, this.#localJudge);
    this.#expansions.set(valueSet, expansion);
    return expansion;
  }

  /** Some certain members that are fit to use: not abstract or inactive, unless there are no others. */
  sampleCodes(valueSet: string | Resource, from?: JsonObject): Concept[] {
    const { codes } = this.expand(valueSet, from);
    const usable = codes.values().filter((concept) => this.#isUsable(concept, from));
    const samples = usable.take(SAMPLE_COUNT).toArray();
    return samples.length > 0 ? samples : codes.slice(0, SAMPLE_COUNT);
  }

  /** A code that is certainly not a member: where there is one, a real code of a system that the value set draws on. */
  outsideCode(wanted: string | Resource, from?: JsonObject): Concept | undefined {
    const valueSet = this.#catalogue.valueSet(wanted, from);
    if (!valueSet) return undefined;
    const isOutside = (coding: Coding): boolean =>
      this.#localJudge.inValueSet(wanted, coding, from).status === 'not-member';
    const { systems } = gatherCandidates(valueSet, this.#catalogue);
    for (const system of systems) {
      for (const { code, display } of this.#catalogue.codeSystem(system, undefined, valueSet.resource).concepts()) {
        const concept = conceptOf(system, code, display);
        if (isOutside({ code }) && this.#isUsable(concept, from)) return concept;
      }
    }
    return [...systems, MADE_UP_SYSTEM].map((system) => ({ system, code: MADE_UP_CODE })).find(isOutside);
  }

  /** Puts the questions that could not be answered to the server. True if it is worth validating again. */
  async askServer(signal?: AbortSignal): Promise<boolean> {
    return (await this.#server?.askPending(signal)) ?? false;
  }

  #isUsable(concept: Concept, from: JsonObject | undefined): boolean {
    const { isAbstract, isInactive } = this.lookup(concept, from) ?? {};
    return !isAbstract && !isInactive && this.#localJudge.inSystem(concept, from).status !== 'not-member';
  }
}

function loosely(display: string): string {
  return display.trim().replaceAll(/\s+/g, ' ').toLowerCase();
}
