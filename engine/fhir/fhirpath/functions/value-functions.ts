import { type FhirNode, NO_NODES, propertiesOf } from '../../fhir-node.ts';
import { currentMoment, momentBoundary } from '../moments.ts';
import { compareQuantities, quantityOf, quantityText } from '../quantities.ts';
import {
  booleanResult,
  kindOf,
  type Nodes,
  numberNode,
  single,
  stringResult,
  systemNode,
  systemTypeOf,
  wrongType,
} from '../values.ts';
import { type FunctionDefinition, type FunctionTable, ONE, OPTIONAL } from './function-definition.ts';

const BOUNDARY_PLACES = 8;

const CONVERSIONS: Record<string, (node: FhirNode) => Nodes> = {
  String(node) {
    const kind = kindOf(node);
    if (kind === 'object') return NO_NODES;
    return stringResult(kind === 'quantity' ? quantityText(node) : String(node.value));
  },
  Integer: (node) => toNumber(node, 'Integer', /^[+-]?\d+$/),
  Decimal: (node) => toNumber(node, 'Decimal', kindOf(node) === 'number' ? /\d/ : /^[+-]?\d+(\.\d+)?$/),
  Boolean(node) {
    const text = kindOf(node) === 'object' ? '' : String(node.value);
    if (/^(true|t|yes|y|1|1\.0+)$/i.test(text)) return booleanResult(true);
    return booleanResult(/^(false|f|no|n|0|0\.0+)$/i.test(text) ? false : undefined);
  },
};

const LIBRARY_FUNCTIONS: [arity: readonly [number, number], names: string][] = [
  [[0, 0], 'abs ceiling exp floor ln sqrt truncate sum min max avg toLong toDate toDateTime toTime'],
  [[0, 0], 'convertsToLong convertsToDate convertsToDateTime convertsToTime convertsToQuantity'],
  [[0, 0], 'yearOf monthOf dayOf hourOf minuteOf secondOf millisecondOf timezoneOffsetOf dateOf timeOf'],
  [OPTIONAL, 'round toQuantity'],
  [ONE, 'log power encode decode escape unescape'],
];

export const VALUE_FUNCTIONS: FunctionTable = {
  ...Object.fromEntries(
    Object.entries(CONVERSIONS).flatMap(([type, convert]) => [
      [`to${type}`, onValue(convert)],
      [`convertsTo${type}`, onValue((node) => booleanResult(convert(node).length > 0))],
    ]),
  ),
  ...Object.fromEntries(
    LIBRARY_FUNCTIONS.flatMap(([arity, names]) => names.split(' ').map((name) => [name, fromLibrary(name, arity)])),
  ),
  now: { isVolatile: true, apply: () => [systemNode('DateTime', currentMoment())] },
  today: { isVolatile: true, apply: () => [systemNode('Date', currentMoment().slice(0, 10))] },
  timeOfDay: { isVolatile: true, apply: () => [systemNode('Time', currentMoment().slice(11, 23))] },
  lowBoundary: boundary('low'),
  highBoundary: boundary('high'),
  precision: onValue((node) => {
    const text = String(node.value).replace(/(?<=T.*)[Z+-].*/, '');
    const digits = kindOf(node) === 'number' ? decimalPlaces(text) : text.replaceAll(/\D/g, '').length;
    return [systemNode('Integer', digits)];
  }),
  comparable: {
    arity: ONE,
    apply(input, scope, [otherOf]) {
      const quantity = single(input);
      const other = single(otherOf(scope));
      return quantity && other ? booleanResult(compareQuantities(quantity, other) !== undefined) : NO_NODES;
    },
  },
};

function onValue(operate: (node: FhirNode) => Nodes): FunctionDefinition {
  return {
    apply(input) {
      const node = single(input);
      return node?.value === undefined ? NO_NODES : operate(node);
    },
  };
}

function fromLibrary(name: string, arity: readonly [number, number]): FunctionDefinition {
  return {
    arity,
    apply(input, scope, args, count) {
      if (input.length === 0 && name !== 'sum') return NO_NODES;
      scope.run.spend(100);
      const operands = [input, ...args.slice(0, count).map((argument) => argument(scope))];
      return scope.run.services.library.apply(
        operands,
        ([subject, ...others]) => `${subject}.${name}(${others.join()})`,
      );
    },
  };
}

function toNumber(node: FhirNode, type: string, form: RegExp): Nodes {
  const kind = kindOf(node);
  if (kind === 'boolean') return [systemNode(type, Number(node.value))];
  const text = kind === 'number' || kind === 'string' ? String(node.value) : '';
  return form.test(text) ? [numberNode(type, text)] : NO_NODES;
}

function boundary(side: 'low' | 'high'): FunctionDefinition {
  const toPrecision = fromLibrary(`${side}Boundary`, ONE);
  const widest = onValue((node) => {
    const kind = kindOf(node);
    if (kind === 'number') return [numberBoundary(String(node.value), side)];
    if (kind === 'quantity') {
      const { amount } = quantityOf(node);
      if (amount === undefined) return NO_NODES;
      return [systemNode('Quantity', { ...propertiesOf(node), value: numberBoundary(String(amount), side).value })];
    }
    if (kind !== 'date' && kind !== 'time') throw wrongType('a number, a quantity, a date or a time', node);
    const type = systemTypeOf(node.type) ?? 'DateTime';
    const text = momentBoundary(String(node.value), type, side);
    return text === undefined ? NO_NODES : [systemNode(type, text)];
  });
  return {
    arity: OPTIONAL,
    apply: (input, scope, args, count) => (count === 0 ? widest : toPrecision).apply(input, scope, args, count),
  };
}

function numberBoundary(text: string, side: 'low' | 'high'): FhirNode {
  const places = decimalPlaces(text);
  const margin = (side === 'low' ? -0.5 : 0.5) * 10 ** -places;
  return numberNode('Decimal', (Number(text) + margin).toFixed(Math.min(100, Math.max(BOUNDARY_PLACES, places + 1))));
}

function decimalPlaces(text: string): number {
  const [, fraction = '', exponent = '0'] = /^[^.e]*\.?(\d*)(?:e(.+))?$/i.exec(text) ?? [];
  return fraction.length - Number(exponent);
}
