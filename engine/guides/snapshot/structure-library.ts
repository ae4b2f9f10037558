import { LIMITS } from '../../base/limits.ts';
import type { JsonObject, Resource } from '../../fhir/json-value.ts';
import type { ElementDefinition, StructureDefinition } from '../conformance-types.ts';
import type { Definitions } from '../guide.ts';
import { flatten, treeOf, type ElementNode } from './element-tree.ts';
import { generateSnapshot, type SnapshotBase } from './generate-snapshot.ts';
import { mergeElement } from './merge-element.ts';
import type { SnapshotContext } from './snapshot-context.ts';
import { soundStructure } from './sound-structure.ts';

export interface BuiltStructure {
  /** Undefined when there is nothing to build it on. */
  structure: StructureDefinition | undefined;
  faults: string[];
  /** What the snapshot lacks, through this definition or a base of it. */
  gaps: string[];
}

type Lookup = (canonicalOrType: string, from: JsonObject) => Resource | undefined;

/** Gives each StructureDefinition a snapshot, once: the published one where there is one, or else its own. */
export class StructureLibrary {
  readonly #core: Definitions;
  readonly #lookUp: Lookup;
  readonly #built = new Map<Resource, BuiltStructure>();
  readonly #trees = new Map<Resource, ElementNode | undefined>();
  readonly #underway = new Set<Resource>();

  constructor(core: Definitions, lookUp: Lookup) {
    this.#core = core;
    this.#lookUp = lookUp;
  }

  build(resource: Resource): BuiltStructure {
    const known = this.#built.get(resource);
    if (known) return known;
    const built: BuiltStructure = { structure: undefined, faults: [], gaps: [] };
    if (this.#underway.has(resource) || this.#underway.size > LIMITS.nestingDepth) return built;

    this.#underway.add(resource);
    try {
      const structure = soundStructure(resource, (message) => built.gaps.push(message));
      const tree = treeOf(structure.snapshot.element) ?? this.#generate(structure, resource, built);
      if (tree) built.structure = { ...structure, snapshot: { element: flatten(tree) } };
      this.#trees.set(resource, tree);
      this.#built.set(resource, built);
      return built;
    } finally {
      this.#underway.delete(resource);
    }
  }

  #generate(structure: StructureDefinition, resource: Resource, built: BuiltStructure): ElementNode | undefined {
    const context: SnapshotContext = {
      model: this.#core.model,
      tree: (canonical) => this.#treeOf(this.#lookUp(canonical, resource)),
      root: (canonical) => this.#rootOf(this.#lookUp(canonical, resource)),
      reportFault: (message) => built.faults.push(message),
      reportGap: (message) => built.gaps.push(message),
    };
    const base = this.#baseOf(structure, resource, built);
    return base && generateSnapshot(structure, base, context);
  }

  #baseOf(structure: StructureDefinition, resource: Resource, built: BuiltStructure): SnapshotBase | undefined {
    const { baseDefinition, type, derivation } = structure;
    const lineage = this.#lineageOf(resource);
    const base = lineage[1];
    const isCircular = baseDefinition !== undefined && this.#parentOf(lineage.at(-1) ?? resource) === resource;
    const tree = isCircular ? undefined : this.#treeOf(base);
    if (base && tree && (derivation === 'specialization' || base.type === type)) {
      const inherited = this.#built.get(base)?.gaps ?? [];
      built.gaps.unshift(...inherited);
      return { tree, isComplete: inherited.length === 0 };
    }

    const fallback = this.#treeOf(this.#core.structure(derivation === 'specialization' ? 'Element' : type));
    if (baseDefinition === undefined && fallback) return { tree: fallback, isComplete: true };
    let cause = 'is not available';
    if (isCircular) cause = 'derives from this profile in turn';
    else if (tree) cause = `does not define the type ${type}`;
    built.gaps.push(
      fallback
        ? `The base profile ${baseDefinition} ${cause}, so the rules inherited from it go unchecked.`
        : `Neither a base profile nor the type "${type}" is available, so the whole profile goes unchecked.`,
    );
    return fallback && { tree: fallback, isComplete: false };
  }

  #treeOf(resource: Resource | undefined): ElementNode | undefined {
    if (resource && !this.#trees.has(resource)) this.build(resource);
    return resource && this.#trees.get(resource);
  }

  #parentOf(resource: Resource): Resource | undefined {
    return typeof resource.baseDefinition === 'string' ? this.#lookUp(resource.baseDefinition, resource) : undefined;
  }

  /** The definition and its bases, up to the first that has a snapshot or comes round again. */
  #lineageOf(resource: Resource): Resource[] {
    const lineage = new Set([resource]);
    for (let base = this.#parentOf(resource); base && !lineage.has(base); base = this.#parentOf(base)) {
      lineage.add(base);
      if (base.snapshot !== undefined) break;
    }
    return [...lineage];
  }

  /** Profiles may use each other as types, so this must not wait for a whole snapshot. */
  #rootOf(resource: Resource | undefined): ElementDefinition | undefined {
    if (!resource) return undefined;
    const lineage = resource.snapshot === undefined ? this.#lineageOf(resource) : [resource];
    return lineage.reduceRight<ElementDefinition | undefined>((root, definition) => {
      const { url, snapshot, differential } = soundStructure(definition, () => undefined);
      const own = snapshot.element[0] ?? differential?.element.find(({ path }) => !path.includes('.'));
      return root && own ? mergeElement(root, own, url) : (own ?? root);
    }, undefined);
  }
}
