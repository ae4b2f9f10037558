import type { Resource } from '../../fhir/json-value.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import type { Guide } from '../../guides/guide.ts';
import { isError } from '../../validation/finding.ts';
import type { Finding } from '../../validation/finding.ts';
import { ItemReader } from '../../validation/instance/item-reader.ts';
import { Report } from '../../validation/report.ts';
import { impliedProfile } from '../../validation/resources/vital-signs.ts';
import { tailOf } from '../../validation/profile/demands.ts';
import type { Validator } from '../../validation/validator.ts';
import type { Instance } from '../context.ts';
import type { Expectations } from '../expectations.ts';
import { Solver } from '../invariants/solver.ts';
import { adopt } from './adopt.ts';
import { Builder } from './builder.ts';
import { Codes } from './codes.ts';
import { FixtureStore } from './fixture-store.ts';
import { Judge } from './judge.ts';
import { assumptionsOf, resourceOf } from './part.ts';
import type { Part } from './part.ts';
import { Referents } from './referents.ts';
import type { Referent } from './referents.ts';
import { Repairer } from './repair.ts';
import type { RepairGoal } from './repair.ts';
import { selfContained } from './self-contained.ts';
import { withUniqueValues } from './uniqueness.ts';

const EDITED_TARGETS = 4;

interface Minimal {
  name: string;
  /** The best attempt; absent while it is being made. */
  root?: Part;
}

export function instanceOf(root: Part): Instance {
  return { resource: resourceOf(root), profile: root.shape.profile?.url, assumes: assumptionsOf(root) };
}

/** The tools that make valid instances for one guide, and the minimal instances that references point to. */
export class Synthesis {
  readonly guide: Guide;
  readonly builder: Builder;
  readonly codes: Codes;
  readonly fixtures: FixtureStore;
  readonly judge: Judge;
  readonly referents: Referents;
  readonly repairer: Repairer;
  readonly solver: Solver;
  readonly #minimals = new Map<string, Minimal>();
  readonly #byPlaceholder = new Map<string, Minimal>();

  constructor(guide: Guide, validator: Validator, expectations: Expectations) {
    this.guide = guide;
    this.codes = new Codes(validator.terminology, guide.definitions);
    this.referents = new Referents(guide, expectations);
    this.fixtures = new FixtureStore(({ profile, resource }) => tailOf(profile ?? resource.resourceType));
    this.judge = new Judge(validator, this.fixtures);
    this.builder = new Builder(validator.profiles, {
      codes: this.codes,
      referents: this.referents,
      pointAt: (referent, edit) => this.#pointAt(referent, edit),
    });
    this.solver = new Solver(this.builder, validator.fhirpath);
    this.repairer = new Repairer(this.builder, this.solver, this.judge);
  }

  /** Suite text as parts. */
  adopted(resource: Resource, profile: string | undefined): Part {
    const { definitions } = this.guide;
    const structure = profile === undefined ? undefined : definitions.structure(profile);
    return adopt(this.builder.emptyResource(resource.resourceType, structure), resource, definitions);
  }

  errorsOf(root: Part): Finding[] {
    return this.judge.findings(root).filter(isError);
  }

  isValid(root: Part): boolean {
    return !this.judge.findings(root).some(isError);
  }

  /** The instance made valid and fit to send, if that can be done. */
  settled(draft: Part, goal?: RepairGoal): Part | undefined {
    const root = this.#bestEffort(draft, goal);
    return this.isValid(root) ? root : undefined;
  }

  /** The profile's smallest instance, or the nearest miss. */
  attemptAt(type: string, profile: StructureDefinition | undefined): Part | undefined {
    return this.#minimalOf(type, profile).root;
  }

  /** See `Instances` for what a key is. */
  minimal(key: string): Part | undefined {
    return this.#usableMinimal(key)?.root;
  }

  #bestEffort(draft: Part, goal?: RepairGoal): Part {
    let root = this.repairer.repair(draft, goal);
    if (root.shape.type === 'Bundle') {
      const whole = selfContained(root, this.builder, (placeholder) => this.#byPlaceholder.get(placeholder)?.root);
      const repaired = this.repairer.repair(whole, goal);
      if (this.isValid(repaired)) root = repaired;
    }
    return this.isValid(root) ? withUniqueValues(root, this.judge) : root;
  }

  #usableMinimal(key: string): Minimal | undefined {
    const structure = this.guide.definitions.structure(key);
    if (!structure || !this.guide.definitions.model.resourceTypes.has(structure.type)) return undefined;
    const { type } = structure;
    // A server may hold a resource that claims no profile to the guide's, so a plain one will not do in its place.
    const own = this.referents.profilesOf(type);
    const forType = own.length > 0 ? own : [undefined];
    const profiles = structure.derivation === 'constraint' ? [structure] : forType;
    return profiles
      .values()
      .map((profile) => this.#minimalOf(type, profile))
      .find(({ root }) => !root || this.isValid(root));
  }

  #pointAt({ key }: Referent, edit?: (target: Part) => Iterable<Part>): string | undefined {
    const minimal = this.#usableMinimal(key);
    if (!minimal?.root || !edit) return minimal && `\${${minimal.name}}`;
    const target = Iterator.from(edit(minimal.root))
      .take(EDITED_TARGETS)
      .find((each) => this.isValid(each));
    return target && `\${${this.fixtures.add(instanceOf(target))}}`;
  }

  /** A vital sign's code brings in a core profile, which the instance must meet as well. */
  #draftOf(type: string, profile: StructureDefinition | undefined): Part {
    const { definitions } = this.guide;
    const draft = this.builder.resource(type, profile);
    const url = impliedProfile(new ItemReader(definitions.model, new Report()).read(resourceOf(draft)));
    const implied = url === undefined ? undefined : definitions.structure(url);
    return implied && implied !== profile ? this.builder.resource(type, profile, implied) : draft;
  }

  #minimalOf(type: string, profile: StructureDefinition | undefined): Minimal {
    const key = profile?.url ?? type;
    const known = this.#minimals.get(key);
    if (known) return known;
    const minimal: Minimal = { name: this.fixtures.reserve(`${tailOf(key)}-minimal`, type) };
    this.#minimals.set(key, minimal);
    this.#byPlaceholder.set(`\${${minimal.name}}`, minimal);
    minimal.root = this.#bestEffort(this.#draftOf(type, profile));
    // Others in a cycle may already refer to this name, so it gets a resource even when the profile cannot be met.
    const usable = this.isValid(minimal.root) || !profile ? minimal.root : this.#minimalOf(type, undefined).root;
    if (usable) this.fixtures.put(minimal.name, instanceOf(usable));
    return minimal;
  }
}
