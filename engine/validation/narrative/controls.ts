import { FormatError } from '../../fhir/format-error.ts';
import { attributeOf, childElements, type XmlElement } from '../../fhir/xml/xml-tree.ts';
import type { Item } from '../instance/item.ts';
import { asText } from '../instance/scalars.ts';
import { extensionValues } from '../profile/element-extensions.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import { quote, type Report } from '../report.ts';
import { narrativeTree } from '../../fhir/narrative/read-narrative.ts';

const SOURCE_CLASSES = new Set(['boilerplate', 'generated', 'original', 'extensions', 'additional']);

/** What a profile demands of a narrative through HL7's `narrative-language-control` and `narrative-source-control`. */
export function checkNarrativeControls(text: Item, node: ProfileNode, report: Report): void {
  const languages = extensionValues(node.element, 'narrative-language-control').map(asText);
  const [sourceLevel] = extensionValues(node.element, 'narrative-source-control');
  const div = languages.length > 0 || sourceLevel !== undefined ? text.child('div') : undefined;
  const root = div?.text === undefined ? undefined : narrativeTree(div.text);
  if (root === undefined || root instanceof FormatError) return;

  const sections = childElements(root).flatMap((child) =>
    child.name === 'div' ? (attributeOf(child, 'lang') ?? attributeOf(child, 'xml:lang') ?? []) : [],
  );
  for (const control of languages) {
    const expected = languageExpectation(control, sections, text.resource.textOf('language'));
    if (expected)
      report.error(
        text,
        'business-rule',
        `Expected ${expected} in the narrative, got ${sections.join(', ') || 'none'}.`,
      );
  }
  if (sourceLevel === undefined) return;
  for (const words of unattributed(root)) {
    const message = `Expected a class that names the source (${[...SOURCE_CLASSES].join(', ')}), got none for ${quote(words)}.`;
    // The reference validator raises an error at the level "warning" too, and guides are written against it.
    report[sourceLevel === 'error' || sourceLevel === 'warning' ? 'error' : 'warning'](text, 'business-rule', message);
  }
}

function languageExpectation(control: string, sections: string[], own: string | undefined): string | undefined {
  if (control === '_no') return sections.length > 0 ? 'no language sections' : undefined;
  if (control === '_yes') return sections.length === 0 ? 'language sections' : undefined;
  const wanted = control === '_resource' ? own : control;
  const isPresent = wanted === undefined || sections.some((language) => `${language}-`.startsWith(`${wanted}-`));
  return isPresent ? undefined : `a section in the language ${wanted}`;
}

function unattributed(element: XmlElement): string[] {
  if (
    attributeOf(element, 'class')
      ?.split(/\s+/)
      .some((name) => SOURCE_CLASSES.has(name))
  )
    return [];
  return element.children.flatMap((child) => (typeof child === 'string' ? child.trim() || [] : unattributed(child)));
}
