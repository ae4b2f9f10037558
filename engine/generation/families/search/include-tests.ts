import type { Level } from '../../../results/result.ts';
import { type Hop, twoHopsOf } from './chain-tests.ts';
import type { Link } from './planter.ts';
import type { TypePlan } from './search-plan.ts';
import type { Seed } from './seed.ts';
import { type Draft, idsOf, namesOf, sampled, type SearchKit, type SearchStep } from './test-parts.ts';

type Direction = 'include' | 'revinclude';

function includeDraft(direction: Direction, value: string, match: Seed, included: Seed, level: Level): Draft {
  const { type } = match;
  const query = { _id: match.id, [`_${direction}`]: value };
  const meaning = `_${direction} did not bring in the resource`;
  return {
    anchor: match,
    name: `_${direction}/${value}`,
    title: `Searching ${type} with _${direction}=${value} brings in the ${included.type}`,
    level,
    section: `search.html#${direction}`,
    needs: [`${type} ${direction} ${value}`, `${included.type} create`],
    steps: [{ do: 'search', type, query, finds: [match.name], includes: [included.name], meaning }],
  };
}

/** Statements write an include as `Type:parameter`, `Type.parameter` or just `parameter`. */
function declaredInclude(
  kit: SearchKit,
  anchor: Seed,
  direction: Direction,
  text: string,
  level: Level,
): Draft | undefined {
  const { planter } = kit;
  const parts = text.split(/[:.]/);
  const [sourceType = '', code = '', targetType] = parts.length > 1 ? parts : [anchor.type, text];
  const parameter = planter.index.catalog.isResourceType(sourceType)
    ? planter.index.catalog.of(sourceType).get(code)
    : undefined;
  if (parameter?.type !== 'reference') return undefined;
  const value = [sourceType, code, targetType].filter(Boolean).join(':');
  if (direction === 'include') {
    const link = sourceType === anchor.type ? planter.linked(anchor, parameter, targetType) : undefined;
    return link && includeDraft(direction, value, link.seed, link.target, level);
  }
  const source = planter.referent(sourceType);
  const link = source && planter.linked(source, parameter, anchor);
  return link && includeDraft(direction, value, anchor, link.seed, level);
}

function* declaredIncludes(kit: SearchKit, { type, expected }: TypePlan, anchor: Seed): Generator<Draft> {
  for (const [direction, declared] of [
    ['include', expected.includes],
    ['revinclude', expected.revIncludes],
  ] as const) {
    for (const [text, level] of declared) {
      if (text.endsWith('*')) continue;
      const draft = declaredInclude(kit, anchor, direction, text, level);
      const message = `The search ${type}?_${direction}=${text} is not tested: no valid resources could be linked by it.`;
      if (draft) yield draft;
      else kit.context.report({ severity: 'information', message });
    }
  }
}

function valueOf({ seed, parameter }: Hop): string {
  return `${seed.type}:${parameter.code}`;
}

/** An optional test of a search that includes the hop's target. */
function variation(
  hop: Hop,
  name: string,
  title: string,
  step: Omit<SearchStep, 'do' | 'type'>,
  needs: string[] = [],
): Draft {
  const { type } = hop.seed;
  return {
    anchor: hop.seed,
    name: `_include/${name}`,
    title: `Searching ${type} with _include ${title}`,
    level: 'MAY',
    section: 'search.html#include',
    needs: [`${type} include ${valueOf(hop)}`, ...needs],
    steps: [{ do: 'search', type, ...step, query: { ...step.query, _include: valueOf(hop) } }],
  };
}

function iterated({ planter }: SearchKit, hop: Hop): Draft | undefined {
  const hops = twoHopsOf(planter, hop);
  if (!hops) return undefined;
  const { seed, middle, onward, far } = hops;
  const further = `${middle.type}:${onward.code}`;
  const step = {
    query: { _id: seed.id, '_include:iterate': further },
    finds: [seed.name],
    includes: namesOf([middle, far]),
    meaning: '_include:iterate was not applied to included resources',
  };
  return variation(hop, 'iterate', `goes on to ${further} when told to iterate`, step, [
    `${middle.type} include ${further}`,
  ]);
}

/** The seed gets a second reference, which the search does not ask to have included. */
function onlyRequested({ planter }: SearchKit, hop: Hop): Draft | undefined {
  const keepsHop = ({ seed, target }: Link): boolean => {
    const targets = planter.targetsOf(seed, hop.parameter);
    return targets.includes(hop.target) && !targets.includes(target);
  };
  const link = planter.index.catalog
    .referencesOf(hop.seed.type)
    .values()
    .map((parameter) => planter.linked(hop.seed, parameter, undefined, 'search-far'))
    .find((each) => each && keepsHop(each));
  if (!link) return undefined;
  const meaning = 'resources were included that were not requested';
  const step = {
    query: { _id: link.seed.id },
    finds: [link.seed.name],
    includes: [hop.target.name],
    excludes: [link.target.name],
    meaning,
  };
  return variation(hop, 'only-requested', 'brings in only what was asked for', step);
}

function paged(hop: Hop): Draft {
  const links: Link[] = [hop, hop.other];
  const seeds = links.map(({ seed }) => seed);
  const step = {
    query: { _id: idsOf(seeds), _count: '1' },
    finds: namesOf(seeds),
    includes: namesOf(links.map(({ target }) => target)),
    meaning: 'the next link or an included resource was lost when paging with _include',
  };
  return variation(hop, 'paging', 'pages like any other search', step);
}

function counted(hop: Hop): Draft {
  const step = {
    query: { _id: hop.seed.id },
    finds: [hop.seed.name],
    includes: [hop.target.name],
    total: 1,
    meaning: 'Bundle.total counted included resources',
  };
  return variation(hop, 'total', 'counts only the matches', step);
}

export function* includeTests(kit: SearchKit, plan: TypePlan, anchor: Seed, hops: readonly Hop[]): Generator<Draft> {
  const { type, expected } = plan;
  yield* declaredIncludes(kit, plan, anchor);
  for (const hop of hops) {
    const { seed, target } = hop;
    const level = expected.includes.get('*') ?? expected.includes.get(`${type}:*`) ?? 'MAY';
    const plain = (): Draft => includeDraft('include', valueOf(hop), seed, target, level);
    yield* level === 'MAY' ? sampled(kit, 'include', type, plain) : [plain()];
    yield* sampled(kit, 'revinclude', type, () => includeDraft('revinclude', valueOf(hop), target, seed, 'MAY'));
    yield* sampled(kit, 'iterate', type, () => iterated(kit, hop));
    yield* sampled(kit, 'only requested', type, () => onlyRequested(kit, hop));
    yield* sampled(kit, 'include paging', type, () => paged(hop));
    yield* sampled(kit, 'include total', type, () => counted(hop));
  }
}
