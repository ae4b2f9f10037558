import { listOf } from '../../../fhir/json-value.ts';
import type { SearchParameter } from '../../../guides/conformance-types.ts';
import type { Level } from '../../../results/result.ts';
import type { Query } from '../../../suites/step-schema.ts';
import { weakerOf } from '../../expectations.ts';
import type { Link, Planter } from './planter.ts';
import { isGuideDefined, type TypePlan } from './search-plan.ts';
import type { Seed } from './seed.ts';
import { asSuiteText, isUniqueToRun } from './terms.ts';
import { type Draft, idsOf, needsFor, sampled, type SearchKit, type SearchStep } from './test-parts.ts';
import { demandOf, strongestUses } from './value-tests.ts';

const CHAIN_MEANING = 'a chained search missed its match or was ignored';
const SECOND_HOPS_TRIED = 4;

/** A seed that refers to a target, and its near miss, which refers to another. */
export interface Hop extends Link {
  parameter: SearchParameter;
  other: Link;
}

/** A seed whose target refers on to `far`. */
export interface TwoHops {
  seed: Seed;
  middle: Seed;
  onward: SearchParameter;
  far: Seed;
}

export function hopsOf({ planter }: SearchKit, plan: TypePlan): Hop[] {
  return [...strongestUses(plan).keys()].flatMap((parameter) => {
    const planting = parameter.type === 'reference' ? plan.seedbed.plantingFor([parameter]) : undefined;
    const miss = planting?.misses.get(parameter);
    if (!planting || !miss) return [];
    const [target] = planter.targetsOf(planting.anchor, parameter);
    const [otherTarget] = planter.targetsOf(miss, parameter);
    return target && otherTarget
      ? [{ parameter, seed: planting.anchor, target, other: { seed: miss, target: otherTarget } }]
      : [];
  });
}

export function twoHopsOf(planter: Planter, { seed, parameter, target }: Hop): TwoHops | undefined {
  // A hop to a single type is the kind that servers most often offer.
  const candidates = planter.index.catalog.referencesOf(target.type).filter((each) => each.target?.length === 1);
  for (const onward of candidates.slice(0, SECOND_HOPS_TRIED)) {
    const second = planter.linked(target, onward, undefined, 'search-far');
    const first = second && planter.linked(seed, parameter, second.seed);
    if (first) return { seed: first.seed, middle: second.seed, onward, far: second.target };
  }
  return undefined;
}

function uniqueIdentifierOf({ index }: Planter, seed: Seed): string | undefined {
  const parameter = index.catalog.of(seed.type).get('identifier');
  const term = parameter && seed.termOf(parameter);
  return term && isUniqueToRun(term) ? asSuiteText(term) : undefined;
}

function finding(found: Seed, missed: Seed, query: Query, meaning: string): SearchStep {
  return { do: 'search', type: found.type, query, finds: [found.name], omits: [missed.name], meaning };
}

function draftOf(
  { seed, parameter }: Hop,
  name: string,
  title: string,
  section: string,
  steps: SearchStep[],
  needs: string[] = [],
): Draft {
  return {
    anchor: seed,
    name: `${parameter.code}/${name}`,
    title: `Searching ${seed.type} by ${parameter.code} ${title}`,
    level: 'MAY',
    section: `search.html#${section}`,
    needs: [...needsFor(seed.type, [parameter]), ...needs],
    steps,
  };
}

function referenceForms(hop: Hop): Draft {
  const { seed, parameter, target, other } = hop;
  const queries = [
    { [`${parameter.code}:${target.type}`]: target.id },
    { [parameter.code]: `\${${target.name}.url}` },
    // Where ids are numbers, a bare one could name resources of several types.
    ...(parameter.target?.length === 1 || parameter.code === 'patient' ? [{ [parameter.code]: target.id }] : []),
  ];
  const steps = queries.map((query) => finding(seed, other.seed, query, 'a form of reference was not understood'));
  return draftOf(hop, 'forms', 'takes a reference as an id or a URL', 'reference', steps.toReversed());
}

