import { LIMITS } from '../../../base/limits.ts';
import { NO_NODES } from '../../fhir-node.ts';
import { refuseOversizeText } from '../operators.ts';
import { refuseOversize, type Services } from '../scope.ts';
import { asInteger, asString, booleanResult, integerResult, type Nodes, stringResult } from '../values.ts';
import { type FunctionDefinition, type FunctionTable, OPTIONAL } from './function-definition.ts';

const CHARACTERS_PER_UNIT_OF_WORK = 16;

export const STRING_FUNCTIONS: FunctionTable = {
  length: onText(0, (text) => integerResult(text.length)),
  upper: onText(0, (text) => stringResult(text.toUpperCase())),
  lower: onText(0, (text) => stringResult(text.toLowerCase())),
  trim: onText(0, (text) => stringResult(text.trim())),
  toChars: onText(0, (text) => split(text, '')),
  split: onText(1, split),
  indexOf: onText(1, (text, part) => integerResult(text.indexOf(part))),
  lastIndexOf: onText(1, (text, part) => integerResult(text.lastIndexOf(part))),
  startsWith: onText(1, (text, part) => booleanResult(text.startsWith(part))),
  endsWith: onText(1, (text, part) => booleanResult(text.endsWith(part))),
  contains: onText(1, (text, part) => booleanResult(text.includes(part))),
  matches: matching('test'),
  matchesFull: matching('testWhole'),
  replace: onText(2, (text, part, substitution) => {
    let length = text.length;
    return stringResult(
      text.replaceAll(part, () => {
        refuseOversizeText((length += substitution.length - part.length));
        return substitution;
      }),
    );
  }),
  replaceMatches: onText(2, (text, pattern, substitution, services) => {
    const replaced = pattern === '' ? text : services.regex(pattern).replaceAll(text, substitution);
    refuseOversizeText(replaced.length);
    return stringResult(replaced);
  }),
  substring: {
    arity: [1, 2],
    apply(input, scope, [startAt, lengthOf]) {
      const text = asString(input);
      const start = asInteger(startAt(scope));
      if (text === undefined || start === undefined || start < 0 || start >= text.length) return NO_NODES;
      return stringResult(text.slice(start, start + Math.max(0, asInteger(lengthOf(scope)) ?? text.length)));
    },
  },
  join: {
    arity: OPTIONAL,
    apply(input, scope, [separatorOf]) {
      const separator = asString(separatorOf(scope)) ?? '';
      const parts = input.flatMap((node) => asString([node]) ?? []);
      refuseOversizeText(parts.reduce((length, part) => length + part.length + separator.length, 0));
      return parts.length === 0 ? NO_NODES : stringResult(parts.join(separator));
    },
  },
};

/** A function of one text and `count` more, which gives nothing if any of them is missing. */
function onText(
  count: number,
  operate: (text: string, first: string, second: string, services: Services) => Nodes,
): FunctionDefinition {
  return {
    arity: [count, count],
    apply(input, scope, [firstOf, secondOf]) {
      const text = asString(input);
      if (text === undefined) return NO_NODES;
      const first = count > 0 ? asString(firstOf(scope)) : '';
      const second = count > 1 ? asString(secondOf(scope)) : '';
      if (first === undefined || second === undefined) return NO_NODES;
      scope.run.spend(Math.ceil(text.length / CHARACTERS_PER_UNIT_OF_WORK));
      return operate(text, first, second, scope.run.services);
    },
  };
}

function matching(method: 'test' | 'testWhole'): FunctionDefinition {
  const { apply } = onText(1, (text, pattern, _, services) => booleanResult(services.regex(pattern)[method](text)));
  return {
    arity: [1, 2],
    apply(input, scope, args, count) {
      const flags = count === 2 && asString(args[1](scope));
      if (!flags) return apply(input, scope, args, count);
      const pattern = asString(args[0](scope));
      return apply(input, scope, [() => stringResult(pattern && `(?${flags})${pattern}`), args[1], args[2]], count);
    },
  };
}

function split(text: string, separator: string): Nodes {
  const parts = text.split(separator, LIMITS.expressionItems + 1);
  refuseOversize(parts.length);
  return parts.flatMap(stringResult);
}
