import type { TypeModel } from '../type-model.ts';
import type { Expression } from './syntax-tree.ts';

/** The types, or paths of elements defined in place, that a collection may hold. Undefined where it could be anything. */
type Types = readonly string[] | undefined;

const KEEPS_TYPE = new Set(['where', 'first', 'last', 'tail', 'skip', 'take', 'single', 'distinct']);
const FOCUSES_ON_INPUT = new Set(['where', 'select', 'all', 'exists']);

/**
 * The steps of an expression that name no element, such as `Patient.nmae`. Evaluation finds nothing there and says
 * nothing. Only what is certain is listed: once a step's type cannot be told, the steps after it are left alone.
 */
export function unknownNames(expression: Expression, focus: readonly string[], model: TypeModel): string[] {
  const unknown = new Set<string>();

  function member(name: string, input: Types): Types {
    // An abstract type's values have the elements of whichever type they are.
    if (!input?.length || input.some((type) => isOpen(type, model))) return undefined;
    const elements = input.flatMap((type) => [...(model.childrenOf(type)?.values() ?? [])]);
    const found = elements.filter((element) => element.baseName === name || element.name === name);
    if (found.length > 0) return [...new Set(found.map(({ typePath }) => typePath))];
    if (name !== 'value' || !input.some((type) => model.isPrimitive(type))) unknown.add(`${input[0]}.${name}`);
    return undefined;
  }

  function typesOf(part: Expression, own: Types): Types {
    const input = 'input' in part && part.input ? typesOf(part.input, own) : own;
    switch (part.kind) {
      case 'this':
        return own;
      case 'member':
        return !part.input && model.childrenOf(part.name) && /^[A-Z]/.test(part.name)
          ? [part.name]
          : member(part.name, input);
      case 'type':
        return part.operator === 'is' ? undefined : [part.type.replace('FHIR.', '')];
      case 'indexer':
        return input;
      case 'call': {
        const [result] = part.args.map((arg) => typesOf(arg, FOCUSES_ON_INPUT.has(part.name) ? input : undefined));
        if (part.name === 'extension') return ['Extension'];
        if (part.name === 'select') return result;
        return KEEPS_TYPE.has(part.name) ? input : undefined;
      }
      case 'binary': {
        const [left, right] = [typesOf(part.left, own), typesOf(part.right, own)];
        return part.operator === '|' && left && right ? [...left, ...right] : undefined;
      }
      default:
        return undefined;
    }
  }

  typesOf(expression, focus);
  return [...unknown];
}

function isOpen(type: string, model: TypeModel): boolean {
  return !model.childrenOf(type) || /^(?:(?:Domain|Canonical|Metadata)?Resource|(?:Backbone)?Element)$/.test(type);
}
