import { splitCanonical } from '../../guides/canonical.ts';
import type { Constraint } from '../../guides/conformance-types.ts';
import type { RuleKind } from '../finding.ts';
import { STRING_LENGTH } from '../instance/scalars.ts';
import type { ProfileNode, TypedValue } from './profile-node.ts';

/** A rule before it is placed in a profile. Two elements demand the same when their demands' `terms` are equal. */
export interface Demand {
  kind: RuleKind;
  terms: string;
  description: string;
  invariant?: Constraint;
}

export function tailOf(canonical: string): string {
  const { url } = splitCanonical(canonical);
  return url.slice(Math.max(url.lastIndexOf('/'), url.lastIndexOf(':')) + 1);
}

/** `name` is the rule's kind, or an invariant's key. */
export function ruleIdOf(node: ProfileNode, name: string): string {
  return `${shortNameOf(node.profile.url)}/${node.id}/${name}`;
}

/** More than the last segment where a URL goes on after its name, as in `…/StructureDefinition/weight/v1`. */
function shortNameOf(url: string): string {
  return /\/StructureDefinition\/(.+)/.exec(url)?.[1]?.replaceAll('/', '.') ?? tailOf(url);
}

export function demandsOf(node: ProfileNode): Demand[] {
  const demands: Demand[] = [];
  const add = (kind: RuleKind, terms: string): void => {
    demands.push({ kind, terms, description: `${node.id} ${terms}.` });
  };
  const addValue = (kind: RuleKind, verb: string, stated: TypedValue | undefined): void => {
    if (stated) add(kind, `${verb} ${JSON.stringify(stated.value)}`);
  };
  const { binding } = node;
  const { maxLength, slicing } = node.element;
  if (node.parent !== undefined && node.host === undefined) {
    if (node.min > 0) add('min', node.min === 1 ? 'is required' : `occurs at least ${node.min} times`);
    if (node.max === 0) add('max', 'is prohibited');
    else if (node.max < Infinity) add('max', `occurs at most ${node.max === 1 ? 'once' : `${node.max} times`}`);
  }
  if (node.max === 0) return demands;

  const codes = node.types.map(({ code }) => code);
  const holdsResource =
    node.element.base?.path.match(/\.(contained|resource|outcome)$/) && node.ownChildren.length === 0;
  if ((node.isChoice && !node.sliced) || holdsResource) add('type', `is of type ${codes.toSorted().join(' or ')}`);
  addValue('fixed', 'is exactly', node.fixed);
  addValue('pattern', 'matches', node.pattern);
  addValue('min-value', 'is at least', node.minValue);
  addValue('max-value', 'is at most', node.maxValue);
  // A snapshot that unfolds a string repeats the limit that the format sets.
  if (maxLength !== undefined && maxLength < STRING_LENGTH) add('max-length', `has at most ${maxLength} characters`);
  if (binding?.strength === 'required' && binding.valueSet) {
    add('binding', `has a code from ${splitCanonical(binding.valueSet).url}`);
  }
  if (slicing && node.slices.length > 0) {
    const terms = [
      slicing.rules === 'closed' && 'holds only its named slices',
      slicing.rules === 'openAtEnd' && 'holds other values only after its named slices',
      slicing.ordered === true && node.slices.length > 1 && 'keeps its slices in order',
    ].filter(Boolean);
    if (terms.length > 0) add('slicing', terms.join(' and '));
  }
  const targets = node.types.filter(({ code }) => code !== 'canonical').flatMap((type) => type.targetProfiles);
  if (targets.length > 0 && !targets.some((target) => tailOf(target) === 'Resource')) {
    add('target', `refers to ${targets.map(tailOf).toSorted().join(' or ')}`);
  }
  // The rules of a datatype's or extension's only profile are listed one by one instead.
  const profiles = node.types.flatMap((type) => {
    const root = node.typeProfile(type.code);
    return root?.host !== undefined || (type.code === 'Extension' && type.profiles.length === 1) ? [] : type.profiles;
  });
  if (profiles.length > 0) add('type-profile', `conforms to ${profiles.map(tailOf).join(' or ')}`);
  for (const invariant of node.invariants) {
    const description = invariant.human ?? `${node.id} meets ${invariant.key}.`;
    demands.push({ kind: 'invariant', terms: invariant.key, description, invariant });
  }
  return demands;
}
