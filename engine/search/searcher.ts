import type { Resource } from '../fhir/json-value.ts';
import { splitCanonical } from '../guides/canonical.ts';
import type { SearchParameter } from '../guides/conformance-types.ts';
import { localTarget } from './matching/references.ts';
import type { ChainCriterion, Criterion, Include, ReverseChainCriterion, SearchQuery } from './query.ts';
import { sortMatches } from './sort-matches.ts';
import { compileValueCriterion } from './value-criterion.ts';
import type { ValueIndex } from './value-index.ts';

/** The current version of each resource. */
export interface SearchSource {
  types(): Iterable<string>;
  all(type: string): Iterable<Resource>;
  read(type: string, id: string): Resource | undefined;
  /** Every version of the type that has ever been current: the same list each time, and only ever added to. */
  written(type: string): readonly Resource[];
}

type Matcher = (resource: Resource) => boolean;

/** Runs searches over a source as it stands. It remembers what it has worked out, so make a new one after a write. */
export class Searcher {
  readonly #index: ValueIndex;
  readonly #source: SearchSource;
  readonly #baseUrl: string;
  readonly #matchers = new Map<Criterion, Matcher>();
  readonly #canonicalsByType = new Map<string, Map<unknown, Resource[]>>();

  constructor(index: ValueIndex, source: SearchSource, baseUrl: string) {
    this.#index = index;
    this.#source = source;
    this.#baseUrl = baseUrl;
  }

  /** Throws `SearchError` for a malformed value or an unsupported modifier. */
  matches(query: SearchQuery): Resource[] {
    const matchers = query.criteria.map((criterion) => this.matcherFor(criterion));
    const found = this.#candidates(query).filter((resource) => matchers.every((matches) => matches(resource)));
    return sortMatches(found, query.sort, this.#index);
  }

  /** What the includes add to one page of matches. Only those that iterate apply to what has been included. */
  included(page: readonly Resource[], includes: readonly Include[]): Resource[] {
    const seen = new Set(page);
    let [frontier, active] = [page, includes];
    while (frontier.length > 0 && active.length > 0) {
      const from = frontier;
      const reached = active.flatMap((include) =>
        include.reverse ? this.#referrers(from, include) : from.flatMap((each) => this.#follow(each, include)),
      );
      frontier = [...new Set(reached).difference(seen)];
      for (const resource of frontier) seen.add(resource);
      active = includes.filter(({ iterate }) => iterate);
    }
    return [...seen].slice(page.length);
  }

  matcherFor(criterion: Criterion): Matcher {
    let matcher = this.#matchers.get(criterion);
    if (!matcher) this.#matchers.set(criterion, (matcher = this.#compile(criterion)));
    return matcher;
  }

  #candidates({ type, criteria }: SearchQuery): Resource[] {
    const idsFor = (criterion: Criterion): string[] | undefined => {
      if (criterion.kind !== 'value') return undefined;
      if (criterion.parameter.code === '_id' && !criterion.modifier) return criterion.values;
      return this.#index.keys.idsFor(this.#source.written(type), criterion);
    };
    const [fewest] = criteria
      .map(idsFor)
      .filter((ids) => ids !== undefined)
      .sort((left, right) => left.length - right.length);
    return fewest
      ? [...new Set(fewest)].flatMap((id) => this.#source.read(type, id) ?? [])
      : [...this.#source.all(type)];
  }

  #compile(criterion: Criterion): Matcher {
    if (criterion.kind === 'chain') return this.#compileChain(criterion);
    if (criterion.kind === 'has') return this.#compileReverseChain(criterion);
    const accepts = compileValueCriterion(criterion, { index: this.#index, baseUrl: this.#baseUrl });
    return (resource) => accepts(this.#index.valuesOf(resource, criterion.parameter));
  }

  #compileChain({ parameter, targets }: ChainCriterion): Matcher {
    const matchers = new Map([...targets].map(([type, rest]) => [type, this.matcherFor(rest)]));
    const verdicts = new Map<Resource, boolean>();
    const targetMatches = (target: Resource): boolean => {
      if (!verdicts.has(target)) verdicts.set(target, matchers.get(target.resourceType)?.(target) ?? false);
      return verdicts.get(target) === true;
    };
    return (resource) => this.#targets(resource, parameter).some(targetMatches);
  }

  #compileReverseChain({ sourceType, parameter, criterion }: ReverseChainCriterion): Matcher {
    const sources = [...this.#source.all(sourceType)].filter(this.matcherFor(criterion));
    const referredTo = new Set(sources.flatMap((source) => this.#targets(source, parameter)));
    return (resource) => referredTo.has(resource);
  }

  #follow(resource: Resource, { sourceType, code, targetType }: Include): Resource[] {
    const type = resource.resourceType;
    if ((sourceType ?? type) !== type) return [];
    const { catalog } = this.#index;
    const parameters = code === undefined ? catalog.referencesOf(type) : [catalog.of(type).get(code)];
    return parameters
      .flatMap((parameter) => (parameter ? this.#targets(resource, parameter) : []))
      .filter((target) => (targetType ?? target.resourceType) === target.resourceType);
  }

  #referrers(targets: readonly Resource[], include: Include): Resource[] {
    const wanted = new Set(targets);
    return (include.sourceType ? [include.sourceType] : [...this.#source.types()])
      .flatMap((type) => [...this.#source.all(type)])
      .filter((source) => this.#follow(source, include).some((target) => wanted.has(target)));
  }

  #targets(resource: Resource, parameter: SearchParameter): Resource[] {
    return this.#index.valuesOf(resource, parameter).flatMap((value) => {
      if (value.kind !== 'reference' || value.url === undefined) return [];
      const local = localTarget(value.url, this.#baseUrl);
      return local ? (this.#source.read(local.type, local.id) ?? []) : this.#withCanonical(value.url, parameter);
    });
  }

  #withCanonical(canonical: string, parameter: SearchParameter): Resource[] {
    const { url, version } = splitCanonical(canonical);
    return this.#index.catalog.targetsOf(parameter).flatMap((type) => {
      let byUrl = this.#canonicalsByType.get(type);
      if (!byUrl) this.#canonicalsByType.set(type, (byUrl = Map.groupBy(this.#source.all(type), (each) => each.url)));
      return (byUrl.get(url) ?? []).filter((each) => version === undefined || each.version === version);
    });
  }
}
