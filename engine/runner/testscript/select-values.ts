import { runInNewContext } from 'node:vm';
import { DOMParser } from '@xmldom/xmldom';
import { type JSONValue, query } from 'json-p3';
import xpath, { type XPathNodeSet } from 'xpath';
import { LIMITS } from '../../base/limits.ts';
import { codeOf, messageOf } from '../../base/workbench-error.ts';
import { Decimal, type Resource } from '../../fhir/json-value.ts';
import { serializeResource } from '../../fhir/serialize-resource.ts';
import { FHIR_NAMESPACE, XHTML_NAMESPACE } from '../../fhir/xml/xml-tree.ts';
import type { Selector } from '../../suites/testscript/script.ts';
import type { Validator } from '../../validation/validator.ts';
import { headerOf, type Message } from './message.ts';
import { scriptFault } from './script-fault.ts';

type Tools = Pick<Validator, 'fhirpath' | 'model'>;

const NAMESPACES = { fhir: FHIR_NAMESPACE, f: FHIR_NAMESPACE, xhtml: XHTML_NAMESPACE, h: XHTML_NAMESPACE };

function textOf(value: unknown): string {
  return typeof value === 'object' && !(value instanceof Decimal) ? JSON.stringify(value) : String(value);
}

/** TestScript has one element for both languages, and scripts often leave out JSONPath's `$`. */
function isJsonPath(path: string): boolean {
  const bare = path.replace(/'[^']*'|"[^"]*"/g, '');
  return (
    /^(\$|\.[\w[]|\.\.\w)/.test(bare) || bare.includes('[?') || /^\w+(\[[\d*]+\])*(\.\w+(\[[\d*]+\])*)+$/.test(bare)
  );
}

function byJsonPath(path: string, resource: Resource): string[] {
  const rooted = path.startsWith('$') ? path : `$${/^[.[]/.test(path) ? '' : '.'}${path}`;
  return query(rooted, JSON.parse(JSON.stringify(resource)) as JSONValue)
    .values()
    .map(textOf);
}

/** Names need no prefix, and an element stands for its `value` attribute, as published scripts assume. */
function byXPath(path: string, xml: string): string[] {
  const node = new DOMParser().parseFromString(xml, 'text/xml') as unknown as Node;
  const result = xpath.parse(path).evaluate({ node, namespaces: NAMESPACES, allowAnyNamespaceForNoPrefix: true });
  if (!('toArray' in result)) return [result.stringValue()];
  return (result as XPathNodeSet).toArray().map((found) => {
    if (found.nodeType !== found.ELEMENT_NODE) return found.nodeValue ?? '';
    return (found as Element).getAttribute('value') ?? (found.textContent?.trim() || `<${found.nodeName}>`);
  });
}

function byPath(path: string, { body, parsed }: Message, resource: Resource, { model }: Tools): string[] {
  // On a Bundle, scripts write `Patient/id` for the Patient in it.
  const inBundle = resource.resourceType === 'Bundle' && /^(\w+:)?(?!Bundle\b)[A-Z]\w+[/[]/.test(path) ? '//' : '';
  const select = (): string[] =>
    isJsonPath(path)
      ? byJsonPath(path, resource)
      : byXPath(inBundle + path, parsed?.format === 'xml' ? body : serializeResource(resource, 'xml', model));
  try {
    // Only for its time limit: both languages can state a search that never ends.
    return runInNewContext('select()', { select }, { timeout: LIMITS.expressionMilliseconds }) as string[];
  } catch (error) {
    const reason = codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? 'it takes too long' : messageOf(error);
    throw scriptFault(`The path ${path} cannot be evaluated: ${reason}`);
  }
}

function byExpression(expression: string, resource: Resource, { fhirpath }: Tools): string[] {
  const evaluation = fhirpath.evaluate(expression, resource);
  if (!evaluation.ok) throw scriptFault(`The expression ${expression} cannot be evaluated: ${evaluation.reason}`);
  return evaluation.nodes.map(({ value, sibling }) => textOf(value ?? sibling));
}

/** As text. A path or an expression finds nothing in a message that holds no resource. */
export function selectValues({ expression, path, headerField }: Selector, message: Message, tools: Tools): string[] {
  const { resource } = message;
  if (headerField) return [headerOf(message, headerField) ?? []].flat();
  if (!resource) return [];
  if (expression) return byExpression(expression, resource, tools);
  return path ? byPath(path.trim(), message, resource, tools) : [];
}
