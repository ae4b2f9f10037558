import { type FhirNode, NO_NODES } from '../../fhir-node.ts';
import { isObject } from '../../json-value.ts';
import { compareNodes, distinctNodes, includesNode, keyOf } from '../comparison.ts';
import { childrenOfEach, descendantsOfEach } from '../navigation.ts';
import { combine, negate } from '../operators.ts';
import { refuseOversize, type Scope, scopeOn, type Step } from '../scope.ts';
import {
  asBoolean,
  asInteger,
  asString,
  booleanResult,
  integerResult,
  type Nodes,
  single,
  wrongType,
} from '../values.ts';
import { type FunctionDefinition, type FunctionTable, ONE, OPTIONAL } from './function-definition.ts';

export const COLLECTION_FUNCTIONS: FunctionTable = {
  empty: { apply: (input) => booleanResult(input.length === 0) },
  exists: {
    arity: OPTIONAL,
    ownFocusFrom: 0,
    apply: (input, scope, [criteria], count) =>
      booleanResult(count === 0 ? input.length > 0 : input.some(meets(criteria, scope))),
  },
  all: {
    arity: ONE,
    ownFocusFrom: 0,
    apply: (input, scope, [criteria]) => booleanResult(input.every(meets(criteria, scope))),
  },
  allTrue: { apply: (input) => booleanResult(!booleansOf(input).includes(false)) },
  anyTrue: { apply: (input) => booleanResult(booleansOf(input).includes(true)) },
  allFalse: { apply: (input) => booleanResult(!booleansOf(input).includes(true)) },
  anyFalse: { apply: (input) => booleanResult(booleansOf(input).includes(false)) },
  not: { apply: (input) => booleanResult(negate(asBoolean(input))) },
  count: { apply: (input) => integerResult(input.length) },
  distinct: { apply: distinctNodes },
  isDistinct: { apply: (input) => booleanResult(distinctNodes(input).length === input.length) },
  subsetOf: withOther((input, other) => booleanResult(input.every((node) => includesNode(other, node)))),
  supersetOf: withOther((input, other) => booleanResult(other.every((node) => includesNode(input, node)))),
  intersect: withOther((input, other) => distinctNodes(input.filter((node) => includesNode(other, node)))),
  exclude: withOther((input, other) => input.filter((node) => !includesNode(other, node))),
  union: withOther((input, other, scope) => distinctNodes(combine(input, other, scope.run))),
  combine: withOther((input, other, scope) => combine(input, other, scope.run)),
  skip: withOther((input, count) => input.slice(Math.max(0, asInteger(count) ?? 0))),
  take: withOther((input, count) => input.slice(0, Math.max(0, asInteger(count) ?? 0))),
  single: { apply: (input) => (single(input) ? input : NO_NODES) },
  first: { apply: (input) => (input.length > 1 ? input.slice(0, 1) : input) },
  last: { apply: (input) => input.slice(-1) },
  tail: { apply: (input) => input.slice(1) },
  children: { apply: (input, scope) => childrenOfEach(input, scope.run) },
  descendants: { apply: (input, scope) => descendantsOfEach(input, scope.run) },
  where: {
    arity: ONE,
    ownFocusFrom: 0,
    apply: (input, scope, [criteria]) => (input.length === 0 ? input : input.filter(meets(criteria, scope))),
  },
  select: { arity: ONE, ownFocusFrom: 0, apply: (input, scope, [projection]) => project(input, scope, projection) },
  repeat: { arity: ONE, ownFocusFrom: 0, apply: (input, scope, [projection]) => repeat(input, scope, projection) },
  aggregate: {
    arity: [1, 2],
    isVolatile: true,
    apply: (input, scope, [aggregator, initial]) =>
      input.reduce((total, node, index) => {
        scope.run.spend(1);
        return aggregator(scopeOn([node], scope, index, total));
      }, initial(scope)),
  },
  sort: {
    arity: [0, Infinity],
    ownFocusFrom: 0,
    apply: (input, scope, keys, count) => sort(input, scope, keys.slice(0, count)),
  },
  iif: {
    arity: [2, 3],
    ownFocusFrom: 0,
    apply(input, scope, [condition, whenTrue, otherwise]) {
      const inner = scopeOn(input, scope);
      return asBoolean(condition(inner)) ? whenTrue(inner) : otherwise(inner);
    },
  },
  coalesce: {
    arity: [1, Infinity],
    ownFocusFrom: 0,
    apply: (input, scope, options) =>
      options
        .values()
        .map((option) => option(scopeOn(input, scope)))
        .find((nodes) => nodes.length > 0) ?? NO_NODES,
  },
  trace: { arity: [1, 2], ownFocusFrom: 0, apply: (input) => input },
  defineVariable: {
    arity: [1, 2],
    isVolatile: true,
    apply(input, scope, [name, value], count) {
      const nodes = count === 1 ? input : value(scopeOn(input, scope));
      scope.defined = new Map(scope.defined).set(asString(name(scope)) ?? '', nodes);
      return input;
    },
  },
};

function withOther(operate: (input: Nodes, other: Nodes, scope: Scope) => Nodes): FunctionDefinition {
  return {
    arity: ONE,
    apply(input, scope, [other]) {
      scope.run.spend(input.length);
      return operate(input, other(scope), scope);
    },
  };
}

function meets(criteria: Step, scope: Scope): (node: FhirNode, index: number) => boolean {
  return (node, index) => {
    scope.run.spend(1);
    return asBoolean(criteria(scopeOn([node], scope, index))) === true;
  };
}

function booleansOf(input: Nodes): (boolean | undefined)[] {
  return input.map((node) => {
    if (typeof node.value === 'boolean' || node.value === undefined) return node.value;
    throw wrongType('a boolean', node);
  });
}

function project(input: Nodes, scope: Scope, projection: Step): Nodes {
  const results: FhirNode[] = [];
  for (const [index, node] of input.entries()) {
    const projected = projection(scopeOn([node], scope, index));
    for (const result of projected) results.push(result);
    scope.run.spend(1 + projected.length);
    refuseOversize(results.length);
  }
  return results;
}

function repeat(input: Nodes, scope: Scope, projection: Step): Nodes {
  const results: FhirNode[] = [];
  const seen = new Set<unknown>();
  // Objects count by identity: comparing whole subtrees at every level would be quadratic.
  const isNew = (node: FhirNode): boolean => seen.size < seen.add(isObject(node.value) ? node.value : keyOf(node)).size;
  for (let level = input; level.length > 0;) {
    level = project(level, scope, projection).filter(isNew);
    for (const node of level) results.push(node);
    refuseOversize(results.length);
  }
  return results;
}

function sort(input: Nodes, scope: Scope, keys: Step[]): Nodes {
  const rows = input.map((node) => ({
    node,
    keys: keys.length === 0 ? [node] : keys.map((key) => single(key(scopeOn([node], scope)))),
  }));
  const order = (left: FhirNode | undefined, right: FhirNode | undefined): number =>
    left && right ? (compareNodes(left, right) ?? 0) : Number(Boolean(left)) - Number(Boolean(right));
  return rows
    .toSorted((a, b) => a.keys.map((key, index) => order(key, b.keys[index])).find(Boolean) ?? 0)
    .map(({ node }) => node);
}
