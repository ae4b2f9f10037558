import { LIMITS } from '../../base/limits.ts';
import { FormatError } from '../format-error.ts';
import { type JsonObject, type JsonValue, numberFrom, type Resource } from '../json-value.ts';
import type { FormatProblem, ParsedResource, Position } from '../parsed-resource.ts';
import { addSource, offsetOf, type SourceMap } from '../source-map.ts';
import { positionFinder } from '../text-positions.ts';
import type { ModelElement, TypeModel } from '../type-model.ts';
import type { FhirVersion } from '../versions.ts';
import { isNarrative, xhtmlText } from './xml-text.ts';
import { attributeOf, childElements, FHIR_NAMESPACE, parseXmlTree, XHTML_NAMESPACE } from './xml-tree.ts';
import type { XmlElement } from './xml-tree.ts';

const SCHEMA_INSTANCE_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';
const WEB_PAGE = /^\s*(<\?xml[^>]*>\s*)?<(!doctype\s+)?html[\s>]/i;
const NUMERIC_TYPES = new Set(['decimal', 'integer', 'positiveInt', 'unsignedInt']);
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** One occurrence of an element, in the two halves that JSON gives a primitive. */
interface Occurrence {
  value: JsonValue;
  sibling: JsonValue;
}

/** Reads FHIR XML into its JSON form. What that form cannot hold is listed among the problems. */
export function parseXmlResource(text: string, model: TypeModel): ParsedResource {
  if (WEB_PAGE.test(text.slice(0, 500))) {
    throw new FormatError('This is a web page, not FHIR XML', 'Supply the resource itself.', { line: 1, column: 1 });
  }
  const { root, version } = parseXmlTree(text);
  const reader = new XmlResourceReader(text, model);
  if (root.namespace !== FHIR_NAMESPACE) {
    const position = reader.positionAt(root.start);
    const reason = `The XML is not a FHIR resource: <${root.name}> is not in the FHIR namespace`;
    throw new FormatError(reason, `Give the root element xmlns="${FHIR_NAMESPACE}".`, position);
  }
  if (version !== undefined && version !== '1.0') reader.report(root, `FHIR uses XML 1.0, not XML ${version}`);
  const sources = { offset: root.start };
  return {
    resource: reader.readResource(root, sources),
    format: 'xml',
    problems: reader.problems.sort((a, b) => a.line - b.line || a.column - b.column),
    positionOf: (path) => reader.positionAt(offsetOf(sources, path)),
  };
}

class XmlResourceReader {
  readonly problems: FormatProblem[] = [];
  readonly positionAt: (offset: number) => Position;
  private readonly text: string;
  private readonly model: TypeModel;
  private readonly ranks = new Map<string, Map<string, number>>();

  constructor(text: string, model: TypeModel) {
    this.text = text;
    this.model = model;
    this.positionAt = positionFinder(text);
  }

  report(element: XmlElement, message: string): void {
    if (this.problems.length >= LIMITS.formatProblems) return;
    this.problems.push({ severity: 'error', message, ...this.positionAt(element.start) });
  }

  readResource(element: XmlElement, sources: SourceMap): Resource {
    const resource = { resourceType: element.name };
    if (this.model.resourceTypes.has(element.name)) this.readContent(element, element.name, resource, sources);
    else this.report(element, `<${element.name}> is not a resource type of this FHIR release`);
    return resource;
  }

  private readContent(element: XmlElement, typePath: string, into: JsonObject, sources: SourceMap): void {
    const definitions = this.model.childrenOf(typePath);
    for (const { name, namespace, value } of element.attributes) {
      if (namespace === SCHEMA_INSTANCE_NAMESPACE && name.endsWith(':schemaLocation')) continue;
      if (name === 'value' && this.model.isPrimitive(typePath)) continue;
      if (definitions?.get(name)?.isXmlAttribute) into[name] = value;
      else this.report(element, `<${element.name}> cannot have the attribute "${name}"`);
    }
    this.refuseText(element);
    for (const [definition, group] of this.groupChildren(element, typePath)) {
      this.readProperty(definition, group, into, sources);
    }
  }

