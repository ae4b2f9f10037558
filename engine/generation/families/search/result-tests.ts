import type { Level } from '../../../results/result.ts';
import { weakerOf } from '../../expectations.ts';
import type { TypePlan } from './search-plan.ts';
import type { Seed } from './seed.ts';
import {
  criterion,
  DECLINED,
  type Draft,
  idsOf,
  namesOf,
  needsFor,
  queryOf,
  sampled,
  type SearchKit,
  type SearchStep,
} from './test-parts.ts';
import { orderedTerms, type Trial } from './value-features.ts';
import { strongestUses, trialOf } from './value-tests.ts';

type Search = Omit<SearchStep, 'do' | 'type'>;

function draftOf(anchor: Seed, name: string, title: string, level: Level, section: string, searches: Search[]): Draft {
  const steps = searches.map((search): SearchStep => ({ do: 'search', type: anchor.type, ...search }));
  return { anchor, name, title: `Searching ${anchor.type} ${title}`, level, section, steps };
}

/** What the specification demands of any search is required as far as search itself is, and may not be declined. */
function demanded(level: Level): Level {
  return level === 'SHALL' ? 'SHALL' : 'SHOULD';
}

/** R5 lets a server refuse one of GET and POST with 405. */
function byPost({ context }: SearchKit, search: Search): Search {
  return { ...search, method: 'POST', ...(context.guide.fhirVersion === '5.0' && { skipOn: [405] }) };
}

function searchset(anchor: Seed, level: Level): Draft {
  const that = (path: string, says: string): NonNullable<Search['expect']> => ({ that: [{ path, says }] });
  const query = { _id: anchor.id };
  const selfLink = that(
    "link.where(relation = 'self' and url.contains('_id=')).exists()",
    'the self link shows the parameters that were used',
  );
  const fullUrls = that(
    'entry.where((resource is OperationOutcome).not()).all(fullUrl.exists())',
    'each entry has a fullUrl',
  );
  const nothing = { query: { _id: '${uuid}' }, only: true, total: 0, label: 'Search for what is not there' };
  return draftOf(anchor, 'searchset', 'answers with a complete searchset', level, 'search.html#conformance', [
    { query, finds: [anchor.name], total: 1, expect: [selfLink, fullUrls].flat() },
    nothing,
  ]);
}

function paging({ planter }: SearchKit, anchor: Seed): Draft {
  const seeds = [anchor, ...['search-2', 'search-3'].map((label) => planter.seedOf(anchor.instance, label))];
  const query = { _id: idsOf(seeds), _count: '2' };
  const search = {
    query,
    finds: namesOf(seeds),
    pageSize: 2,
    total: 3,
    meaning: 'paging did not lead through each match once',
  };
  return draftOf(anchor, 'paging', 'gives every match once, a page at a time', 'SHOULD', 'http.html#paging', [search]);
}

function countOnly(anchor: Seed): Draft {
  const search = {
    query: { _id: anchor.id, _summary: 'count' },
    total: 1,
    pageSize: 0,
    expect: { that: [{ path: 'total.exists()', says: 'the Bundle has a total' }] },
    headers: { prefer: 'handling=strict' },
    skipOn: DECLINED,
    meaning: '_summary=count did not give just the count',
  };
  return draftOf(anchor, 'count', 'with _summary=count gives the total alone', 'MAY', 'search.html#summary', [search]);
}

function refused(anchor: Seed, name: string, title: string, search: Search, meaning: string): Draft {
  const expect = { status: [400, 422], meaning };
  return draftOf(anchor, name, title, 'SHOULD', 'search.html#errors', [
    // A server that refuses every search has not noticed what is wrong with this one.
    { query: { _id: anchor.id }, finds: [anchor.name], setup: true, label: 'Search without the mistake' },
    { ...search, query: { _id: anchor.id, ...search.query }, expect },
  ]);
}

function unknownParameter(anchor: Seed): Draft {
  const search = { query: { 'no-such-parameter': 'x' }, headers: { prefer: 'handling=strict' } };
  return refused(
    anchor,
    'strict',
    'refuses an unknown parameter under strict handling',
    search,
    'strict handling was not honoured',
  );
}

function malformedDate({ anchor, parameter }: Trial): Draft {
  const search = { query: { [parameter.code]: 'not-a-date' } };
  const draft = refused(
    anchor,
    `${parameter.code}/malformed`,
    'refuses a malformed date',
    search,
    'a malformed search value was not refused',
  );
  return { ...draft, needs: needsFor(anchor.type, [parameter]) };
}

function sorted(trial: Trial): Draft | undefined {
  const { anchor, miss, parameter, term } = trial;
  const terms = orderedTerms(trial);
  if (!terms || !miss) return undefined;
  const rising = terms[0] === term ? [anchor, miss] : [miss, anchor];
  const by = (key: string, seeds: Seed[]): Search => ({
    query: { _id: idsOf(rising), _sort: key },
    finds: namesOf(seeds),
    ordered: true,
    meaning: '_sort was ignored or applied wrongly',
  });
  const searches = [by(parameter.code, rising), by(`-${parameter.code}`, rising.toReversed())];
  const draft = draftOf(
    anchor,
    `${parameter.code}/sort`,
    `sorts by ${parameter.code}`,
    'MAY',
    'search.html#sort',
    searches,
  );
  return { ...draft, needs: needsFor(anchor.type, [parameter]) };
}

function postWithUrlParameters(
  kit: SearchKit,
  { anchor, miss, parameter, term }: Trial,
  level: Level,
): Draft | undefined {
  if (!miss) return undefined;
  const search = byPost(kit, {
    query: { _id: idsOf([anchor, miss]) },
    urlQuery: queryOf([criterion(parameter, term)]),
    finds: [anchor.name],
    omits: [miss.name],
    meaning: 'a POST search dropped the parameters in its URL',
  });
  const draft = draftOf(
    anchor,
    'post-with-url',
    'by POST uses the parameters in the URL too',
    level,
    'http.html#search',
    [search],
  );
  return { ...draft, needs: needsFor(anchor.type, [parameter]) };
}

/** POST, the shape of the answer, paging, totals, sorting and errors. */
export function* resultTests(kit: SearchKit, plan: TypePlan, anchor: Seed): Generator<Draft> {
  const { type, level } = plan;
  const post = byPost(kit, {
    query: { _id: anchor.id },
    finds: [anchor.name],
    only: true,
    meaning: 'a POST search did not use its body',
  });
  yield draftOf(anchor, 'post', 'by POST works as by GET', demanded(level), 'http.html#search', [post]);
  yield* sampled(kit, 'searchset', type, () => searchset(anchor, demanded(level)));
  yield* sampled(kit, 'paging', type, () => paging(kit, anchor));
  yield* sampled(kit, 'count', type, () => countOnly(anchor));
  yield* sampled(kit, 'strict', type, () => unknownParameter(anchor));
  for (const [parameter, use] of strongestUses(plan)) {
    const trial = use.parameters.length === 1 ? trialOf(kit, plan, parameter, use) : undefined;
    if (!trial) continue;
    yield* sampled(kit, 'post with URL', type, () =>
      postWithUrlParameters(kit, trial, demanded(weakerOf(level, use.level))),
    );
    if (parameter.type !== 'date') continue;
    yield* sampled(kit, 'sort', type, () => sorted(trial));
    yield* sampled(kit, 'malformed', type, () => malformedDate(trial));
  }
}
