import type { FhirNode } from '../../../fhir/fhir-node.ts';
import type { SearchParameter } from '../../../guides/conformance-types.ts';
import { ValueIndex } from '../../../search/value-index.ts';
import { asLiteral } from '../../../suites/placeholders.ts';
import type { GenerationContext, Instance } from '../../context.ts';
import { conditionsOf, elementAt, type ElementPath, elementPathsOf, pathText } from './element-paths.ts';
import { knownCodes } from './known-codes.ts';
import { Seed } from './seed.ts';
import { type Edit, type Role, trialEdits } from './trial-values.ts';

/** Their values are the server's to give, or the profile's. */
const NOT_PLANTED = new Set(['_id', '_lastUpdated', '_profile']);
const LABELS: Record<Role, string> = { anchor: 'search', miss: 'search-miss' };

/** An element that a parameter looks at, in a seed that has it. */
interface Site {
  seed: Seed;
  node: FhirNode;
  path: string;
  targetType: string | undefined;
}

export interface Link {
  seed: Seed;
  target: Seed;
}

/** Makes seeds that a search parameter finds or misses. Each is valid, as `Instances` gives nothing else. */
export class Planter {
  readonly index: ValueIndex;
  readonly #context: GenerationContext;
  readonly #seeds = new Map<string, Seed>();

  constructor(context: GenerationContext) {
    this.#context = context;
    this.index = new ValueIndex(context.guide, context.validator);
  }

  /** Each label makes a separate resource. */
  seedOf(instance: Instance, label = LABELS.anchor): Seed {
    const name = this.#context.fixtures.add(instance, label);
    const seed =
      this.#seeds.get(name) ?? new Seed(name, instance, this.#context.instances.sample(instance), this.index);
    this.#seeds.set(name, seed);
    return seed;
  }

  /** A seed to refer to, with an identifier for a chain to find. */
  referent(key: string, label = LABELS.anchor): Seed | undefined {
    const instance = this.#context.instances.minimal(key);
    if (!instance) return undefined;
    const plain = this.seedOf(instance, label);
    const identifier = this.index.catalog.of(plain.type).get('identifier');
    return this.seedOf((identifier && this.planted(plain, identifier)?.instance) ?? instance, label);
  }

  /** The seed with a value for the parameter. */
  planted(seed: Seed, parameter: SearchParameter): Seed | undefined {
    const hasTerm = (each: Seed): boolean => each.termOf(parameter) !== undefined;
    if (NOT_PLANTED.has(parameter.code)) return hasTerm(seed) ? seed : undefined;
    if (parameter.type === 'composite') {
      const whole = this.#partsOf(parameter).reduce((each, part) => this.planted(each, part) ?? each, seed);
      return hasTerm(whole) ? whole : undefined;
    }
    return this.#variations(seed, parameter, 'anchor').find(hasTerm) ?? (hasTerm(seed) ? seed : undefined);
  }

  /** Differs from the anchor in as little as it takes for the parameter to miss it: another value, or else none. */
  nearMiss(anchor: Seed, parameter: SearchParameter): Seed | undefined {
    const values = [anchor.termOf(parameter) ?? ''];
    const misses = (seed: Seed): boolean => !seed.matches({ kind: 'value', parameter, values });
    if (NOT_PLANTED.has(parameter.code)) return [this.seedOf(anchor.instance, LABELS.miss)].find(misses);
    const parts = parameter.type === 'composite' ? this.#partsOf(parameter).toReversed() : [parameter];
    const changed = parts.values().flatMap((part) => this.#variations(anchor, part, 'miss'));
    const emptied = this.#sites(anchor, parameter).flatMap((site) =>
      this.#edited(site.seed, [{ [site.path]: undefined }], 'miss'),
    );
    return changed.find(misses) ?? emptied.find(misses);
  }

  /** The seed made to refer, through the parameter, to this target or to a new one of this type. */
  linked(seed: Seed, parameter: SearchParameter, to?: Seed | string, label = LABELS.anchor): Link | undefined {
    const links = this.#sites(seed, parameter).flatMap((site) => this.#links(site, to, label, 'anchor'));
    return links.find((link) => this.targetsOf(link.seed, parameter).includes(link.target));
  }