  private groupChildren(parent: XmlElement, typePath: string): Map<ModelElement, XmlElement[]> {
    const groups = new Map<ModelElement, XmlElement[]>();
    let latest = { rank: -1, name: '' };
    for (const child of childElements(parent)) {
      const definition = this.definitionOf(child, typePath);
      if (!definition) continue;
      const rank = this.ranksIn(typePath).get(definition.baseName) ?? 0;
      if (rank >= latest.rank) latest = { rank, name: child.name };
      else this.report(child, `<${child.name}> is out of order: it must come before <${latest.name}>`);
      const group = groups.get(definition);
      if (!group) groups.set(definition, [child]);
      else if (definition.repeats) group.push(child);
      else this.report(child, `<${child.name}> may appear only once in <${parent.name}>`);
    }
    return groups;
  }

  private definitionOf(element: XmlElement, typePath: string): ModelElement | undefined {
    const definition = this.model.childrenOf(typePath)?.get(element.name);
    const namespace = definition?.type === 'xhtml' ? XHTML_NAMESPACE : FHIR_NAMESPACE;
    if (!definition) this.report(element, `Unknown element <${element.name}> in ${typePath}`);
    else if (definition.isXmlAttribute) this.report(element, `"${element.name}" must be an attribute, not an element`);
    else if (element.namespace === namespace) return definition;
    else this.report(element, `<${element.name}> must be in the namespace ${namespace}`);
    return undefined;
  }

  private ranksIn(typePath: string): Map<string, number> {
    let ranks = this.ranks.get(typePath);
    if (!ranks) {
      ranks = new Map(
        this.model
          .childrenOf(typePath)
          ?.values()
          .map(({ baseName }, rank) => [baseName, rank]),
      );
      this.ranks.set(typePath, ranks);
    }
    return ranks;
  }

  private readProperty(definition: ModelElement, group: XmlElement[], into: JsonObject, parent: SourceMap): void {
    const { name, repeats } = definition;
    const sources = addSource(parent, name, group[0]?.start ?? parent.offset);
    const occurrences: Occurrence[] = [];
    for (const element of group) {
      const own = repeats ? addSource(sources, occurrences.length, element.start) : sources;
      const occurrence = this.readOccurrence(element, definition, own);
      if (occurrence.value !== null || occurrence.sibling !== null) occurrences.push(occurrence);
    }
    for (const [key, half] of [
      [name, 'value'],
      [`_${name}`, 'sibling'],
    ] as const) {
      const items = occurrences.map((occurrence) => occurrence[half]);
      if (items.some((item) => item !== null)) into[key] = repeats ? items : items[0];
    }
  }

  private readOccurrence(element: XmlElement, { type, typePath }: ModelElement, sources: SourceMap): Occurrence {
    if (isNarrative(element)) return { value: xhtmlText(element, this.text), sibling: null };
    if (type === 'Resource') return { value: this.readNestedResource(element, sources), sibling: null };
    const content: JsonObject = {};
    this.readContent(element, typePath, content, sources);
    if (!this.model.isPrimitive(type)) return { value: content, sibling: null };

    const written = attributeOf(element, 'value');
    const hasContent = Object.keys(content).length > 0;
    if (written === undefined && !hasContent) this.report(element, `<${element.name}> has no value and no extension`);
    return {
      value: written === undefined ? null : primitiveFrom(written, type, this.model.fhirVersion),
      sibling: hasContent ? content : null,
    };
  }

  private readNestedResource(wrapper: XmlElement, sources: SourceMap): Resource | null {
    const [resource, extra] = childElements(wrapper);
    this.refuseText(wrapper);
    for (const { name } of wrapper.attributes)
      this.report(wrapper, `<${wrapper.name}> cannot have the attribute "${name}"`);
    if (!resource || extra) this.report(extra ?? wrapper, `<${wrapper.name}> must hold exactly one resource`);
    if (!resource) return null;
    if (resource.namespace !== FHIR_NAMESPACE) {
      this.report(resource, `<${resource.name}> must be in the namespace ${FHIR_NAMESPACE}`);
    }
    return this.readResource(resource, sources);
  }

  private refuseText(element: XmlElement): void {
    if (!element.children.some((child) => typeof child === 'string' && /[^ \t\r\n]/.test(child))) return;
    this.report(element, `<${element.name}> cannot hold text: a value goes in the "value" attribute`);
  }
}

/** A value that is not of its type stays a string, for the validator to report. */
function primitiveFrom(written: string, type: string, version: FhirVersion): JsonValue {
  if (type === 'boolean' && (written === 'true' || written === 'false')) return written === 'true';
  if (type === 'integer' && version === '5.0' && /^\+[1-9]\d*$/.test(written)) return numberFrom(written.slice(1));
  return NUMERIC_TYPES.has(type) && JSON_NUMBER.test(written) ? numberFrom(written) : written;
}
