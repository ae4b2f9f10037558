// The names and wordings that a text front end shares with the engine. Importing this loads next to nothing.
export { FHIR_VERSIONS, fhirVersionOf, type FhirVersion } from '../fhir/versions.ts';
export { LEVELS, TEST_KINDS } from '../results/result.ts';
export { TROUBLE } from '../results/tally.ts';
export * from '../results/wording.ts';

export const REPORT_FORMATS = ['html', 'json', 'junit', 'csv', 'testreport'] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];
