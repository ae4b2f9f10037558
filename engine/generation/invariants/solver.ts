import type { FhirPathEngine } from '../../fhir/fhirpath/fhirpath-engine.ts';
import { correctedExpression } from '../../fhir/fhirpath/invariant-corrections.ts';
import { partsOf } from '../../fhir/fhirpath/syntax-tree.ts';
import type { Expression } from '../../fhir/fhirpath/syntax-tree.ts';
import type { Builder } from '../instances/builder.ts';
import { isEmpty, jsonOf, partsIn } from '../instances/part.ts';
import type { Part } from '../instances/part.ts';
import { amongLiterals, comparing, equalTo, isComparison, literalsIn, withValues } from './comparisons.ts';
import { every, hasType, headOf, none, some } from './paths.ts';
import { duplicating, perturbing } from './perturbations.ts';
import { readPattern } from './regex-samples.ts';
import type { Pattern } from './regex-samples.ts';
import { anyOf, inTurn, unchanged } from './search.ts';
import type { Edit, Search } from './search.ts';
import { testingText, TEXT_TESTS } from './text-tests.ts';

const STEPS = 3000;
const VERSIONS_PER_CLAUSE = 10;
const REASONED_VERSIONS = 24;
const LOGICAL = new Set(['and', 'or', 'xor', 'implies', 'in', 'contains']);
const PREDICATES = new Set(['exists', 'empty', 'not', 'all', 'hasValue', 'isDistinct', ...TEXT_TESTS]);

const FAULTY_NARRATIVES = ['<form>Test</form>', ' '].map(
  (inner) => `<div xmlns="http://www.w3.org/1999/xhtml">${inner}</div>`,
);

function isBoolean(expression: Expression): boolean {
  if (expression.kind === 'binary') return LOGICAL.has(expression.operator) || isComparison(expression.operator);
  if (expression.kind === 'type') return expression.operator === 'is';
  return expression.kind === 'call' && PREDICATES.has(expression.name);
}

/**
 * Proposes edits that should make an invariant true or false, by reading its syntax tree backwards. It never
 * evaluates anything: the caller has the validator judge each proposal.
 */
export class Solver {
  readonly #builder: Builder;
  readonly #fhirpath: FhirPathEngine;
  readonly #patterns = new Map<string, Pattern | undefined>();
  readonly #trees = new Map<string, Expression | undefined>();

  constructor(builder: Builder, fhirpath: FhirPathEngine) {
    this.#builder = builder;
    this.#fhirpath = fhirpath;
  }

  /** Undefined if the expression cannot be read. */
  treeOf(key: string, text: string): Expression | undefined {
    if (!this.#trees.has(text)) {
      const corrected = correctedExpression(key, text);
      this.#trees.set(text, this.#fhirpath.problemWith(corrected) ? undefined : this.#fhirpath.parse(corrected));
    }
    return this.#trees.get(text);
  }

  /** Versions of the part that has the invariant, likeliest first. */
  *solutions(part: Part, key: string, want: boolean, resource: Part = part): Generator<Part> {
    const text = part.shape.invariant(key)?.expression;
    const tree = text === undefined ? undefined : this.treeOf(key, text);
    if (!tree) return;
    const names = new Set(partsOf(tree).flatMap((each) => (each.kind === 'member' ? [each.name] : [])));
    const seen = new Set<string>();
    const searchWith = (isStrict: boolean): Search => this.#search(tree, resource, isStrict);
    const reasoned = (isStrict: boolean): Iterable<Part> =>
      Iterator.from(searchWith(isStrict).force(tree, want)(part)).take(REASONED_VERSIONS);
    const lenient = want ? [] : [() => reasoned(false)];
    for (const source of [() => reasoned(true), ...lenient, () => perturbing(searchWith(true), tree)(part)]) {
      for (const draft of source()) {
        const version = this.#tidied(draft, names);
        const content = JSON.stringify([jsonOf(version), version.shape.isPrimitive && version.parts.map(jsonOf)]);
        if (!seen.has(content)) yield version;
        seen.add(content);
      }
    }
  }

  /** Each way to have a value at the path that the edit suits. */
  *placing(root: Part, path: Expression | undefined, edit: Edit): Generator<Part> {
    const search = this.#search(path ?? { kind: 'this' }, root, true);
    for (const draft of some(search, path, edit)(root)) yield this.#tidied(draft, new Set());
  }

