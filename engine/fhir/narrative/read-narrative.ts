import { FormatError, NotReadError } from '../format-error.ts';
import { parseXmlTree, XHTML_NAMESPACE, type XmlElement } from '../xml/xml-tree.ts';
import type { FhirNode } from '../fhir-node.ts';
import { allowsAttribute, ELEMENTS, NOT_IN_PARAGRAPH } from './html-subset.ts';

/** What validation needs to know of one XHTML `div`. */
export interface Narrative {
  /** Why it is not an XHTML `div`, each as a full message. */
  faults: string[];
  /** The elements and attributes that a narrative may not have. */
  forbidden: string[];
  hasContent: boolean;
  /** The limit that kept it from being read. */
  unread?: string;
  /** Each `id`, and each `name` of an `a`. */
  anchors: string[];
  links: { url: string; isImage: boolean }[];
}

export function narrativeTree(text: string): XmlElement | FormatError {
  try {
    return parseXmlTree(text).root;
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
}

export function readNarrative({ value }: FhirNode): Narrative {
  const narrative: Narrative = { faults: [], forbidden: [], hasContent: false, anchors: [], links: [] };
  const root = narrativeTree(typeof value === 'string' ? value : '');
  if (root instanceof NotReadError) return { ...narrative, hasContent: true, unread: root.problem };
  if (root instanceof FormatError) {
    return { ...narrative, hasContent: true, faults: [`Expected well-formed XHTML. ${root.problem}`] };
  }
  if (root.name !== 'div') narrative.faults.push(`Expected a <div> at the root of the narrative, got <${root.name}>.`);
  visit(root, false, narrative);
  return narrative;
}

function visit(element: XmlElement, isInParagraph: boolean, narrative: Narrative): void {
  const { name, namespace } = element;
  if (namespace !== XHTML_NAMESPACE && narrative.faults.length === 0) {
    narrative.faults.push(
      `Expected <${name}> in the namespace ${XHTML_NAMESPACE}, got ${namespace || 'no namespace'}.`,
    );
  }
  if (!ELEMENTS.has(name)) narrative.forbidden.push(`the element <${name}>`);
  if (isInParagraph && NOT_IN_PARAGRAPH.has(name))
    narrative.faults.push(`Expected only inline content in a <p>, got <${name}>.`);
  if (name === 'img') narrative.hasContent = true;
  for (const { name: attribute, value } of element.attributes) {
    if (allowsAttribute(name, attribute)) noteAttribute(narrative, attribute, value);
    else narrative.forbidden.push(`the attribute "${attribute}" on <${name}>`);
  }
  for (const child of element.children) {
    if (typeof child !== 'string') visit(child, isInParagraph || name === 'p', narrative);
    else narrative.hasContent ||= /[^ \t\r\n]/.test(child);
  }
}

/** Takes note of an attribute that is allowed. */
function noteAttribute(narrative: Narrative, name: string, value: string): void {
  if (name === 'id' || name === 'name') {
    // `<a id="x" name="x">` is one anchor.
    if (name === 'id' || narrative.anchors.at(-1) !== value) narrative.anchors.push(value);
  } else if (name === 'href' || name === 'src') {
    narrative.links.push({ url: value, isImage: name === 'src' });
  }
}
