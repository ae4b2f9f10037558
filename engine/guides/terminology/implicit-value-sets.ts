import type { JsonObject, Resource } from '../../fhir/json-value.ts';

const SNOMED_CT = /^(http:\/\/snomed\.info\/sct(?:\/\d+(?:\/version\/\d+)?)?)\?fhir_vs(?:=(isa|refset|ecl)\/(.+))?$/;
const LOINC = /^http:\/\/loinc\.org\/vs(?:\/(L[LP][\d-]+))?$/;
const SNOMED_FILTERS: Record<string, JsonObject> = {
  isa: { property: 'concept', op: 'is-a' },
  refset: { property: 'concept', op: 'in' },
  ecl: { property: 'constraint', op: '=' },
};

/** The value sets that SNOMED CT and LOINC define by URL alone: https://hl7.org/fhir/R4/snomedct.html#implicit */
export function implicitValueSet(url: string): Resource | undefined {
  const include = snomedSelection(url) ?? loincSelection(url);
  return include && { resourceType: 'ValueSet', url, compose: { include: [include] } };
}

function snomedSelection(url: string): JsonObject | undefined {
  const [, edition, kind, value = ''] = SNOMED_CT.exec(url) ?? [];
  if (edition === undefined) return undefined;
  const system = 'http://snomed.info/sct';
  const filter = kind && [
    { ...SNOMED_FILTERS[kind], value: new URLSearchParams(`value=${value.replaceAll('+', '%2B')}`).get('value') },
  ];
  return { system, version: edition === system ? undefined : edition, filter };
}

function loincSelection(url: string): JsonObject | undefined {
  const match = LOINC.exec(url);
  if (!match) return undefined;
  const [, value] = match;
  return {
    system: 'http://loinc.org',
    filter: value && [{ property: value.startsWith('LL') ? 'LIST' : 'ancestor', op: '=', value }],
  };
}
