import { childNodes, elementNode, type FhirNode, NO_NODES, propertiesOf } from '../../fhir-node.ts';
import { isObject, stringOf } from '../../json-value.ts';
import { readNarrative } from '../../narrative/read-narrative.ts';
import { parseReference } from '../../parse-reference.ts';
import { resolveLocally } from '../../resolve-reference.ts';
import { FhirPathError } from '../fhirpath-error.ts';
import { nodeFrom, type Run, type Scope, type Step } from '../scope.ts';
import { asString, booleanResult, type Nodes, single, systemNode, systemTypeOf } from '../values.ts';
import { type FunctionDefinition, type FunctionTable, ONE } from './function-definition.ts';

/** FHIR defines these, so an expression that uses one is not at fault, but it cannot be checked. */
const UNAVAILABLE = ['subsumes', 'subsumedBy', 'elementDefinition', 'checkModifiers', 'weight', 'ordinal'];

/** https://hl7.org/fhir/R5/fhirpath.html#functions */
export const FHIR_FUNCTIONS: FunctionTable = {
  extension: { arity: ONE, apply: (input, scope, [url]) => extensions(input, scope, url) },
  hasExtension: { arity: ONE, apply: (input, scope, [url]) => booleanResult(extensions(input, scope, url).length > 0) },
  hasValue: { apply: (input) => booleanResult(primitiveIn(input) !== undefined) },
  getValue: {
    apply(input) {
      const node = primitiveIn(input);
      return node?.value === undefined ? NO_NODES : [systemNode(systemTypeOf(node.type) ?? 'String', node.value)];
    },
  },
  type: {
    apply: (input) =>
      input.map(({ type }) => {
        const namespace = type.startsWith('System.') ? 'System' : 'FHIR';
        return systemNode('TypeInfo', { namespace, name: type.replace('System.', '') });
      }),
  },
  htmlChecks: {
    apply(input) {
      const div = primitiveIn(input);
      if (!div) return NO_NODES;
      const { faults, forbidden, hasContent } = readNarrative(div);
      return booleanResult(faults.length === 0 && forbidden.length === 0 && hasContent);
    },
  },
  resolve: { isVolatile: true, apply: (input, { run }) => input.flatMap((node) => resolve(node, run, false) ?? []) },
  memberOf: askingHook('memberOf', 'Membership of the value set'),
  conformsTo: askingHook('conformsTo', 'Conformance to the profile'),
  slice: {
    arity: [2, 2],
    isVolatile: true,
    apply(input, scope, [urlOf, nameOf]) {
      const [url, name] = [asString(urlOf(scope)), asString(nameOf(scope))];
      if (url === undefined || name === undefined) return NO_NODES;
      return input.filter((node) => {
        const answer = scope.run.options.inSlice?.(node, url, name);
        if (answer === undefined)
          throw new FhirPathError(`What is in the slice ${name} of ${url} could not be decided.`);
        return answer;
      });
    },
  },
  ...Object.fromEntries(UNAVAILABLE.map((name) => [name, unavailable(name)])),
};

/** `resolve()` where only the target's type matters, which a reference such as `Patient/1` gives away. */
export const RESOLVE_TYPE: FunctionDefinition = {
  apply: (input, { run }) => input.flatMap((node) => resolve(node, run, true) ?? []),
};

function primitiveIn(input: Nodes): FhirNode | undefined {
  const node = input[0];
  return input.length === 1 && node?.value !== undefined && !isObject(node.value) ? node : undefined;
}

function extensions(input: Nodes, scope: Scope, urlOf: Step): Nodes {
  const url = asString(urlOf(scope));
  if (url === undefined) return NO_NODES;
  scope.run.spend(input.length);
  const all = input.flatMap((node) => childNodes(node, 'extension', scope.run.services.model));
  return all.filter((extension) => propertiesOf(extension)?.url === url);
}

function resolve(node: FhirNode, run: Run, typeSuffices: boolean): FhirNode | undefined {
  const holder = node.type === 'CodeableReference' ? propertiesOf(node)?.reference : node.value;
  const reference = stringOf(isObject(holder) ? holder.reference : holder);
  const { model } = run.services;
  if (reference !== undefined) {
    const from = node.parent ? node : (run.anchor('resource') ?? node);
    const target = resolveLocally(reference, from, model) ?? run.options.resolve?.(reference, node);
    if (target) return nodeFrom(target);
  }
  const parsed = parseReference(reference ?? '');
  if (typeSuffices) {
    const type = 'type' in parsed ? parsed.type : isObject(holder) && stringOf(holder.type);
    if (type && model.resourceTypes.has(type)) return elementNode({ resourceType: type }, type);
  }
  if (parsed.kind !== 'contained') run.unresolved ??= reference ?? 'a reference without a URL';
  return undefined;
}

function askingHook(hook: 'memberOf' | 'conformsTo', question: string): FunctionDefinition {
  return {
    arity: ONE,
    isVolatile: true,
    apply(input, scope, [urlOf]) {
      const node = single(input);
      const url = asString(urlOf(scope));
      if (!node || url === undefined) return NO_NODES;
      const answer = scope.run.options[hook]?.(node, url);
      if (answer === undefined) throw new FhirPathError(`${question} ${url} could not be decided.`);
      return booleanResult(answer);
    },
  };
}

function unavailable(name: string): FunctionDefinition {
  return {
    arity: [0, Infinity],
    apply() {
      throw new FhirPathError(`The function ${name}() is not supported.`);
    },
  };
}
