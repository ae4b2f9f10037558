import { type FhirNode, isOfType, NO_NODES } from '../fhir-node.ts';
import { FhirPathError } from './fhirpath-error.ts';
import { COLLECTION_FUNCTIONS } from './functions/collection-functions.ts';
import { FHIR_FUNCTIONS, RESOLVE_TYPE } from './functions/fhir-functions.ts';
import type { Arguments, FunctionDefinition } from './functions/function-definition.ts';
import { STRING_FUNCTIONS } from './functions/string-functions.ts';
import { VALUE_FUNCTIONS } from './functions/value-functions.ts';
import { memberOfEach, typeTest } from './navigation.ts';
import { OPERATORS } from './operators.ts';
import { quantityNode } from './quantities.ts';
import { type Anchor, ANCHORS, type Services, type Step } from './scope.ts';
import type { Expression } from './syntax-tree.ts';
import { asInteger, booleanResult, integerResult, type Nodes, numberNode, single, systemNode } from './values.ts';

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/** What a result depends on: nothing, one of the variables that hold a node, or more than that. */
type Dependence = 'nothing' | Anchor | 'focus' | 'anything';

const FUNCTIONS = new Map(
  Object.entries({ ...COLLECTION_FUNCTIONS, ...STRING_FUNCTIONS, ...VALUE_FUNCTIONS, ...FHIR_FUNCTIONS }),
);
const NOTHING: Step = () => NO_NODES;
const THIS: Step = (scope) => scope.focus;

/**
 * Turns a syntax tree into closures. A part that depends only on `%resource`, `%rootResource` or `%context` is
 * evaluated once for each such node, which keeps invariants such as dom-3, ref-1 and sdf-8 linear.
 */
export function compileExpression(expression: Expression, services: Services): Step {
  const known = new Map<Expression, Dependence[]>();
  const dependences = (part: Expression | undefined): Dependence[] => {
    if (!part) return ['focus'];
    if (!known.has(part)) known.set(part, [...new Set(dependencesOf(part, dependences))]);
    return known.get(part) ?? [];
  };

  function compile(part: Expression | undefined, covered?: Dependence): Step {
    if (!part) return THIS;
    const [only = 'nothing', another] = dependences(part);
    const worthKeeping = !another && only !== covered && ['member', 'call', 'type', 'binary'].includes(part.kind);
    const isKept = worthKeeping && only !== 'focus' && only !== 'anything';
    const step = compilePart(part, (inner) => compile(inner, isKept ? only : covered), compile, services);
    return isKept ? memoised(step, only) : step;
  }
  return compile(expression);
}

function dependencesOf(part: Expression, of: (inner: Expression | undefined) => Dependence[]): Dependence[] {
  switch (part.kind) {
    case 'literal':
    case 'quantity':
    case 'empty':
      return [];
    case 'variable':
      return [ANCHORS.find((anchor) => anchor === part.name) ?? 'anything'];
    case 'this':
      return ['focus'];
    case 'index':
    case 'total':
      return ['anything'];
    case 'member':
    case 'type':
      return of(part.input);
    case 'indexer':
      return [...of(part.input), ...of(part.index)];
    case 'unary':
      return of(part.operand);
    case 'binary':
      return [...of(part.left), ...of(part.right)];
    case 'call': {
      const { isVolatile, ownFocusFrom = Infinity } = FUNCTIONS.get(part.name) ?? {};
      const ofArguments = part.args.flatMap((argument, index) =>
        of(argument).filter((on) => on !== 'focus' || index < ownFocusFrom),
      );
      return isVolatile ? ['anything'] : [...of(part.input), ...ofArguments];
    }
  }
}

function memoised(step: Step, on: Anchor | 'nothing'): Step {
  let constant: Nodes | undefined;
  if (on === 'nothing') return (scope) => (constant ??= step(scope));
  const results = new WeakMap<FhirNode, Nodes>();
  return (scope) => {
    const anchor = scope.run.anchor(on);
    if (!anchor) return step(scope);
    let result = results.get(anchor);
    if (!result) results.set(anchor, (result = step(scope)));
    return result;
  };
}

type Compile = (part: Expression | undefined) => Step;

