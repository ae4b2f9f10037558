import { childNodes, type FhirNode } from '../../../fhir/fhir-node.ts';
import type { Expression } from '../../../fhir/fhirpath/syntax-tree.ts';
import { isObject } from '../../../fhir/json-value.ts';
import type { TypeModel } from '../../../fhir/type-model.ts';

interface PathStep {
  /** A JSON name, or a choice without its type. */
  name: string;
  /** From `where(system = 'phone')`. An extension's URL is kept here too. */
  having?: { name: string; value: string };
}

/** One of the places in a resource where a search parameter looks. */
export interface ElementPath {
  steps: PathStep[];
  /** From `where(resolve() is Patient)`. */
  targetType?: string;
}

function withLastStep(path: ElementPath, change: (step: PathStep) => PathStep): ElementPath {
  const last = path.steps.at(-1);
  return last ? { ...path, steps: path.steps.with(-1, change(last)) } : path;
}

function filtered(path: ElementPath, condition: Expression | undefined): ElementPath {
  if (condition?.kind === 'type') return { ...path, targetType: condition.type };
  if (condition?.kind !== 'binary' || condition.operator !== '=') return path;
  const { left, right } = condition;
  if (left.kind !== 'member' || left.input || right.kind !== 'literal') return path;
  return withLastStep(path, (step) => ({ ...step, having: { name: left.name, value: right.text } }));
}

/** A best guess at where to put data. Whether the parameter then finds it is checked by evaluating the expression. */
export function elementPathsOf(
  expression: Expression | undefined,
  type: string,
  from: ElementPath = { steps: [] },
): ElementPath[] {
  if (!expression || expression.kind === 'this') return [from];
  if (expression.kind === 'binary') {
    return [expression.left, expression.right].flatMap((side) => elementPathsOf(side, type, from));
  }
  if (expression.kind === 'member' && !expression.input && /^[A-Z]/.test(expression.name)) {
    return [type, 'Resource', 'DomainResource'].includes(expression.name) ? [from] : [];
  }
  const extended = (path: ElementPath, step: PathStep): ElementPath[] => [{ ...path, steps: [...path.steps, step] }];
  const inputs = (input: Expression | undefined): ElementPath[] => elementPathsOf(input, type, from);
  switch (expression.kind) {
    case 'member':
      return inputs(expression.input).flatMap((path) => extended(path, { name: expression.name }));
    case 'indexer':
      return inputs(expression.input);
    case 'type': {
      const suffix = expression.type.replace(/^FHIR\./, '').replace(/^./, (first) => first.toUpperCase());
      const typed = (path: ElementPath): ElementPath => withLastStep(path, (step) => ({ name: step.name + suffix }));
      return inputs(expression.input).flatMap((path) => [typed(path), path]);
    }
    case 'call': {
      const [argument] = expression.args;
      return inputs(expression.input).flatMap((path) => {
        if (expression.name === 'where') return [filtered(path, argument)];
        if (expression.name === 'select') return elementPathsOf(argument, type, path);
        if (expression.name !== 'extension' || argument?.kind !== 'literal') return [path];
        return extended(path, { name: 'extension', having: { name: 'url', value: argument.text } });
      });
    }
    default:
      return [];
  }
}

/** A parameter on an extension searches the extension's value. */
function stepsOf({ steps }: ElementPath): PathStep[] {
  return steps.at(-1)?.name === 'extension' ? [...steps, { name: 'value' }] : steps;
}

function textOf(steps: PathStep[]): string {
  return steps
    .map(({ name, having }) => (name === 'extension' && having ? `extension('${having.value}')` : name))
    .join('.');
}

/** The path as `Instances` takes it. */
export function pathText(path: ElementPath): string {
  return textOf(stepsOf(path));
}

/** The values that the path's filters ask for, by path. */
export function conditionsOf({ steps }: ElementPath): Record<string, string> {
  const conditions = steps.flatMap(({ name, having }, at) =>
    having && name !== 'extension' ? [[`${textOf(steps.slice(0, at + 1))}.${having.name}`, having.value] as const] : [],
  );
  return Object.fromEntries(conditions);
}

/** The first element at the path, and the path with the type of each choice spelt out. */
export function elementAt(
  root: FhirNode,
  path: ElementPath,
  model: TypeModel,
): { node: FhirNode; text: string } | undefined {
  let found = [{ node: root, steps: [] as PathStep[] }];
  for (const step of stepsOf(path)) {
    const fits = ({ value }: FhirNode): boolean =>
      !step.having || (isObject(value) && value[step.having.name] === step.having.value);
    found = found.flatMap(({ node, steps }) =>
      childNodes(node, step.name, model)
        .filter(fits)
        .map((child) => ({ node: child, steps: [...steps, { ...step, name: child.name ?? step.name }] })),
    );
  }
  return found[0] && { node: found[0].node, text: textOf(found[0].steps) };
}
