import { WorkbenchError } from '../../base/workbench-error.ts';
import { readResourceFile } from '../../fhir/parse-resource.ts';
import type { WireFormat } from '../../fhir/parsed-resource.ts';
import { serializeResource } from '../../fhir/serialize-resource.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import { coreDefinitions } from '../../guides/core/core-definitions.ts';
import { shapeFaultIn } from '../../validation/instance/shape.ts';

/** To the other format unless one is named. Refuses a misshapen file, so that nothing is lost or mended unseen. */
export function convertFile(path: string, fhirVersion: FhirVersion, to?: WireFormat): string {
  const { model } = coreDefinitions(fhirVersion);
  const parsed = readResourceFile(path, model);
  const { resource, format } = parsed;
  const problem = shapeFaultIn(parsed, model);
  if (problem) {
    throw new WorkbenchError(
      `${path}:${problem.position?.line}:${problem.position?.column}: ${problem.message}`,
      `Correct the file, or check that it is FHIR ${fhirVersion}.`,
    );
  }
  return serializeResource(resource, to ?? (format === 'json' ? 'xml' : 'json'), model, { pretty: true });
}
