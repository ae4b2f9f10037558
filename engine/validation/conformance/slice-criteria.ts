import { isObject, listOf, objectsOf, type JsonValue } from '../../fhir/json-value.ts';
import { splitCanonical } from '../../guides/canonical.ts';
import { choiceValue } from '../profile/element-extensions.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import type { Services } from '../session.ts';
import { extensionUrlOf, type Step } from './discriminator-path.ts';

/** What a slice says about the values at a discriminator's path. */
export type Criterion =
  | { kind: 'fixed' | 'pattern'; value: JsonValue }
  | { kind: 'binding'; node: ProfileNode; valueSet: string }
  | { kind: 'absent' }
  | { kind: 'all' | 'any'; of: Criterion[] };

function combine(kind: 'all' | 'any', criteria: (Criterion | undefined)[]): Criterion | undefined {
  const of = criteria.filter((criterion) => criterion !== undefined);
  return of.length > 1 ? { kind, of } : of[0];
}

/** The definitions one step down. Several are alternatives, such as the profiles that a reference may point to. */
function stepDown(node: ProfileNode, step: Step, services: Services): ProfileNode[] {
  if (step.kind === 'type') {
    return [node.slices.find(({ types }) => types.length === 1 && types[0]?.code === step.type) ?? node];
  }
  if (step.kind === 'resolve') {
    const holder = node.types.some(({ targetProfiles }) => targetProfiles.length > 0) ? node : (node.parent ?? node);
    return holder.types
      .flatMap(({ targetProfiles }) => targetProfiles)
      .flatMap((canonical) => services.definitions.structure(canonical, node.structure) ?? [])
      .map((structure) => services.profiles.compile(structure));
  }
  const name = step.kind === 'child' ? step.name : 'extension';
  const isNamed = (child: ProfileNode): boolean =>
    child.name === name || child.types.some(({ code }) => child.propertyName(code) === name);
  const own = node.ownChildren.find(isNamed);
  const children = own ? [own] : sourcesOf(node).flatMap((source) => source.find(isNamed) ?? []);
  if (step.kind === 'child') return children;
  return children.flatMap(({ slices }) => slices.filter((slice) => extensionUrlOf(slice) === step.url));
}

function profileRootsOf(node: ProfileNode): ProfileNode[] {
  return node.types.flatMap((type) => type.profiles.flatMap((canonical) => node.profileRoot(type, canonical) ?? []));
}

function sourcesOf(node: ProfileNode): ProfileNode[][] {
  const roots = profileRootsOf(node);
  if (roots.length > 0) return roots.map(({ ownChildren }) => ownChildren);
  return node.types.length > 0 ? node.types.map(({ code }) => node.children(code)) : [node.children()];
}

/** The definitions at the end of a path. */
export function nodesAt(node: ProfileNode, steps: readonly Step[], services: Services): ProfileNode[] {
  return steps.reduce((nodes, step) => nodes.flatMap((each) => stepDown(each, step, services)), [node]);
}

/** Fixed values and patterns count wherever on the path they are stated; a required binding counts at its end. */
export function valueCriterion(node: ProfileNode, steps: readonly Step[], services: Services): Criterion | undefined {
  const [step, ...rest] = steps;
  const kind = node.fixed ? 'fixed' : 'pattern';
  const stated = node.fixed ?? node.pattern;
  const own =
    stated &&
    combine(
      'all',
      project(stated.value, steps).map((value) => ({ kind, value })),
    );
  if (own) return own;
  if (step?.kind === 'child' && step.name === 'url' && rest.length === 0) {
    const url = extensionUrlOf(node);
    if (url !== undefined) return { kind: 'fixed', value: url };
  }
  const inProfiles = (): Criterion | undefined =>
    combine(
      'any',
      profileRootsOf(node).map((root) => valueCriterion(root, steps, services)),
    );
  if (step === undefined) return inProfiles() ?? bindingCriterion(node, services) ?? childrenCriterion(node);
  const below = stepDown(node, step, services).map((child) => criterionWithSlices(child, rest, services));
  return combine('any', below) ?? (node.ownChildren.length > 0 ? inProfiles() : undefined);
}

function criterionWithSlices(node: ProfileNode, steps: readonly Step[], services: Services): Criterion | undefined {
  if (node.max === 0) return { kind: 'absent' };
  const criteriaOf = (slices: ProfileNode[]): (Criterion | undefined)[] =>
    slices.map((slice) => valueCriterion(slice, steps, services));
  return (
    combine('all', criteriaOf([node, ...node.slices.filter(({ min }) => min > 0)])) ??
    combine('any', criteriaOf(node.slices.filter(({ max }) => max > 0)))
  );
}

/** The core element's own binding holds for every slice, so it tells none apart. */
function bindingCriterion(node: ProfileNode, { profiles }: Services): Criterion | undefined {
  const { strength, valueSet } = node.binding ?? {};
  if (strength !== 'required' || valueSet === undefined) return undefined;
  const core = profiles.coreElement(node.element.base?.path ?? node.element.path)?.binding;
  const isCore =
    core?.strength === 'required' && splitCanonical(core.valueSet ?? '').url === splitCanonical(valueSet).url;
  return isCore ? undefined : { kind: 'binding', node, valueSet };
}

/** Authors often discriminate on a whole Coding or Identifier and then fix its parts. Those make a pattern. */
function childrenCriterion(node: ProfileNode): Criterion | undefined {
  const value = patternFromChildren(node);
  return value === undefined ? undefined : { kind: 'pattern', value };
}

function patternFromChildren(node: ProfileNode): JsonValue | undefined {
  const entries = node.ownChildren.flatMap((child): [string, JsonValue][] => {
    const parts = [child, ...child.slices.filter(({ min }) => min > 0)];
    const values = parts.flatMap((part) => listOf((part.fixed ?? part.pattern)?.value ?? patternFromChildren(part)));
    const [first] = values;
    if (first === undefined) return [];
    const repeats = (child.element.base?.max ?? child.element.max) !== '1';
    return [[child.propertyName(child.types[0]?.code ?? ''), repeats ? values : first]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function project(value: JsonValue, steps: readonly Step[]): JsonValue[] {
  return steps.reduce<JsonValue[]>(
    (values, step) => {
      if (step.kind === 'type') return values;
      const objects = values.filter(isObject);
      if (step.kind === 'child')
        return objects.flatMap((each) => listOf(each[step.name] ?? choiceValue(each, step.name)));
      return step.kind === 'extension'
        ? objects.flatMap((each) => objectsOf(each.extension).filter(({ url }) => url === step.url))
        : [];
    },
    [value],
  );
}
