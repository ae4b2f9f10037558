import { FormatError } from '../format-error.ts';
import { parseXmlTree, XHTML_NAMESPACE, type XmlElement } from '../xml/xml-tree.ts';
import type { FhirNode } from '../fhir-node.ts';
import { allowsAttribute, ELEMENTS, NOT_IN_PARAGRAPH } from './html-subset.ts';
import { emptyNarrative, noteAttribute, type Narrative } from './narrative.ts';
import { readPlainNarrative } from './plain-narrative.ts';

export function readNarrative({ value }: FhirNode): Narrative {
  const text = typeof value === 'string' ? value : '';
  return readPlainNarrative(text) ?? parseNarrative(text);
}

export function narrativeTree(text: string): XmlElement | FormatError {
  try {
    return parseXmlTree(text).root;
  } catch (error) {
    if (error instanceof FormatError) return error;
    throw error;
  }
}

export function parseNarrative(text: string): Narrative {
  const narrative = emptyNarrative();
  const root = narrativeTree(text);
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
