import { isOfType } from '../../fhir/fhir-node.ts';
import type { Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import type { TypeModel } from '../../fhir/type-model.ts';
import type { Part } from '../instances/part.ts';
import type { Shape } from '../instances/slot.ts';
import { literalsIn } from './comparisons.ts';

// Shows, from the profile alone, that an invariant comes out the same on every instance: it names an element that
// cannot be there, or one that must be, or one whose value is fixed.

/** A value that a path may select. */
export interface Possible {
  shape: Shape;
  /** Whether every instance in question has it. */
  isCertain: boolean;
  /** The instances in question have this part's way down to the pinned one. */
  part?: Part;
}

export interface Scope {
  model: TypeModel;
  /** Whether only valid instances count, so that cardinalities and fixed values can be relied on. */
  isValid: boolean;
  resource?: Possible;
}

type Constant = boolean | 'empty' | undefined;

export function leadsToPin(part: Part): boolean {
  return part.pinned === true || part.parts.some(leadsToPin);
}

function childrenOf(parent: Possible, name: string, { isValid }: Scope): Possible[] | undefined {
  if (parent.shape.isPrimitive && name === 'value') return [{ ...parent, isCertain: false }];
  const slot = parent.shape.property(name)?.slot;
  if (!slot || (isValid && slot.max === 0)) return [];
  if (slot.holdsResource) return undefined;
  const types = isValid ? slot.types : slot.coreTypes;
  const isCertain = parent.isCertain && isValid && slot.min > 0 && types.length === 1;
  const pinned = parent.part?.parts.filter((part) => part.slot.element === slot && leadsToPin(part)) ?? [];
  return [
    ...pinned.map((part) => ({ shape: part.shape, isCertain: parent.isCertain, part })),
    ...types.map((type) => ({ shape: slot.shape(type), isCertain })),
  ];
}

/** Undefined if it is not known what the path may select. */
function possibleAt(path: Expression | undefined, focus: Possible[], scope: Scope): Possible[] | undefined {
  if (!path || path.kind === 'this') return focus;
  if (path.kind === 'variable') return path.name === 'resource' && scope.resource ? [scope.resource] : undefined;
  if (path.kind !== 'member' && path.kind !== 'type' && path.kind !== 'call') return undefined;
  const input = possibleAt(path.input, focus, scope);
  if (!input) return undefined;
  if (path.kind === 'call') {
    if (path.name === 'select' && input.length === 0) return [];
    const narrows = ['where', 'first', 'last'].includes(path.name);
    return narrows ? input.map((each) => ({ ...each, isCertain: false })) : undefined;
  }
  if (path.kind === 'type') {
    const type = path.type.replace(/^(FHIR|System)\./, '');
    const isPrimitive = scope.model.isPrimitive(type.charAt(0).toLowerCase() + type.slice(1));
    const fits = ({ shape }: Possible): boolean =>
      shape.isPrimitive ? isPrimitive : isOfType(shape.type, type, scope.model);
    return path.operator === 'is' ? undefined : input.filter(fits).map((each) => ({ ...each, isCertain: false }));
  }
  const children = input.map((parent) => childrenOf(parent, path.name, scope));
  return /^[A-Z]/.test(path.name) || children.includes(undefined) ? undefined : children.flatMap((each) => each ?? []);
}

function valueOfCall({ name, input, args }: Expression & { kind: 'call' }, focus: Possible[], scope: Scope): Constant {
  if (name === 'not' && input) {
    const inner = constantValue(input, focus, scope);
    return typeof inner === 'boolean' ? !inner : inner;
  }
  const values = possibleAt(input, focus, scope);
  const certain = values?.filter(({ isCertain }) => isCertain) ?? [];
  const [criterion] = args;
  if (name === 'all' && criterion) {
    if (certain.some((value) => constantValue(criterion, [value], scope) === false)) return false;
    return values?.length === 0 || undefined;
  }
  if (name === 'exists' || name === 'empty') {
    if (values?.length === 0) return name === 'empty';
    return certain.length > 0 && !criterion ? name === 'exists' : undefined;
  }
  return values?.length === 0 && ['matches', 'startsWith', 'endsWith', 'memberOf'].includes(name) ? 'empty' : undefined;
}

/** Whether the value that the profile fixes at the path is among the literals. */
function isAmong(path: Expression, list: Expression, focus: Possible[], scope: Scope): boolean | undefined {
  const [only, other] = possibleAt(path, focus, scope) ?? [];
  const stated = scope.isValid && only?.isCertain && !other ? (only.shape.fixed ?? only.shape.patterns[0]) : undefined;
  return typeof stated === 'string' ? literalsIn(list)?.includes(stated) : undefined;
}

export function constantValue(expression: Expression, focus: Possible[], scope: Scope): Constant {
  if (expression.kind === 'literal' && expression.type === 'Boolean') return expression.text === 'true';
  if (possibleAt(expression, focus, scope)?.length === 0) return 'empty';
  if (expression.kind === 'call') return valueOfCall(expression, focus, scope);
  if (expression.kind === 'type' && expression.operator === 'is') {
    // An element is never of a FHIRPath system type such as `DateTime`, though its value may be.
    const isOther = ({ shape }: Possible): boolean =>
      !isOfType(shape.type, expression.type.replace('FHIR.', ''), scope.model);
    return !expression.input || expression.input.kind === 'this'
      ? focus.every(isOther)
        ? false
        : undefined
      : undefined;
  }
  if (expression.kind !== 'binary') return undefined;
  const { operator } = expression;
  const sides = [expression.left, expression.right].map((side) => constantValue(side, focus, scope));
  const [left, right] = sides;
  const agreed = left === right ? left : undefined;
  if (operator === 'or') return sides.includes(true) || agreed;
  if (operator === 'and') return sides.includes(false) ? false : agreed;
  if (operator === 'implies') return left === false || right === true || (left === true ? right : undefined);
  if (operator !== '=' && operator !== '!=' && operator !== 'in') return undefined;
  if (sides.includes('empty')) return operator === 'in' ? undefined : 'empty';
  const isEqual = sides.includes(undefined) ? isAmong(expression.left, expression.right, focus, scope) : left === right;
  return isEqual === undefined ? undefined : isEqual === (operator !== '!=');
}
