import type { BinaryOperator, Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import type { JsonPrimitive } from '../../fhir/json-value.ts';
import { asLiteral } from '../../suites/placeholders.ts';
import { otherValues, shifted, typedValue } from '../instances/other-values.ts';
import { jsonOf, partsNamed, without } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { orderedPair } from '../instances/plain-values.ts';
import { copyOf, every, headOf, inNewChild, none, select, some, startsAbove } from './paths.ts';
import { anyOf, inTurn, unchanged } from './search.ts';
import type { Edit, Search } from './search.ts';

/** The signs that `left - right` may have for the operator to hold. */
const SIGNS: Partial<Record<BinaryOperator, number[]>> = {
  '=': [0],
  '~': [0],
  '!=': [1, -1],
  '!~': [1, -1],
  '<': [-1],
  '<=': [0, -1],
  '>': [1],
  '>=': [0, 1],
};
const LARGEST_COUNT = 200;
const LONGEST_TEXT = 20_000;

export function isComparison(operator: BinaryOperator): boolean {
  return operator in SIGNS;
}

export function withValues(search: Search, valuesFor: (part: Part) => Iterable<JsonPrimitive>): Edit {
  return function* (part) {
    if (!part.shape.isPrimitive) return;
    const isStated = part.stated === true || part.shape.fixed !== undefined || part.shape.patterns.length > 0;
    for (const value of valuesFor(part)) {
      if (value === part.value) yield part;
      else if (!isStated || !search.isStrict) yield { ...part, value };
    }
  };
}

export function equalTo(search: Search, texts: string[]): Edit {
  return withValues(search, ({ shape, value }) =>
    texts
      .map((text) => typedValue(shape.type, asLiteral(text)))
      .sort((first, second) => Number(second === value) - Number(first === value)),
  );
}

/** Values that the expression names nowhere come first, so that one edit does not undo another. */
function otherThan(search: Search, texts: string[]): Edit {
  return withValues(search, (part) => {
    const all = [...(part.value === undefined ? [] : [part.value]), ...otherValues(part, search.builder.sources.codes)];
    const isNamed = (value: JsonPrimitive): number => Number(search.literals.has(String(value)));
    return all
      .filter((value) => !texts.includes(String(value)))
      .sort((first, second) => isNamed(first) - isNamed(second))
      .slice(0, 3);
  });
}

function literalText(expression: Expression): string | undefined {
  if (expression.kind === 'unary') {
    const operand = literalText(expression.operand);
    return operand && `${expression.operator === '-' ? '-' : ''}${operand}`;
  }
  if (expression.kind === 'variable' && expression.name === 'ucum') return 'http://unitsofmeasure.org';
  if (expression.kind === 'call' && ['today', 'now'].includes(expression.name)) return '';
  return expression.kind === 'literal' || expression.kind === 'quantity' ? expression.text : undefined;
}

/** The members of a list such as `('a' | 'b')`. */
export function literalsIn(expression: Expression): string[] | undefined {
  if (expression.kind === 'binary' && expression.operator === '|') {
    const [left, right] = [literalsIn(expression.left), literalsIn(expression.right)];
    return left && right && [...left, ...right];
  }
  const text = literalText(expression);
  return text === undefined ? undefined : [text];
}

/** A complex value is compared by the child that matters most, such as a quantity's `value`. */
function inMagnitude(search: Search, edit: Edit): Edit {
  return (part) => {
    if (part.shape.isPrimitive) return edit(part);
    const name = ['value', 'start', 'reference', 'code', 'coding'].find((each) => part.shape.child(each)) ?? 'text';
    return some(search, { kind: 'member', name }, inMagnitude(search, edit))(part);
  };
}

function besideLiteral(search: Search, text: string, sign: number): Edit {
  const edit = withValues(search, ({ shape: { type } }) => {
    // An empty text stands for the present, which a plain date is before.
    const [plain = ''] = orderedPair(type) ?? [];
    if (text === '') return [sign > 0 ? shifted(type, plain, 75) : plain];
    return [sign === 0 ? typedValue(type, text) : shifted(type, typedValue(type, text), sign)];
  });
  return inMagnitude(search, edit);
}

function withCount(search: Search, path: Expression | undefined, count: number): Edit {
  if (count < 0 || count > LARGEST_COUNT) return () => [];
  if (count === 0) return none(search, path);
  if (path?.kind === 'call' && path.name === 'where' && path.args[0]) {
    // How many there are already is not known, so each number of additions is offered.
    const more = addingOne(search, path.input, search.force(path.args[0], true));
    const adding = (times: number): Edit => Array.from({ length: times }, () => more).reduce(inTurn, unchanged);
    const added = Array.from({ length: Math.min(count, 8) }, (_, fewer) => adding(count - fewer));
    return anyOf(inTurn(some(search, path, unchanged), adding(count - 1)), ...added);
  }
  if (path?.kind !== 'member') return some(search, path, unchanged);
  const resize: Edit = (parent) => {
    const present = partsNamed(parent, path.name);
    if (present.length >= count) return [without(parent, present.slice(count))];
    return inTurn(addingOne(search, { kind: 'member', name: path.name }, unchanged), resize)(parent);
  };
  return some(search, path.input, resize);
}

function addingOne(search: Search, path: Expression | undefined, edit: Edit): Edit {
  if (path?.kind !== 'member') return unchanged;
  const grown: Edit = (parent) =>
    Iterator.from(inNewChild(search, path.name, edit)(parent))
      .filter((next) => next.parts.length > parent.parts.length)
      .take(1);
  return some(search, path.input, grown);
}

function withLength(search: Search, length: number): Edit {
  return withValues(search, ({ value, shape }) => {
    if (length < 1 || length > LONGEST_TEXT) return [];
    const text = String(value);
    // Only some lengths make a date, so the nearest on each side are offered.
    if (shape.type.startsWith('date'))
      return [10, 7, 4, 25]
        .sort((a, b) => Math.abs(a - length) - Math.abs(b - length))
        .map((size) => text.slice(0, size));
    return [(text.includes('${') ? '' : text.replaceAll(' ', '-')).padEnd(length, '1').slice(0, length)];
  });
}

function againstLiteral(search: Search, left: Expression, text: string, signs: number[]): Edit {
  const each = (edit: (sign: number) => Edit): Edit => anyOf(...signs.map(edit));
  if (left.kind === 'call' && left.name === 'count')
    return each((sign) => withCount(search, left.input, Number(text) + sign));
  if (left.kind === 'call' && left.name === 'length') {
    return each((sign) => some(search, left.input, withLength(search, Number(text) + sign)));
  }
  if (left.kind === 'binary' && left.operator === '+') {
    const zero = (side: Expression): Edit => againstLiteral(search, side, '0', [0]);
    const only = (side: Expression, other: Expression): Edit =>
      inTurn(zero(other), againstLiteral(search, side, text, signs));
    const ones = inTurn(againstLiteral(search, left.left, '0', [1]), againstLiteral(search, left.right, '0', [1]));
    return anyOf(only(left.left, left.right), only(left.right, left.left), ones);
  }
  if (signs.includes(0) && signs.length === 1) {
    const equal = some(search, left, inMagnitude(search, equalTo(search, [text])));
    // A list equals one value only if it has no other.
    const alone = inTurn(none(search, headOf(left)), equal);
    return (part) => (select(search, part, left).length > 1 ? anyOf(equal, alone) : equal)(part);
  }
  if (signs.includes(0) || signs.length === 1)
    return some(
      search,
      left,
      each((sign) => besideLiteral(search, text, sign)),
    );
  const differs = inMagnitude(search, otherThan(search, [text]));
  return anyOf(inTurn(every(search, left, differs), some(search, left, differs)), none(search, left));
}

function betweenPaths(search: Search, left: Expression, right: Expression, sign: number): Edit {
  const to = (index: number): Edit =>
    inMagnitude(
      search,
      withValues(search, ({ shape }) => [orderedPair(shape.type)?.[index] ?? `value-${index}`]),
    );
  return function* (part) {
    const [own, other] = startsAbove(part, left) ? [right, left] : [left, right];
    if (startsAbove(part, other)) {
      const direction = own === left ? sign : -sign;
      const text = select(search, part, other).map((model) => String(jsonOf(model)))[0];
      if (sign === 0) return yield* some(search, own, copyOf(search, other))(part);
      return yield* text === undefined ? [part] : some(search, own, besideLiteral(search, text, direction))(part);
    }
    yield* inTurn(some(search, left, to(Number(sign > 0))), some(search, right, to(Number(sign < 0))))(part);
    if (sign !== 0) return;
    for (const next of some(search, right, unchanged)(part)) {
      yield* some(search, left, copyOf({ ...search, resource: next }, right))(next);
    }
  };
}

/** For `in`, `contains` and `subsetOf` with a list of literals. */
export function amongLiterals(search: Search, item: Expression, texts: string[], want: boolean): Edit {
  if (item.kind !== 'call' || !['count', 'length'].includes(item.name)) {
    return some(search, item, want ? equalTo(search, texts) : otherThan(search, texts));
  }
  const others = ['1', '2', '0', '3'].filter((text) => !texts.includes(text));
  return anyOf(...(want ? texts : others).map((text) => againstLiteral(search, item, text, [0])));
}

export function comparing(
  search: Search,
  { operator, left, right }: Expression & { kind: 'binary' },
  want: boolean,
): Edit {
  const holding = SIGNS[operator] ?? [];
  const signs = want ? holding : [0, 1, -1].filter((sign) => !holding.includes(sign));
  const [leftText, rightText] = [literalText(left), literalText(right)];
  if (rightText !== undefined) return againstLiteral(search, left, rightText, signs);
  if (leftText !== undefined)
    return againstLiteral(
      search,
      right,
      leftText,
      signs.map((sign) => 0 - sign),
    );
  return anyOf(...signs.map((sign) => betweenPaths(search, left, right, sign)));
}
