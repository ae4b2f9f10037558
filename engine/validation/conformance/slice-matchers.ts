import type { Discriminator } from '../../guides/conformance-types.ts';
import type { Item } from '../instance/item.ts';
import type { AllowedType, ProfileNode } from '../profile/profile-node.ts';
import { anyTarget, isA, type Services, type Session } from '../session.ts';
import { follow, parseDiscriminatorPath, type Step } from './discriminator-path.ts';
import { membershipOf } from './membership.ts';
import { nodesAt, valueCriterion, type Criterion } from './slice-criteria.ts';
import { apparentType, targetOf } from './targets.ts';
import { equalsFixed, matchesPattern } from './value-matching.ts';

/** Undefined where it cannot be told. */
type Answer = boolean | undefined;

export interface SliceMatcher {
  matches(item: Item, position: number, session: Session): Answer;
  /** The same for two slices that the discriminators cannot tell apart, and empty if they say nothing of this one. */
  signature: string;
}

function all<Each>(list: readonly Each[], test: (each: Each) => Answer): Answer {
  let answer: Answer = true;
  for (const each of list) {
    const one = test(each);
    if (one === false) return false;
    answer &&= one;
  }
  return answer;
}

function any<Each>(list: readonly Each[] | undefined, test: (each: Each) => Answer): Answer {
  const negate = (answer: Answer): Answer => (answer === undefined ? undefined : !answer);
  return list && negate(all(list, (each) => negate(test(each))));
}

/** Compiles each slice's discriminators once. */
export class SliceMatchers {
  readonly #matchers = new Map<ProfileNode, SliceMatcher>();

  of(slice: ProfileNode, services: Services): SliceMatcher {
    let matcher = this.#matchers.get(slice);
    if (matcher === undefined) {
      const parts = discriminatorsOf(slice).flatMap(
        (discriminator) => matcherFor(slice, discriminator, services) ?? [],
      );
      const isDefault = slice.id.endsWith('@default');
      matcher = {
        signature: parts.map(({ signature }) => signature).join(' and '),
        matches(item, position, session) {
          if (isDefault) return false;
          return parts.length === 0 ? undefined : all(parts, (part) => part.matches(item, position, session));
        },
      };
      this.#matchers.set(slice, matcher);
    }
    return matcher;
  }
}

/** Extensions are always sliced by URL and choices by type, whether or not the profile says so. */
function discriminatorsOf(slice: ProfileNode): Discriminator[] {
  let sliced = slice.sliced;
  while (sliced?.sliced && !sliced.element.slicing) sliced = sliced.sliced;
  const stated = sliced?.element.slicing?.discriminator ?? [];
  const has = (path: string): boolean => stated.some((discriminator) => discriminator.path === path);
  if (slice.types[0]?.code === 'Extension' && !has('url')) return [{ type: 'value', path: 'url' }, ...stated];
  return slice.isChoice && !has('$this') ? [{ type: 'type', path: '$this' }, ...stated] : stated;
}

function matcherFor(slice: ProfileNode, { type, path }: Discriminator, services: Services): SliceMatcher | undefined {
  if (type === 'position') return positionMatcher(slice);
  const steps = parseDiscriminatorPath(path);
  if (steps === undefined) return undefined;
  if (type === 'exists') return existsMatcher(slice, steps, services);
  if (type === 'type' || type === 'profile') return typeMatcher(slice, steps, type === 'profile', services);
  const criterion = valueCriterion(slice, steps, services);
  if (criterion === undefined) return undefined;
  return {
    signature: `${path} ${JSON.stringify(criterion, (key, value: unknown) => (key === 'node' ? undefined : value))}`,
    matches(item, _, session) {
      const values = follow(item, steps, session);
      return values && meets(values, criterion, session);
    },
  };
}

function meets(values: Item[], criterion: Criterion, session: Session): Answer {
  switch (criterion.kind) {
    case 'all':
      return all(criterion.of, (each) => meets(values, each, session));
    case 'any':
      return any(criterion.of, (each) => meets(values, each, session));
    case 'absent':
      return values.length === 0;
    case 'fixed':
      return values.some(({ value }) => equalsFixed(value, criterion.value));
    case 'pattern':
      return values.some(({ value }) => matchesPattern(value, criterion.value));
    case 'binding':
      return any(values, (value) => {
        const { structure } = criterion.node;
        const status = membershipOf(value, criterion.valueSet, session, structure)?.status;
        return status === 'unchecked' ? undefined : status === 'member';
      });
  }
}