function oneHop(planter: Planter, hop: Hop): Draft | undefined {
  const { seed, parameter, target, other } = hop;
  const identifier = uniqueIdentifierOf(planter, target);
  if (!identifier) return undefined;
  const step = finding(
    seed,
    other.seed,
    { [`${parameter.code}:${target.type}.identifier`]: identifier },
    CHAIN_MEANING,
  );
  return draftOf(
    hop,
    'chain',
    'chains to the identifier of its target',
    'chaining',
    [step],
    [`${target.type} search identifier`],
  );
}

function twoHops(planter: Planter, hop: Hop): Draft | undefined {
  const hops = twoHopsOf(planter, hop);
  const identifier = hops && uniqueIdentifierOf(planter, hops.far);
  if (!identifier) return undefined;
  const { seed, middle, onward, far } = hops;
  const query = { [`${hop.parameter.code}:${middle.type}.${onward.code}:${far.type}.identifier`]: identifier };
  const needs = [`${middle.type} search ${onward.code}`, `${far.type} search identifier`];
  return draftOf(
    hop,
    'two-hop-chain',
    `chains on through ${onward.code}`,
    'chaining',
    [finding(seed, hop.seed, query, CHAIN_MEANING)],
    needs,
  );
}

function reverseChain(hop: Hop): Draft {
  const { seed, parameter, target, other } = hop;
  const query = { [`_has:${seed.type}:${parameter.code}:_id`]: seed.id, _id: idsOf([target, other.target]) };
  const step = finding(target, other.target, query, 'a reverse chain missed its match or was ignored');
  return draftOf(hop, 'has', 'works in reverse, with _has', 'has', [step], [`${target.type} search-type`]);
}

/** A chain that the guide's SearchParameter names, to a target that has a value for it. */
function declaredChain({ planter }: SearchKit, hop: Hop, code: string, level: Level): Draft | undefined {
  const chained = planter.index.catalog.of(hop.target.type).get(code);
  const target = chained && planter.planted(hop.target, chained);
  const missed = target && planter.nearMiss(target, chained);
  const [seed, miss] = [target, missed].map((each) => each && planter.linked(hop.seed, hop.parameter, each)?.seed);
  if (!chained || !target || !seed || !miss) return undefined;
  const query = {
    [`${hop.parameter.code}.${code}`]: asSuiteText(target.termOf(chained) ?? ''),
    _id: idsOf([seed, miss]),
  };
  return {
    ...draftOf(hop, `chain-${code}`, `chains to ${code}`, 'chaining', [finding(seed, miss, query, CHAIN_MEANING)]),
    level,
  };
}

export function* chainTests(kit: SearchKit, plan: TypePlan, hops: readonly Hop[]): Generator<Draft> {
  const { planter, context } = kit;
  const uses = strongestUses(plan);
  for (const hop of hops) {
    const { parameter } = hop;
    yield* sampled(kit, 'reference forms', plan.type, () => referenceForms(hop));
    yield* sampled(kit, 'chain', plan.type, () => oneHop(planter, hop));
    yield* sampled(kit, 'two-hop chain', plan.type, () => twoHops(planter, hop));
    yield* sampled(kit, 'has', plan.type, () =>
      hop.other.target.type === hop.target.type ? reverseChain(hop) : undefined,
    );
    for (const code of isGuideDefined(parameter) ? listOf(parameter.chain).map(String) : []) {
      const level = weakerOf(demandOf(parameter, ['chain', code]), uses.get(parameter)?.level ?? 'MAY');
      const draft = declaredChain(kit, hop, code, level);
      if (draft) yield draft;
      else
        context.report({
          severity: 'information',
          message: `The chain ${plan.type}?${parameter.code}.${code} is not tested: no data could be made for it.`,
        });
    }
  }
}
