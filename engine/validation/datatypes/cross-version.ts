import { fhirVersionOf, RELEASE_NAMES } from '../../fhir/versions.ts';
import { coreDefinitions } from '../../guides/core/core-definitions.ts';
import type { Item } from '../instance/item.ts';
import type { Report } from '../report.ts';

const CROSS_VERSION_URL = /^http:\/\/hl7\.org\/fhir\/(\d\.\d)\/StructureDefinition\/extension-(.+)$/;
const OTHER_RELEASES = new Set(['1.0', '1.4', '3.0', '6.0']);

/** An extension that stands for an element of another release must name one: https://hl7.org/fhir/R5/versions.html#extensions */
export function checkCrossVersionUrl(item: Item, url: string, report: Report): void {
  const [, stated, path] = CROSS_VERSION_URL.exec(url) ?? [];
  if (stated === undefined || path === undefined || OTHER_RELEASES.has(stated)) return;
  const version = fhirVersionOf(stated);
  if (version === undefined) {
    report.error(item, 'extension', `Expected the number of a FHIR release in ${url}, got ${stated}.`);
    return;
  }
  const { model } = coreDefinitions(version);
  const [type, ...names] = path.replace(/\[x\]|%5Bx%5D/gi, '').split('.');
  const found = names.reduce(
    (typePath, name) =>
      model
        .childrenOf(typePath ?? '')
        ?.values()
        .find(({ baseName }) => baseName === name)?.typePath,
    type,
  );
  if (found === undefined)
    report.error(item, 'extension', `Expected an element of ${RELEASE_NAMES[version]}, got ${path}.`);
}
