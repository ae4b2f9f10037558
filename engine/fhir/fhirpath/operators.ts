import { LIMITS } from '../../base/limits.ts';
import { type FhirNode, NO_NODES } from '../fhir-node.ts';
import { collectionsEqual, compareNodes, distinctNodes, includesNode, nodesEqual } from './comparison.ts';
import { FhirPathError } from './fhirpath-error.ts';
import { childrenOfEach } from './navigation.ts';
import { refuseOversize, type Run, type Step } from './scope.ts';
import type { BinaryOperator } from './syntax-tree.ts';
import {
  asBoolean,
  asString,
  booleanResult,
  FALSE,
  integerResult,
  kindOf,
  type Nodes,
  single,
  stringResult,
  TRUE,
} from './values.ts';

type Operator = (left: Step, right: Step) => Step;

/** The logical operators stop at a left side that decides them, as authors expect of a guard. */
export const OPERATORS: Record<BinaryOperator, Operator> = {
  and: (left, right) => (scope) => {
    const first = asBoolean(left(scope));
    if (first === false) return FALSE;
    const second = asBoolean(right(scope));
    return second === false ? FALSE : booleanResult(first && second);
  },
  or: (left, right) => (scope) => {
    const first = asBoolean(left(scope));
    if (first) return TRUE;
    const second = asBoolean(right(scope));
    return second ? TRUE : booleanResult(first === undefined ? undefined : second);
  },
  implies: (left, right) => (scope) => {
    const first = asBoolean(left(scope));
    if (first === false) return TRUE;
    const second = asBoolean(right(scope));
    return second ? TRUE : booleanResult(first && second);
  },
  xor: (left, right) => (scope) => {
    const first = asBoolean(left(scope));
    const second = asBoolean(right(scope));
    return first === undefined || second === undefined ? NO_NODES : booleanResult(first !== second);
  },
  '=': (left, right) => (scope) => booleanResult(collectionsEqual(left(scope), right(scope))),
  '!=': (left, right) => (scope) => booleanResult(negate(collectionsEqual(left(scope), right(scope)))),
  '~': (left, right) => (scope) => booleanResult(collectionsEquivalent(left(scope), right(scope), scope.run)),
  '!~': (left, right) => (scope) => booleanResult(!collectionsEquivalent(left(scope), right(scope), scope.run)),
  '<': ordering((order) => order < 0),
  '<=': ordering((order) => order <= 0),
  '>': ordering((order) => order > 0),
  '>=': ordering((order) => order >= 0),
  '|': (left, right) => (scope) => distinctNodes(combine(left(scope), right(scope), scope.run)),
  in: membership,
  contains: (left, right) => membership(right, left),
  '&': (left, right) => (scope) => concatenate(asString(left(scope)) ?? '', asString(right(scope)) ?? ''),
  '+': arithmetic('+', (a, b) => a + b),
  '-': arithmetic('-', (a, b) => a - b),
  '*': arithmetic('*', (a, b) => a * b),
  '/': arithmetic('/'),
  div: arithmetic('div', (a, b) => Math.trunc(a / b)),
  mod: arithmetic('mod', (a, b) => a % b),
};

export function negate(value: boolean | undefined): boolean | undefined {
  return value === undefined ? undefined : !value;
}

export function combine(left: Nodes, right: Nodes, run: Run): Nodes {
  if (right.length === 0) return left;
  if (left.length === 0) return right;
  refuseOversize(left.length + right.length);
  run.spend(left.length + right.length);
  return left.concat(right);
}

function membership(item: Step, collection: Step): Step {
  return (scope) => {
    const wanted = single(item(scope));
    return wanted ? booleanResult(includesNode(collection(scope), wanted)) : NO_NODES;
  };
}

function onValues(operate: (left: FhirNode, right: FhirNode, run: Run) => Nodes): Operator {
  return (left, right) => (scope) => {
    const lefts = left(scope);
    const rights = right(scope);
    if (lefts.length === 0 || rights.length === 0) return NO_NODES;
    const first = single(lefts);
    const second = single(rights);
    return first?.value === undefined || second?.value === undefined ? NO_NODES : operate(first, second, scope.run);
  };
}

function ordering(holds: (order: number) => boolean): Operator {
  return onValues((left, right) => {
    const order = compareNodes(left, right);
    return order === undefined ? NO_NODES : booleanResult(holds(order));
  });
}

function arithmetic(operator: string, onIntegers?: (left: number, right: number) => number): Operator {
  return onValues((left, right, run) => {
    if (operator === '+' && kindOf(left) === 'string' && kindOf(right) === 'string') {
      return concatenate(left.value as string, right.value as string);
    }
    if (onIntegers && Number.isInteger(left.value) && Number.isInteger(right.value)) {
      const result = onIntegers(left.value as number, right.value as number);
      if (Number.isSafeInteger(result)) return integerResult(result + 0);
    }
    run.spend(100);
    return run.services.library.apply([[left], [right]], ([a, b]) => `${a} ${operator} ${b}`);
  });
}

function concatenate(left: string, right: string): Nodes {
  refuseOversizeText(left.length + right.length);
  return stringResult(left + right);
}

export function refuseOversizeText(length: number): void {
  if (length <= LIMITS.expressionCharacters) return;
  throw new FhirPathError(`The expression makes a text of more than ${LIMITS.expressionCharacters} characters.`);
}

function collectionsEquivalent(left: Nodes, right: Nodes, run: Run, byName = false): boolean {
  if (left.length !== right.length) return false;
  const unmatched = [...right];
  return left.every((node) => {
    run.spend(unmatched.length);
    const index = unmatched.findIndex((other) => (!byName || node.name === other.name) && equivalent(node, other, run));
    return index !== -1 && unmatched.splice(index, 1).length > 0;
  });
}

function equivalent(left: FhirNode, right: FhirNode, run: Run): boolean {
  const kind = kindOf(left);
  if (kind !== kindOf(right)) return false;
  if (kind === 'none' || nodesEqual(left, right)) return true;
  if (kind === 'string') return looseText(left) === looseText(right);
  if (kind === 'number' || kind === 'quantity') {
    return asBoolean(run.services.library.apply([[left], [right]], ([a, b]) => `${a} ~ ${b}`)) === true;
  }
  if (kind !== 'object') return false;
  // https://hl7.org/fhir/R4/fhirpath.html#changes
  const significant = (node: FhirNode): Nodes =>
    childrenOfEach([node], run).filter(({ name }) =>
      node.type === 'Coding' ? name === 'system' || name === 'code' : name !== 'id',
    );
  if (left.type === 'CodeableConcept' && right.type === left.type) {
    const codings = (node: FhirNode): Nodes => significant(node).filter(({ name }) => name === 'coding');
    return codings(left).some((coding) => codings(right).some((other) => equivalent(coding, other, run)));
  }
  return left.type === right.type && collectionsEquivalent(significant(left), significant(right), run, true);
}

function looseText(node: FhirNode): string {
  return (node.value as string).toLowerCase().replaceAll(/\s+/g, ' ').trim();
}
