import { isOfType } from '../../fhir/fhir-node.ts';
import type { Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import type { TypeModel } from '../../fhir/type-model.ts';
import type { Shape, Slot } from '../instances/slot.ts';

// Shows, from types alone, that an invariant comes out the same on every instance. That happens when it names an
// element that does not exist where it is placed.

export interface Scope {
  model: TypeModel;
  /** Whether only valid instances count, so that what the profile prohibits is never there. */
  isValid: boolean;
}

type Constant = boolean | 'empty' | undefined;

/** What the path may select, or undefined if that is not known. */
function shapesOf(path: Expression | undefined, focus: Shape[], scope: Scope): Shape[] | undefined {
  if (!path || path.kind === 'this') return focus;
  if (path.kind !== 'member' && path.kind !== 'type' && path.kind !== 'call') return undefined;
  const input = shapesOf(path.input, focus, scope);
  if (path.kind === 'call') return ['where', 'first', 'last'].includes(path.name) ? input : undefined;
  if (path.kind === 'type') {
    const type = path.type.replace(/^(FHIR|System)\./, '');
    const fits = (shape: Shape): boolean =>
      shape.isPrimitive
        ? scope.model.isPrimitive(type.replace(/^./, (first) => first.toLowerCase()))
        : isOfType(shape.type, type, scope.model);
    return path.operator === 'is' ? undefined : input?.filter(fits);
  }
  const slots = input?.map((shape) => shape.property(path.name)?.slot);
  if (!input || slots?.some((slot) => slot?.holdsResource) || /^[A-Z]/.test(path.name)) return undefined;
  const possible = (slot: Slot): Shape[] =>
    scope.isValid && slot.max === 0
      ? []
      : (scope.isValid ? slot.types : slot.coreTypes).map((type) => slot.shape(type));
  return input.flatMap((shape, index) => {
    const slot = slots?.[index];
    if (shape.isPrimitive && path.name === 'value') return [shape];
    return slot ? possible(slot) : [];
  });
}

export function constantValue(expression: Expression, focus: Shape[], scope: Scope): Constant {
  const of = (part: Expression): Constant => constantValue(part, focus, scope);
  const isNothing = (path: Expression | undefined): boolean => shapesOf(path, focus, scope)?.length === 0;
  if (expression.kind === 'literal' && expression.type === 'Boolean') return expression.text === 'true';
  if (isNothing(expression)) return 'empty';
  if (expression.kind === 'call') {
    const { name, input } = expression;
    if (name === 'not' && input) {
      const inner = of(input);
      return typeof inner === 'boolean' ? !inner : inner;
    }
    if (!isNothing(input)) return undefined;
    if (name === 'empty' || name === 'all') return true;
    if (name === 'exists' || name === 'hasValue') return false;
    return ['matches', 'startsWith', 'endsWith', 'memberOf'].includes(name) ? 'empty' : undefined;
  }
  if (expression.kind !== 'binary') return undefined;
  const [left, right] = [of(expression.left), of(expression.right)];
  const sides = [left, right];
  const agreed = left === right ? left : undefined;
  switch (expression.operator) {
    case 'or':
      return sides.includes(true) || agreed;
    case 'and':
      return sides.includes(false) ? false : agreed;
    case 'implies':
      return left === false || right === true || undefined;
    case '=':
    case '!=':
      return sides.includes('empty') ? 'empty' : undefined;
    default:
      return undefined;
  }
}
