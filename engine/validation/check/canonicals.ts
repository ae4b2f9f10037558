import type { Guide } from '../../guides/guide.ts';
import type { Item } from '../instance/item.ts';
import type { Report } from '../report.ts';

/** The canonicals that validation or test generation follows, by the element that holds them. */
const CANONICAL_TYPES = new Map(
  Object.entries({
    StructureDefinition: [
      'StructureDefinition.baseDefinition',
      'ElementDefinition.type.profile',
      'ElementDefinition.type.targetProfile',
      'CapabilityStatement.rest.resource.profile',
      'CapabilityStatement.rest.resource.supportedProfile',
      'CapabilityStatement.document.profile',
      'OperationDefinition.inputProfile',
      'OperationDefinition.outputProfile',
      'OperationDefinition.parameter.targetProfile',
      'MessageDefinition.focus.profile',
      'ImplementationGuide.global.profile',
    ],
    ValueSet: [
      'ElementDefinition.binding.valueSet',
      'ValueSet.compose.include.valueSet',
      'OperationDefinition.parameter.binding.valueSet',
    ],
    CodeSystem: ['CodeSystem.supplements'],
    SearchParameter: [
      'CapabilityStatement.rest.resource.searchParam.definition',
      'SearchParameter.component.definition',
    ],
    OperationDefinition: ['CapabilityStatement.rest.resource.operation.definition'],
  }).flatMap(([type, paths]) => paths.map((path) => [path, type])),
);

export function checkCanonicals(root: Item, items: Item[], guide: Guide, report: Report): void {
  const ownBase = root.textOf('url')?.split(`/${root.type}/`)[0];
  for (const item of items) {
    const type = CANONICAL_TYPES.get(`${item.parent?.typePath}.${item.baseName}`);
    const canonical = item.text;
    if (type === undefined || canonical === undefined || canonical.startsWith('#')) continue;
    if (guide.definitions.find(type, canonical, root.holder) || isImplicit(type, canonical, guide)) continue;
    const absent = guide.missingDependencies;
    const hint = absent.length > 0 ? ` It may be in a dependency that is absent: ${absent.join(', ')}.` : '';
    const excerpt = guide.excerptOf === undefined ? '' : ` It may be in the full package, ${guide.excerptOf}.`;
    // What lies outside the guide's own URLs may well exist elsewhere.
    const isOwn = hint + excerpt === '' && canonical.startsWith(`${ownBase}/`);
    const message = `Expected a ${type} for ${canonical}, found none, so what depends on it goes unchecked.${hint}${excerpt}`;
    report[isOwn ? 'error' : 'warning'](item, 'not-found', message);
  }
}

/** Value sets that a terminology makes on request, and definitions that the release's distilled form may leave out. */
function isImplicit(type: string, canonical: string, guide: Guide): boolean {
  if (type === 'ValueSet') return /\?fhir_vs|^http:\/\/loinc\.org\/vs/.test(canonical);
  if (type === 'StructureDefinition') return guide.definitions.structure(canonical) !== undefined;
  return canonical.startsWith(`http://hl7.org/fhir/${type}/`);
}
