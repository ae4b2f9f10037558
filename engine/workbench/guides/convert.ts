import { WorkbenchError } from '../../base/workbench-error.ts';
import { readResourceFile } from '../../fhir/parse-resource.ts';
import type { WireFormat } from '../../fhir/parsed-resource.ts';
import { serializeResource } from '../../fhir/serialize-resource.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import { coreDefinitions } from '../../guides/core/core-definitions.ts';

/** To the other format unless one is named. Refuses a file that was not read whole, so that nothing is lost unseen. */
export function convertFile(path: string, fhirVersion: FhirVersion, to?: WireFormat): string {
  const { model } = coreDefinitions(fhirVersion);
  const { resource, format, problems } = readResourceFile(path, model);
  const problem = problems.find(({ severity }) => severity === 'error');
  if (problem) {
    throw new WorkbenchError(
      `${path}:${problem.line}:${problem.column}: ${problem.message.replace(/\.?$/, '.')}`,
      `Correct the file, or check that it is FHIR ${fhirVersion}.`,
    );
  }
  return serializeResource(resource, to ?? (format === 'json' ? 'xml' : 'json'), model, { pretty: true });
}
