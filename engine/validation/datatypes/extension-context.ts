import type { JsonObject } from '../../fhir/json-value.ts';
import { CORE_STRUCTURE_BASE, splitCanonical } from '../../guides/canonical.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import { itemOf, type Item } from '../instance/item.ts';
import { asText } from '../instance/scalars.ts';
import { evaluate, evaluationOptions } from '../invariants/evaluate.ts';
import { extensionsAt, valuesAt } from '../profile/element-extensions.ts';
import type { Report } from '../report.ts';
import { isA, type Session } from '../session.ts';

/** Patterns that resources follow without deriving from them. */
const INTERFACES = new Set(['CanonicalResource', 'MetadataResource']);

/** Where HL7's own definitions and guides use an extension beyond its stated contexts. */
const UNDECLARED_CONTEXTS = new Map(
  Object.entries({
    regex: ['ElementDefinition.type'],
    'capabilitystatement-expectation': [
      'CapabilityStatement.instantiates',
      ...['multipleOr', 'multipleAnd', 'comparator', 'modifier', 'chain'].map((name) => `SearchParameter.${name}`),
    ],
  }).map(([name, paths]) => [CORE_STRUCTURE_BASE + name, paths.map((expression) => ({ type: 'element', expression }))]),
);

export function checkContext(extension: Item, definition: StructureDefinition, session: Session, report: Report): void {
  const host = extension.parent;
  const stated = (definition.context ?? []).filter((context) => isForRelease(context, session));
  const contexts = [...stated, ...(UNDECLARED_CONTEXTS.get(definition.url) ?? [])];
  if (host === undefined) return;
  const answers = contexts.map(({ type, expression }) => {
    if (typeof expression !== 'string') return undefined;
    if (type === 'element') return isElement(host, expression, session);
    return type === 'extension' ? isInExtension(host, expression) : isSelected(host, expression, session);
  });
  if (definition.context?.length && !answers.includes(true)) {
    const expected = contexts.map(({ expression }) => expression).join(', ') || 'elements of other releases';
    if (answers.includes(undefined))
      report.unchecked(extension, `whether ${definition.url} may be used here (${expected}).`);
    else
      report.error(
        extension,
        'extension',
        `Expected ${definition.url} only on ${expected}, got it on ${pathOf(host)}.`,
      );
    return;
  }
  for (const expression of definition.contextInvariant ?? []) {
    const verdict = evaluate(expression, host, session, { extension });
    if (verdict.outcome === 'unchecked') {
      report.unchecked(extension, `the context invariant of ${definition.url}. ${verdict.reason}`);
    } else if (verdict.outcome !== 'true') {
      report.error(
        extension,
        'extension',
        `Expected ${definition.url} only where ${expression} holds, and here it does not.`,
      );
    }
  }
}

/** A definition that serves several releases may limit a context to some of them. */
function isForRelease(context: JsonObject, { model }: Session): boolean {
  return extensionsAt(context, `${CORE_STRUCTURE_BASE}version-specific-use`).every((range) => {
    const [start = 0, end = Infinity] = ['startFhirVersion', 'endFhirVersion'].map((name) =>
      valuesAt(range, name)
        .map((version) => Number.parseFloat(asText(version)))
        .at(0),
    );
    return start <= Number(model.fhirVersion) && Number(model.fhirVersion) <= end;
  });
}

function pathOf(item: Item): string {
  return item.kind === 'resource' || !item.parent ? item.type : `${pathOf(item.parent)}.${item.baseName}`;
}

function isElement(item: Item, expression: string, session: Session): boolean {
  const path = expression.slice(expression.indexOf('#') + 1).replace(/:[^.]*|\[x\]/g, '');
  return path === 'Element' || path === 'Any' || path === '*' || isAtPath(item, path, session);
}

/** Works back from the item: the path may start at any type that the item lies within. */
function isAtPath(item: Item, path: string, session: Session): boolean {
  if (item.typePath === path) return true;
  const dot = path.lastIndexOf('.');
  if (dot < 0) {
    if (INTERFACES.has(path))
      return item.kind === 'resource' && session.model.childrenOf(item.type)?.has('url') === true;
    return (
      isA(session, item.type, path) || (path === 'DataType' && item.kind !== 'resource' && item.type === item.typePath)
    );
  }
  const name = path.slice(dot + 1);
  return (
    (item.baseName === name || item.name === name) &&
    item.parent !== undefined &&
    isAtPath(item.parent, path.slice(0, dot), session)
  );
}

/** On the extension itself, on its value, or on the sub-extension that `#name` picks. */
function isInExtension(host: Item, expression: string): boolean {
  const [canonical = '', part] = expression.split('#');
  let extension: Item | undefined = host.type === 'Extension' ? host : host.parent;
  if (part !== undefined) extension = extension?.textOf('url') === part ? extension.parent : undefined;
  while (extension?.type === 'Extension') {
    if (extension.textOf('url') === splitCanonical(canonical).url) return true;
    extension = extension.parent;
  }
  return false;
}

function isSelected(host: Item, expression: string, session: Session): boolean | undefined {
  const selections = session.memo(host.resource, noSelections);
  if (!selections.has(expression)) {
    const result = session.budget.spend(expression, (milliseconds) =>
      session.fhirpath.evaluate(expression, host.resource, { ...evaluationOptions(session), milliseconds }),
    );
    selections.set(expression, result?.ok ? new Set(result.nodes.map(itemOf)) : undefined);
  }
  return selections.get(expression)?.has(host);
}

/** What each context expression selects in a resource. Undefined where it could not be evaluated. */
function noSelections(): Map<string, Set<Item | undefined> | undefined> {
  return new Map();
}