/** Only the last slice may vary in size. */
function positionMatcher(slice: ProfileNode): SliceMatcher | undefined {
  const siblings = slice.sliced?.slices ?? [];
  if (siblings.slice(0, -1).some(({ min, max }) => min !== max)) return undefined;
  const start = siblings.slice(0, siblings.indexOf(slice)).reduce((sum, { max }) => sum + max, 0);
  return {
    signature: `position ${start}`,
    matches: (_, position) => position >= start && position < start + slice.max,
  };
}

function existsMatcher(slice: ProfileNode, steps: Step[], services: Services): SliceMatcher | undefined {
  const [node] = nodesAt(slice, steps, services);
  if (node === undefined || (node.min === 0 && node.max > 0)) return undefined;
  return {
    signature: `${node.element.path} exists ${node.min > 0}`,
    matches(item, _, session) {
      const values = follow(item, steps, session);
      return values && values.length > 0 === node.min > 0;
    },
  };
}

function typeMatcher(
  slice: ProfileNode,
  steps: Step[],
  byProfile: boolean,
  services: Services,
): SliceMatcher | undefined {
  const resolves = steps.at(-1)?.kind === 'resolve';
  const toValue = resolves ? steps.slice(0, -1) : steps;
  const nodes = nodesAt(slice, toValue, services);
  const choices = nodes.flatMap((node) =>
    node.slices.some(({ min }) => min > 0) && node !== slice && node.isChoice
      ? node.slices.filter(({ min }) => min > 0)
      : [node],
  );
  const tests = choices.flatMap((node) =>
    node.types.flatMap((type): TypeTest[] => {
      // On a reference, the profiles that tell slices apart are those of its target.
      const isReference = type.targetProfiles.length > 0 && type.profiles.length === 0 && !node.isChoice;
      if (resolves || isReference)
        return type.targetProfiles.map((canonical) => targetTest(canonical, node, byProfile, services));
      if (!byProfile || type.profiles.length === 0) {
        return codesOf(type, node, services).map((code) => ({
          signature: code,
          test: (item) =>
            code === ''
              ? undefined
              : item.type === code || (item.kind === 'resource' && isA(services, item.type, code)),
        }));
      }
      return type.profiles.map((canonical) => ({
        signature: canonical,
        test(item, session) {
          const root = node.profileRoot(type, canonical);
          if (!isA(services, item.type, root && !root.host ? root.structure.type : type.code)) return false;
          return root && session.trial(item, root).firstError === undefined;
        },
      }));
    }),
  );
  if (tests.length === 0) return undefined;
  return {
    signature: tests.map(({ signature }) => signature).join(' or '),
    matches: (item, _, session) =>
      any(follow(item, toValue, session), (value) => any(tests, ({ test }) => test(value, session))),
  };
}

/** `Resource` with a profile means that profile's type, which is empty where the profile is absent. */
function codesOf({ code, profiles }: AllowedType, node: ProfileNode, services: Services): string[] {
  if (profiles.length === 0 || (code !== 'Resource' && code !== 'DomainResource')) return [code];
  return profiles.map((canonical) => targetOf(canonical, node, services).type ?? '');
}

interface TypeTest {
  signature: string;
  test: (item: Item, session: Session) => Answer;
}

function targetTest(canonical: string, node: ProfileNode, byProfile: boolean, services: Services): TypeTest {
  const { type, profile } = targetOf(canonical, node, services);
  return {
    signature: byProfile ? canonical : (type ?? canonical),
    test(reference, session) {
      const found = anyTarget(reference, session);
      const actual = found?.type ?? apparentType(reference, session);
      if (type === undefined || actual === undefined) return undefined;
      if (!isA(session, actual, type)) return false;
      if (!byProfile || profile === undefined) return true;
      return found && session.trial(found, session.profiles.compile(profile)).firstError === undefined;
    },
  };
}