  /** The seeds that this one refers to through the parameter. */
  targetsOf(seed: Seed, parameter: SearchParameter): Seed[] {
    return seed
      .valuesOf(parameter)
      .flatMap((value) => (value.kind === 'reference' && this.#seeds.get(value.url?.slice(2, -1) ?? '')) || []);
  }

  /** The seed with a period that has started and has no end. */
  withOpenPeriod(seed: Seed, parameter: SearchParameter, start: string): Seed | undefined {
    const edited = this.#sites(seed, parameter).flatMap((site) => {
      const path = site.path.replace(/(DateTime|Date|Instant|Timing)$/, 'Period');
      return site.node.type === 'Period' || path !== site.path
        ? this.#edited(site.seed, [{ [path]: { start } }], 'anchor')
        : [];
    });
    return edited.find((each) =>
      each.valuesOf(parameter).some((value) => value.kind === 'date' && value.high === Infinity),
    );
  }

  #partsOf(composite: SearchParameter): SearchParameter[] {
    return this.index.catalog
      .componentsOf(composite)
      .map((part) => ({ ...part, expression: `(${composite.expression}).select(${part.expression})` }));
  }

  #variations(seed: Seed, parameter: SearchParameter, role: Role): IteratorObject<Seed> {
    return this.#sites(seed, parameter).flatMap((site) => {
      const { node, path } = site;
      if (node.type.endsWith('Reference'))
        return this.#links(site, undefined, LABELS[role], role).map((link) => link.seed);
      const codes = (): ReturnType<typeof knownCodes> =>
        knownCodes(this.#context, this.index, site.seed, parameter, node);
      return this.#edited(site.seed, [...trialEdits(path, node, role, codes), {}], role);
    });
  }

  *#links(site: Site, to: Seed | string | undefined, label: string, role: Role): Generator<Link> {
    const { seed, node, path, targetType } = site;
    if (!node.type.endsWith('Reference')) return;
    const keys = typeof to === 'object' ? [] : this.#context.instances.targetsOf(seed.instance, path);
    const type = typeof to === 'string' ? to : targetType;
    const fitting = keys.filter(
      (key) => type === undefined || this.#context.guide.definitions.structure(key)?.type === type,
    );
    const targets = typeof to === 'object' ? [to] : fitting.slice(0, 3).map((key) => this.referent(key, label));
    for (const target of targets.filter((each) => each !== undefined)) {
      const edit = { [node.type === 'Reference' ? path : `${path}.reference`]: { reference: `\${${target.name}}` } };
      for (const edited of this.#edited(seed, [edit], role)) yield { seed: edited, target };
    }
  }

  *#edited({ instance }: Seed, edits: Edit[], role: Role): Generator<Seed> {
    for (const edit of edits) {
      const edited = Object.keys(edit).length > 0 ? this.#context.instances.withValues(instance, edit) : instance;
      if (edited) yield this.seedOf(edited, LABELS[role]);
    }
  }

  /** Those that the seed already has come first. */
  *#sites(seed: Seed, { expression = '' }: SearchParameter): Generator<Site> {
    const { fhirpath, model } = this.#context.validator;
    if (fhirpath.problemWith(expression) !== undefined) return;
    const paths = elementPathsOf(fhirpath.parse(expression), seed.type).filter(({ steps }) => steps.length > 0);
    const isThere = (path: ElementPath): boolean => elementAt(seed.root, path, model) !== undefined;
    for (const path of [...paths.filter(isThere), ...paths.filter((each) => !isThere(each))]) {
      const grown = isThere(path) ? seed : this.#grown(seed, path);
      const element = grown && elementAt(grown.root, path, model);
      if (element) yield { seed: grown, node: element.node, path: element.text, targetType: path.targetType };
    }
  }

  #grown(seed: Seed, path: ElementPath): Seed | undefined {
    const [narrowed] = this.#edited(seed, [asLiteral(conditionsOf(path))], 'anchor');
    const grown = narrowed && this.#context.instances.withElement(narrowed.instance, pathText(path));
    return grown && this.seedOf(grown);
  }
}
