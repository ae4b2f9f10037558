import { FULL_VERSIONS } from '../../fhir/versions.ts';
import { CORE_STRUCTURE_BASE, splitCanonical } from '../../guides/canonical.ts';
import type { StructureDefinition } from '../../guides/conformance-types.ts';
import { extensionUrlOf } from '../conformance/discriminator-path.ts';
import type { Item } from '../instance/item.ts';
import { checkTextLink } from '../narrative/text-links.ts';
import type { ProfileNode } from '../profile/profile-node.ts';
import { quote, Report } from '../report.ts';
import type { Session } from '../session.ts';
import { checkCrossVersionUrl } from './cross-version.ts';
import { checkContext } from './extension-context.ts';
import { isAbsoluteUri } from './uris.ts';

/** HL7's own packages use these, but none defines them. */
const UNPUBLISHED = new Set([
  'structuredefinition-implements',
  'questionnaire-allowedResource',
  'implementationguide-page',
]);

/** Holds an extension to its own definition, whether or not a profile mentions it. */
export function checkExtension(item: Item, session: Session, report: Report): void {
  if ((item.child('value') === undefined) === (item.child('extension') === undefined)) {
    const got = item.child('value') ? 'both' : 'neither';
    report.error(item, 'invariant', `Expected either a value or nested extensions, got ${got} (ext-1).`);
  }
  const stated = item.textOf('url');
  if (!stated) return;
  if (!isAbsoluteUri(stated)) {
    if (item.parent?.type !== 'Extension')
      report.error(item, 'extension', `Expected an absolute URL for the extension, got ${quote(stated)}.`);
    return;
  }
  const { url } = splitCanonical(stated);
  if (url !== stated) report.error(item, 'extension', `Expected the extension's URL without a version, got ${stated}.`);
  checkTextLink(item, url, session, report);
  const definition = session.definitions.structure(url);
  if (definition === undefined) {
    reportUnknown(item, url, report);
  } else if (definition.type !== 'Extension') {
    report.error(
      item,
      'extension',
      `Expected the URL of an extension, got that of a ${definition.type} definition: ${url}.`,
    );
  } else {
    const isApplied = report.definedExtensions?.has(item) === true;
    const latest = judge(item, definition, isApplied, session);
    // HL7 has revised some extensions since the release, and what the release allowed stays valid.
    const released =
      latest.firstError && session.definitions.structure(`${url}|${FULL_VERSIONS[session.model.fhirVersion]}`);
    const earlier = released && released !== definition ? judge(item, released, isApplied, session) : undefined;
    report.adopt(earlier && !earlier.firstError ? earlier : latest);
  }
}

function reportUnknown(item: Item, url: string, report: Report): void {
  checkCrossVersionUrl(item, url, report);
  if (report.definedExtensions?.has(item)) return;
  if (url.startsWith(CORE_STRUCTURE_BASE) && !UNPUBLISHED.has(url.slice(CORE_STRUCTURE_BASE.length))) {
    report.error(item, 'extension', `Expected an extension that HL7 defines, got ${url}.`);
  } else {
    report.unchecked(
      item,
      `the ${item.baseName === 'modifierExtension' ? 'modifier ' : ''}extension ${url}, whose definition is not available.`,
    );
  }
}

function judge(item: Item, definition: StructureDefinition, isApplied: boolean, session: Session): Report {
  const report = new Report();
  const root = session.profiles.compile(definition);
  if (!isApplied) session.conform(item, root, report);
  checkContext(item, definition, session, report);
  const place = root.element.isModifier === true ? 'modifierExtension' : 'extension';
  if (place !== item.baseName)
    report.error(item, 'extension', `Expected ${definition.url} in ${place}, got it in ${item.baseName}.`);

  const peers =
    item.parent && item.index && root.max < Infinity
      ? session.memo(item.parent, extensionsByUrl).get(definition.url)
      : undefined;
  if (peers?.[root.max] === item)
    report.warning(item, 'extension', `Expected at most ${root.max} of ${definition.url} here, got ${peers.length}.`);

  checkParts(item, root, report);
  return report;
}

/** A part with a bare name means nothing unless the definition has it, at whatever depth. */
function checkParts(item: Item, node: ProfileNode, report: Report): void {
  const parts = node.layout.byName.get('extension');
  for (const part of parts?.max === 0 ? [] : item.all('extension')) {
    const name = part.textOf('url');
    if (!name || isAbsoluteUri(name)) continue;
    const defined = parts?.slices.find((slice) => extensionUrlOf(slice) === name);
    if (defined) checkParts(part, defined, report);
    else report.error(part, 'extension', `Expected a part that ${node.structure.url} defines, got ${quote(name)}.`);
  }
}

function extensionsByUrl(host: Item): Map<string | undefined, Item[]> {
  return Map.groupBy(
    host.children.filter(({ type }) => type === 'Extension'),
    (extension) => extension.textOf('url'),
  );
}
