import { scriptFault } from './script-fault.ts';

const NUMBER = /^[+-]?\d+(\.\d+)?([eE][+-]?\d+)?$/;
const DATE = /^\d{4}-\d\d|^\w{3}, \d\d \w{3} \d{4}/;

interface Operator {
  /** Completes "Expected the status ...". */
  words: string;
  holds: (found: readonly string[], wanted: string) => boolean;
}

/** `6.30` equals `6.3`, but `007` is not `7`: that may be an id. */
export function isSameValue(a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  return a === b || (NUMBER.test(a) && NUMBER.test(b) && (a + b).includes('.') && Number(a) === Number(b));
}

/** As numbers or as moments if both are, and otherwise as text. */
function order(found: string | undefined, wanted: string): number {
  if (found === undefined) return Number.NaN;
  if (NUMBER.test(found) && NUMBER.test(wanted)) return Number(found) - Number(wanted);
  if (DATE.test(found) && DATE.test(wanted)) return Date.parse(found) - Date.parse(wanted);
  if (NUMBER.test(wanted) || DATE.test(wanted)) return Number.NaN;
  return Number(found > wanted) - Number(found < wanted);
}

const equals: Operator['holds'] = ([first], wanted) => isSameValue(first, wanted);
const isIn: Operator['holds'] = ([first], wanted) => wanted.split(',').some((each) => isSameValue(first, each.trim()));
const contains: Operator['holds'] = (found, wanted) => found.some((each) => each.includes(wanted));
const isEmpty: Operator['holds'] = (found) => found.every((each) => each === '');
const not =
  (holds: Operator['holds']): Operator['holds'] =>
  (found, wanted) =>
    !holds(found, wanted);

const OPERATORS = new Map<string, Operator>([
  ['equals', { words: 'to be', holds: equals }],
  ['notEquals', { words: 'not to be', holds: not(equals) }],
  ['in', { words: 'to be one of', holds: isIn }],
  ['notIn', { words: 'to be none of', holds: not(isIn) }],
  ['greaterThan', { words: 'to be greater than', holds: ([first], wanted) => order(first, wanted) > 0 }],
  ['lessThan', { words: 'to be less than', holds: ([first], wanted) => order(first, wanted) < 0 }],
  ['contains', { words: 'to contain', holds: contains }],
  ['notContains', { words: 'not to contain', holds: not(contains) }],
  ['empty', { words: 'to be empty', holds: isEmpty }],
  ['notEmpty', { words: 'to have a value', holds: not(isEmpty) }],
  ['eval', { words: 'to be true', holds: (found) => found.length > 0 && !found.includes('false') }],
]);

export function takesValue(operator: string): boolean {
  return !['empty', 'notEmpty', 'eval'].includes(operator);
}

/** Where several values were found, those operators that compare one value take the first, as XPath does. */
export function operatorNamed(code: string): Operator {
  const operator = OPERATORS.get(code);
  if (operator) return operator;
  throw scriptFault(`"${code}" is not an operator of TestScript.`);
}
