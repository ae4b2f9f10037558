import type * as Library from 'fhirpath';
import { messageOf } from '../../base/workbench-error.ts';
import type { FhirNode } from '../fhir-node.ts';
import { lazyModule } from '../lazy-module.ts';
import { FhirPathError } from './fhirpath-error.ts';
import { quantityNode, quantityText } from './quantities.ts';
import { kindOf, type Nodes, numberNode, systemNode, systemTypeOf, wrongType } from './values.ts';

const loadLibrary = lazyModule<typeof Library>('fhirpath');

type Evaluator = (focus: object, variables: Record<string, unknown>) => unknown[];

/**
 * The `fhirpath` library does the arithmetic of decimals, dates and units, and the rarer functions of values. It is
 * slow to load, so that waits for first use. It is given copies of single values: never a resource, a pattern or a URL.
 */
export class ReferenceLibrary {
  private readonly evaluators = new Map<string, Evaluator>();

  /** `write` makes the expression to evaluate from the operands' own. */
  apply(operands: readonly Nodes[], write: (operands: string[]) => string): Nodes {
    const library = loadLibrary();
    const variables: Record<string, unknown> = {};
    const withDate = operands.some((nodes) => nodes.some((node) => ['date', 'time'].includes(kindOf(node))));
    let count = 0;
    const bind = (node: FhirNode): string => {
      const name = `v${count++}`;
      const kind = kindOf(node);
      if (kind === 'object') throw wrongType('a primitive value or a quantity', node);
      if (kind === 'number' && typeof node.value !== 'string') {
        variables[name] = library.FP_Decimal.getDecimal(String(node.value));
        return `%${name}`;
      }
      variables[name] = kind === 'quantity' ? quantityText(node, withDate) : node.value;
      return kind === 'string' || kind === 'boolean' || kind === 'none'
        ? `%${name}`
        : `%${name}.to${systemTypeOf(node.type)}()`;
    };
    const expression = write(operands.map((nodes) => collectionText(nodes.map(bind))));
    try {
      let evaluate = this.evaluators.get(expression);
      if (!evaluate) {
        evaluate = library.compile(expression, undefined, {
          resolveInternalTypes: false,
          preciseMath: true,
        }) as Evaluator;
        this.evaluators.set(expression, evaluate);
      }
      const results = evaluate({}, variables).filter((result) => result !== null && result !== undefined);
      return results.map((result) => resultNode(result, library.types([result]).join().replace('System.', '')));
    } catch (error) {
      throw new FhirPathError(`${messageOf(error).replace(/\.$/, '')}.`);
    }
  }
}

function collectionText([first = '{}', ...others]: string[]): string {
  return first + others.map((other) => `.combine(${other})`).join('');
}

function resultNode(result: unknown, type: string): FhirNode {
  if (typeof result === 'boolean') return systemNode('Boolean', result);
  const text = String(result);
  if (type === 'Integer' || type === 'Decimal' || type === 'Long') return numberNode(type, text);
  if (type !== 'Quantity') return systemNode(type, type === 'Time' ? text.replace(/^T/, '') : text);
  const [, amount = '', quote, unit = ''] = /^(\S+) (')?(.*?)'?$/.exec(text) ?? [];
  return quantityNode(amount, unit, !quote);
}
