import { counted } from '../../base/counted.ts';
import { isObject, isResource, objectsOf, type Resource } from '../../fhir/json-value.ts';
import type { Results } from '../../suites/expectation-schema.ts';
import { referenceTo } from '../answer.ts';
import type { TestContext } from '../run-context.ts';
import { listed, type Breach } from './breach.ts';
import { checkThat } from './check-content.ts';

export type MatchJudge = (match: Resource) => Breach[];

/** Gathers the pages of a searchset, keeping of each only what is needed to judge them together. */
export class ResultsCheck {
  readonly #results: Results;
  readonly #type: string | undefined;
  readonly #context: TestContext;
  readonly #judgeMatch: MatchJudge;
  readonly #matches: string[] = [];
  readonly #included = new Set<string>();
  readonly #breaches = new Map<string, Breach>();
  #total: number | undefined;

  /** `type` is the type searched for, by which matches are told where a server gives no search mode. */
  constructor(results: Results, type: string | undefined, context: TestContext, judgeMatch?: MatchJudge) {
    this.#judgeMatch =
      judgeMatch ?? ((match) => (results.each ?? []).flatMap((check) => checkThat(check, match, context.run)));
    this.#results = results;
    this.#type = type;
    this.#context = context;
  }

  get matchCount(): number {
    return this.#matches.length;
  }

  addPage(bundle: Resource): void {
    const { includes, finds, pageSize } = this.#results;
    const onlyIncluded = new Set(this.#referencesTo(includes)).difference(new Set(this.#referencesTo(finds)));
    const before = this.#matches.length;
    this.#total ??= typeof bundle.total === 'number' ? bundle.total : undefined;
    for (const { resource, search } of objectsOf(bundle.entry)) {
      const mode = isObject(search) ? search.mode : undefined;
      if (!isResource(resource) || mode === 'outcome') continue;
      const { resourceType } = resource;
      if (resourceType === 'OperationOutcome' && this.#type !== resourceType) continue;
      const reference = `${resourceType}/${resource.id}`;
      const looksLikeMatch = resourceType === (this.#type ?? resourceType) && !onlyIncluded.has(reference);
      if (mode === 'include' || (mode !== 'match' && !looksLikeMatch)) {
        this.#included.add(reference);
        continue;
      }
      this.#matches.push(reference);
      for (const breach of this.#judgeMatch(resource)) this.#note(breach);
    }
    const size = this.#matches.length - before;
    if (pageSize !== undefined && size > pageSize) {
      const expected = `at most ${counted(pageSize, 'match', 'matches')} on a page`;
      this.#note({ expected, received: String(size), cause: 'a page holds more matches than _count allows' });
    }
  }

  /** Whether further pages could not change the verdict. */
  isSettled(): boolean {
    const { omits, only, excludes, onlyIncludes, total, pageSize, each } = this.#results;
    if (this.#unwanted().length > 0) return true;
    const needsAll = omits?.length || only || excludes?.length || onlyIncludes || each?.length;
    return !needsAll && total === undefined && pageSize === undefined && this.#absent().length === 0;
  }

  /** What is absent counts only if every page was seen. */
  breaches(sawAll: boolean): Breach[] {
    return [...this.#breaches.values(), ...this.#unwanted(), ...(sawAll ? [...this.#absent(), ...this.#whole()] : [])];
  }

  #note(breach: Breach): void {
    if (!this.#breaches.has(breach.cause)) this.#breaches.set(breach.cause, breach);
  }

  #referencesTo(names: readonly string[] = []): string[] {
    return names.map((name) => referenceTo(this.#context.scope.identityOf(name)));
  }

  /** The names whose resources are, or are not, among these. */
  #among(names: readonly string[] = [], references: Iterable<string>, present: boolean): string[] {
    const set = new Set(references);
    const own = this.#referencesTo(names);
    return names.flatMap((name, index) => (set.has(own[index] ?? '') === present ? [`${own[index]} (${name})`] : []));
  }

  #describeOthers(references: string[]): string {
    return this.#context.run.mayQuote ? listed(references, 'and', 3) : counted(references.length, 'other resource');
  }

  #absent(): Breach[] {
    const { finds, includes } = this.#results;
    const missed = this.#among(finds, this.#matches, false);
    const left = this.#among(includes, [...this.#matches, ...this.#included], false);
    const breaches: Breach[] = [];
    if (missed.length > 0) {
      const total =
        this.#total !== undefined && this.#total > this.matchCount
          ? ` of a total of ${this.#total}, and no next link`
          : '';
      breaches.push({
        expected: `${listed(missed)} among the matches`,
        received:
          this.matchCount === 0 ? 'no matches' : `${counted(this.matchCount, 'other match', 'other matches')}${total}`,
        cause: 'a search missed a resource that matches',
      });
    }
    if (left.length > 0) {
      const received = `${counted(this.#included.size, 'included resource')}, not ${left.length > 1 ? 'these' : 'that one'}`;
      breaches.push({ expected: `${listed(left)} to be included`, received, cause: 'a resource was not included' });
    }
    return breaches.map((breach) => ({ ...breach, isAbsence: true }));
  }

  #unwanted(): Breach[] {
    const { finds = [], omits = [], only, includes = [], excludes = [], onlyIncludes } = this.#results;
    const breaches: Breach[] = [];
    const add = (expected: string, named: string[], others: string[], cause: string): void => {
      const received = [listed(named), others.length > 0 ? this.#describeOthers(others) : ''].filter(Boolean);
      if (received.length > 0) breaches.push({ expected, received: received.join(', with '), cause });
    };
    const known = new Set(this.#referencesTo([...finds, ...omits, ...includes, ...excludes]));
    const strangers = (references: Iterable<string>): string[] => [...references].filter((each) => !known.has(each));
    add(
      'only resources that match the search',
      this.#among(
        only ? [...new Set([...omits, ...includes])].filter((name) => !finds.includes(name)) : omits,
        this.#matches,
        true,
      ),
      only ? strangers(this.#matches) : [],
      'a search returned a resource that does not match',
    );
    add(
      'only the included resources that were asked for',
      this.#among(excludes, [...this.#matches, ...this.#included], true),
      onlyIncludes ? strangers(this.#included) : [],
      'a search included a resource that was not asked for',
    );
    return breaches;
  }

  #whole(): Breach[] {
    const { finds, ordered, total } = this.#results;
    const breaches: Breach[] = [];
    if (total !== undefined && this.#total !== undefined && this.#total !== total) {
      const cause = 'Bundle.total is not the number of matches';
      breaches.push({
        expected: `a total of ${total}`,
        received: String(this.#total),
        cause,
        isAbsence: this.#total < total,
      });
    }
    const wanted = this.#referencesTo(finds);
    const found = this.#matches.filter((reference) => wanted.includes(reference));
    if (new Set(found).size < found.length) {
      breaches.push({ expected: 'each match once', received: listed(found), cause: 'a search returned a match twice' });
    } else if (ordered && found.length === wanted.length && found.some((each, index) => each !== wanted[index])) {
      const cause = 'the matches are not in the order asked for';
      breaches.push({ expected: `the order ${wanted.join(', ')}`, received: found.join(', '), cause });
    }
    return breaches;
  }
}