/** `operand` compiles a part that runs once with this one, and `argument` a part that may run many times. */
function compilePart(part: Expression, operand: Compile, argument: Compile, services: Services): Step {
  switch (part.kind) {
    case 'literal':
    case 'quantity': {
      const nodes = [literalNode(part)];
      return () => nodes;
    }
    case 'empty':
      return NOTHING;
    case 'variable':
      return compileVariable(part.name);
    case 'this':
      return THIS;
    case 'index':
      return ({ index }) => (index === undefined ? NO_NODES : integerResult(index));
    case 'total':
      return ({ total }) => total ?? NO_NODES;
    case 'member':
      return compileMember(part, operand, services);
    case 'type':
      return compileType(part, operand, services);
    case 'indexer': {
      const [input, indexOf] = [operand(part.input), operand(part.index)];
      return (scope) => {
        const node = input(scope)[asInteger(indexOf(scope)) ?? -1];
        return node ? [node] : NO_NODES;
      };
    }
    case 'unary':
      return compileSign(part, operand);
    case 'binary':
      return OPERATORS[part.operator](operand(part.left), operand(part.right));
    case 'call':
      return compileCall(
        definitionOf(part),
        operand(part.input),
        part.args.map((each) => argument(each)),
      );
  }
}

function literalNode(literal: Of<'literal' | 'quantity'>): FhirNode {
  if (literal.kind === 'quantity') return quantityNode(literal.text, literal.unit, literal.isCalendarUnit);
  const { type, text } = literal;
  if (type === 'Integer' || type === 'Decimal' || type === 'Long') return numberNode(type, text);
  return systemNode(type, type === 'Boolean' ? text === 'true' : text);
}

function compileSign({ operator, operand }: Of<'unary'>, compile: Compile): Step {
  if (operator === '+') return compile(operand);
  const isNumeric =
    operand.kind === 'quantity' || (operand.kind === 'literal' && /Integer|Decimal|Long/.test(operand.type));
  if (isNumeric) return compile({ ...operand, text: `-${operand.text}` });
  return OPERATORS['*'](compile(operand), () => integerResult(-1));
}

function compileVariable(name: string): Step {
  const anchor = ANCHORS.find((each) => each === name);
  if (!anchor) return (scope) => scope.defined?.get(name) ?? scope.run.variable(name);
  return ({ run }) => {
    const node = run.anchor(anchor);
    if (!node) throw new FhirPathError(`The variable %${name} is not defined outside a resource.`);
    return [node];
  };
}

function compileMember({ name, input }: Of<'member'>, compile: Compile, { model }: Services): Step {
  const children = memberOfEach(name, model);
  if (input) {
    const parents = compile(input);
    return (scope) => children(parents(scope), scope.run);
  }
  const namesType = /^[A-Z]/.test(name) && model.childrenOf(name) !== undefined;
  if (namesType) return ({ focus }) => focus.filter(({ type }) => isOfType(type, name, model));
  return (scope) => children(scope.focus, scope.run);
}

function compileType({ operator, type, input }: Of<'type'>, compile: Compile, { model }: Services): Step {
  const matches = typeTest(operator, type, model);
  if (operator !== 'is') {
    const candidates = compile(input);
    // Published invariants and search parameters apply `as` to collections, so it filters as `ofType` does.
    return (scope) => candidates(scope).filter((node) => matches(node.type));
  }
  const isResolved = input?.kind === 'call' && input.name === 'resolve';
  const subject = isResolved ? compileCall(RESOLVE_TYPE, compile(input.input), []) : compile(input);
  return (scope) => {
    const node = single(subject(scope));
    return booleanResult(node && matches(node.type));
  };
}

function definitionOf({ name, args }: Of<'call'>): FunctionDefinition {
  const definition = FUNCTIONS.get(name);
  if (!definition) throw new FhirPathError(`There is no function called ${name}().`);
  const [least, most] = definition.arity ?? [0, 0];
  if (args.length < least || args.length > most) {
    const expected = least === most ? least : `${least} ${most === Infinity ? 'or more' : `to ${most}`}`;
    throw new FhirPathError(`${name}() takes ${expected} argument${expected === 1 ? '' : 's'}, not ${args.length}.`);
  }
  return definition;
}

function compileCall({ apply }: FunctionDefinition, input: Step, given: Step[]): Step {
  const [first = NOTHING, second = NOTHING, third = NOTHING, ...others] = given;
  const args: Arguments = [first, second, third, ...others];
  const count = given.length;
  return (scope) => apply(input(scope), scope, args, count);
}
