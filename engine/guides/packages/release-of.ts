import { WorkbenchError } from '../../base/workbench-error.ts';
import { fhirVersionOf, RELEASE_NAMES, type FhirVersion } from '../../fhir/versions.ts';
import type { LoadProblem } from '../guide.ts';
import { describePackage, type FhirPackage } from './fhir-package.ts';

export const DEFAULT_RELEASE: FhirVersion = '4.0';

/** The supported release that most of the statements name; the earlier statement wins a tie. */
export function commonestRelease(statements: readonly string[]): FhirVersion | undefined {
  const releases = statements.flatMap((text) => fhirVersionOf(text) ?? []);
  return [...Map.groupBy(releases, (release) => release)].sort(
    ([, left], [, right]) => right.length - left.length,
  )[0]?.[0];
}

function statementsOf({ manifest, entries }: FhirPackage): string[] {
  return manifest?.fhirVersions.length
    ? manifest.fhirVersions
    : entries.flatMap(({ fhirVersion }) => fhirVersion ?? []);
}

/** The release to test against: the manifest's, or else the one asked for, or else what the resources say. */
export function releaseOf(
  guide: FhirPackage,
  others: readonly FhirPackage[],
  asked: FhirVersion | undefined,
): FhirVersion {
  const stated = statementsOf(guide);
  const isBinding = Boolean(guide.manifest?.fhirVersions.length);
  if (asked && (!isBinding || stated.some((text) => fhirVersionOf(text) === asked))) return asked;

  const release = commonestRelease(stated);
  if (stated.length > 0 && !release) {
    throw new WorkbenchError(
      `${describePackage(guide)} is for FHIR ${stated[0]}, which the workbench does not support.`,
      'Use an edition of the guide for R4, R4B or R5.',
    );
  }
  if (asked && release) {
    throw new WorkbenchError(
      `${describePackage(guide)} is for FHIR ${RELEASE_NAMES[release]}, but ${RELEASE_NAMES[asked]} was asked for.`,
      'Leave the FHIR version out, or use an edition of the guide for that version.',
    );
  }
  return release ?? commonestRelease(others.flatMap(statementsOf)) ?? DEFAULT_RELEASE;
}

/** The guide's files, and the packages it draws on, that say they are for another release. */
export function mixedReleases(guide: FhirPackage, others: readonly FhirPackage[], release: FhirVersion): LoadProblem[] {
  const isOther = (text: string): boolean => fhirVersionOf(text) !== release;
  const contrast = `but the guide is read as ${RELEASE_NAMES[release]}`;
  const files = guide.entries.flatMap(({ path, resourceType, fhirVersion }): LoadProblem[] =>
    fhirVersion !== undefined && isOther(fhirVersion)
      ? [
          {
            severity: 'warning',
            file: path,
            message: `Mixed FHIR versions: this ${resourceType} is for FHIR ${fhirVersion}, ${contrast}.`,
          },
        ]
      : [],
  );
  const packages = others.flatMap((other): LoadProblem[] => {
    const stated = statementsOf(other);
    return stated.length > 0 && stated.every(isOther)
      ? [
          {
            severity: 'warning',
            message: `Mixed FHIR versions: ${describePackage(other)} is for FHIR ${stated[0]}, ${contrast}.`,
          },
        ]
      : [];
  });
  return [...files, ...packages];
}