  *clearing(root: Part, path: Expression): Generator<Part> {
    for (const draft of none(this.#search(path, root, true), path)(root)) yield this.#tidied(draft, new Set());
  }

  /** Edits can leave an element empty. It goes if it is optional, and otherwise gets something that does not matter. */
  #tidied(part: Part, names: ReadonlySet<string>): Part {
    const parts = part.parts.flatMap((child) => {
      const isSpare = isEmpty(child) && !child.pinned && partsIn(part, child.slot).length > child.slot.min;
      return isSpare ? [] : [this.#tidied(child, names)];
    });
    const isSame = parts.length === part.parts.length && parts.every((child, index) => child === part.parts[index]);
    return this.#builder.padded(isSame ? part : { ...part, parts }, names);
  }

  #search(tree: Expression, resource: Part, isStrict: boolean): Search {
    const all = partsOf(tree);
    let steps = STEPS;
    const search: Search = {
      builder: this.#builder,
      resource,
      isStrict,
      types: [...all.flatMap((each) => (each.kind === 'type' ? [each.type.replace(/^FHIR\./, '')] : [])), 'Basic'],
      literals: new Set(all.flatMap((each) => (each.kind === 'literal' ? [each.text] : []))),
      spend: () => steps-- > 0,
      force: (expression, want) => (part) => {
        if (!search.spend()) return [];
        const versions = Iterator.from(this.#forcing(search, expression, want)(part));
        return expression === tree ? versions : versions.take(VERSIONS_PER_CLAUSE);
      },
    };
    return search;
  }

  #forcing(search: Search, expression: Expression, want: boolean): Edit {
    if (expression.kind === 'literal') return (part) => ((expression.text === 'true') === want ? [part] : []);
    if (expression.kind === 'binary' && isBoolean(expression)) return forcingOperator(search, expression, want);
    if (expression.kind === 'call' && TEXT_TESTS.has(expression.name)) {
      return testingText(search, expression, want, (source, isWhole) => this.#patternOf(source, isWhole));
    }
    if (expression.kind === 'type' && expression.operator === 'is') {
      const fits: Edit = (part) => (hasType(search, part, expression.type) === want ? [part] : []);
      return some(search, expression.input, fits);
    }
    const called = expression.kind === 'call' ? forcingCall(search, expression, want) : undefined;
    if (called) return called;
    // A path on its own is true if it selects something other than false.
    const asFlag: Edit = (part) => {
      if (part.shape.type === 'boolean') return equalTo(search, [String(want)])(part);
      return want ? [part] : [];
    };
    return want ? some(search, expression, asFlag) : anyOf(none(search, expression), some(search, expression, asFlag));
  }

  #patternOf(source: string, isWhole: boolean): Pattern | undefined {
    const key = `${isWhole} ${source}`;
    if (!this.#patterns.has(key)) this.#patterns.set(key, readPattern(source, isWhole));
    return this.#patterns.get(key);
  }
}

function forcingOperator(search: Search, expression: Expression & { kind: 'binary' }, want: boolean): Edit {
  const { operator, left, right } = expression;
  const both = (first: boolean, second: boolean): Edit =>
    inTurn(search.force(left, first), search.force(right, second));
  const either = (first: boolean, second: boolean): Edit =>
    anyOf(search.force(right, second), search.force(left, first));
  const alike = (isAlike: boolean): Edit => anyOf(both(true, isAlike), both(false, !isAlike));
  if (operator === 'and') return want ? both(true, true) : anyOf(both(true, false), either(false, false));
  if (operator === 'or') return want ? anyOf(search.force(left, true), search.force(right, true)) : both(false, false);
  if (operator === 'implies') return want ? either(false, true) : both(true, false);
  if (operator === 'xor') return alike(!want);
  if (operator === 'in' || operator === 'contains') {
    const [item, list] = operator === 'in' ? [left, right] : [right, left];
    const texts = literalsIn(list);
    if (texts) return amongLiterals(search, item, texts, want);
    return comparing(search, { ...expression, operator: '=' }, want);
  }
  if (isBoolean(left) || isBoolean(right)) return alike(want === (operator === '=' || operator === '~'));
  return comparing(search, expression, want);
}

function forcingCall(
  search: Search,
  { name, input, args }: Expression & { kind: 'call' },
  want: boolean,
): Edit | undefined {
  const [first, second, third] = args;
  const self: Expression = input ?? { kind: 'this' };
  if (name === 'not') return search.force(self, !want);
  if (['trace', 'allTrue', 'anyTrue'].includes(name)) return search.force(self, want);
  if (name === 'htmlChecks' && !want)
    return some(
      search,
      input,
      withValues(search, () => FAULTY_NARRATIVES),
    );
  if (name === 'subsetOf' && first)
    return search.force({ kind: 'binary', operator: 'in', left: self, right: first }, want);
  if (name === 'select' && first) return some(search, input, search.force(first, want));
  if (name === 'exists' || name === 'empty' || name === 'hasValue') {
    const path: Expression = first ? { kind: 'call', name: 'where', args, input } : self;
    return want === (name !== 'empty') ? some(search, path, unchanged) : none(search, path);
  }
  if (name === 'all' && first) {
    if (!want) return some(search, input, search.force(first, false));
    return anyOf(every(search, input, search.force(first, true)), none(search, input));
  }
  if (name === 'iif' && first && second) {
    const otherwise = third ? inTurn(search.force(first, false), search.force(third, want)) : () => [];
    return some(search, input, anyOf(inTurn(search.force(first, true), search.force(second, want)), otherwise));
  }
  if (name === 'isDistinct' && !want) {
    const head = headOf(input);
    const member = head?.kind === 'member' ? head.name : undefined;
    const populated: Edit = (part) =>
      member === undefined
        ? part.shape.children
            .values()
            .filter(({ types }) => types.includes('BackboneElement'))
            .map((slot) => search.builder.add(part, slot))
        : some(search, input, unchanged)(part);
    return inTurn(anyOf(unchanged, populated), (part) => duplicating(part, member));
  }
  return undefined;
}
