export const FHIR_VERSIONS = ['4.0', '4.3', '5.0'] as const;
export type FhirVersion = (typeof FHIR_VERSIONS)[number];

export const RELEASE_NAMES = { '4.0': 'R4', '4.3': 'R4B', '5.0': 'R5' } as const satisfies Record<FhirVersion, string>;
export const FULL_VERSIONS = { '4.0': '4.0.1', '4.3': '4.3.0', '5.0': '5.0.0' } as const;

/** Reads `4.0.1`, `4.0` or `R4`. Undefined for a release that the workbench does not support. */
export function fhirVersionOf(text: string): FhirVersion | undefined {
  return FHIR_VERSIONS.find(
    (version) => text === version || text.startsWith(`${version}.`) || text.toUpperCase() === RELEASE_NAMES[version],
  );
}

/** A link into one release of the specification; `page` is such as `http.html#create`. */
export function specificationUrl(version: FhirVersion, page: string): string {
  return `https://hl7.org/fhir/${RELEASE_NAMES[version]}/${page}`;
}
