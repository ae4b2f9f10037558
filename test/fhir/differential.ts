import fhirpath from 'fhirpath';
import r4 from 'fhirpath/fhir-context/r4';
import r5 from 'fhirpath/fhir-context/r5';
import { enclosingResource, containerOf, locationOf, resourceNode } from '../../engine/fhir/fhir-node.ts';
import { FhirPathEngine } from '../../engine/fhir/fhirpath/fhirpath-engine.ts';
import { correctedExpression } from '../../engine/fhir/fhirpath/invariant-corrections.ts';
import { isObject } from '../../engine/fhir/json-value.ts';
import { walkResource } from '../../engine/fhir/walk-resource.ts';
import { coreDefinitions } from '../../engine/guides/core/core-definitions.ts';

/** The library fetches for resolve(), and is wrong about narratives. Those have tests of their own. */
const NOT_COMPARABLE = /resolve\(|memberOf\(|htmlChecks\(/;

/** Evaluates core invariants and search expressions with both the engine and the `fhirpath` library. */
export function comparer(version: '4.0' | '5.0') {
  const definitions = coreDefinitions(version);
  const engine = new FhirPathEngine(definitions.model);
  const compiled = new Map();
  const constraints = new Map();
  const tally = { compared: 0, libraryFailed: 0, differences: [], notTrue: [], expressions: new Set() };

  function compare(expression, node, where) {
    if (NOT_COMPARABLE.test(expression) || !isObject(node.value)) return;
    const resource = enclosingResource(node);
    const key = `${node.typePath} ${expression}`;
    let expected;
    try {
      const model = version === '4.0' ? r4 : r5;
      if (!compiled.has(key))
        compiled.set(key, fhirpath.compile({ base: node.typePath, expression }, model, { traceFn() {} }));
      expected = compiled.get(key)(node.value, { resource: resource.value, rootResource: containerOf(resource).value });
    } catch {
      tally.libraryFailed++;
      return;
    }
    const evaluation = engine.evaluate(expression, node);
    const actual = evaluation.ok ? evaluation.nodes.flatMap(({ value }) => value ?? []) : evaluation.reason;
    tally.compared++;
    tally.expressions.add(expression);
    if (JSON.stringify(actual) !== JSON.stringify(expected))
      tally.differences.push({ where, expression, actual, expected });
  }

  function constraintsAt(path) {
    if (!constraints.has(path)) {
      const elements = definitions.structure(path.split('.')[0])?.snapshot.element ?? [];
      constraints.set(path, elements.find((element) => element.path.replace('[x]', '') === path)?.constraint ?? []);
    }
    return constraints.get(path);
  }

  function invariantsOf(node) {
    const element = node.parent && definitions.model.childrenOf(node.parent.typePath).get(node.name);
    const own =
      element && element.type !== 'Resource' ? constraintsAt(`${node.parent.typePath}.${element.baseName}`) : [];
    return new Map([...constraintsAt(node.typePath), ...own].map((each) => [each.key, each])).values();
  }

  function add({ file, text }) {
    const resource = JSON.parse(text);
    walkResource(resource, definitions.model, (node) => {
      for (const { key, expression, severity } of invariantsOf(node).filter((each) => each.expression)) {
        const corrected = correctedExpression(key, expression);
        compare(corrected, node, `${file} ${locationOf(node)} ${key}`);
        const truth = engine.test(corrected, node);
        if (truth.outcome !== 'true' && severity === 'error') tally.notTrue.push({ file, key, ...truth });
      }
    });
    for (const { expression, code } of definitions.searchParameters(resource.resourceType)) {
      if (expression) compare(expression, resourceNode(resource), `${file} ?${code}`);
    }
  }
  return { add, tally };
}
