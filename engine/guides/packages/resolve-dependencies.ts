import { WorkbenchError } from '../../base/workbench-error.ts';
import type { LoadProblem } from '../guide.ts';
import { describePackage, type FhirPackage } from './fhir-package.ts';
import { describeReference, type PackageReference } from './manifest.ts';
import { pickPackage, type PackageFinder } from './package-finder.ts';

/** The packages whose content comes with the workbench. */
const BUILT_IN =
  /^hl7\.(fhir\.r\d+b?\.(core|expansions|examples)|fhir\.core|terminology(\.r\d+b?)?|fhir\.uv\.extensions(\.r\d+b?)?)$/;

export interface Resolution {
  /** Every package with those that it depends on directly, the supplied ones first. */
  graph: Map<FhirPackage, FhirPackage[]>;
  missing: string[];
  problems: LoadProblem[];
}

export async function resolveDependencies(
  supplied: readonly FhirPackage[],
  finder: PackageFinder,
): Promise<Resolution> {
  const resolution: Resolution = { graph: new Map(supplied.map((source) => [source, []])), missing: [], problems: [] };
  const resolved = new Map<string, FhirPackage | undefined>();
  // The loop also visits the packages that it adds.
  for (const [dependent, dependencies] of resolution.graph) {
    for (const wanted of dependent.manifest?.dependencies ?? []) {
      if (BUILT_IN.test(wanted.id)) continue;
      const name = describeReference(wanted);
      if (!resolved.has(name)) resolved.set(name, await resolveOne(wanted, dependent, finder, resolution));
      const found = resolved.get(name);
      if (!found) continue;
      dependencies.push(found);
      if (!resolution.graph.has(found)) resolution.graph.set(found, []);
    }
  }
  return resolution;
}

async function resolveOne(
  wanted: PackageReference,
  dependent: FhirPackage,
  finder: PackageFinder,
  { graph, missing, problems }: Resolution,
): Promise<FhirPackage | undefined> {
  const loaded = [...graph.keys()];
  let cause = `It is not ${finder.searched}.`;
  try {
    const found = pickPackage(wanted, loaded) ?? (await finder.find(wanted));
    if (found) return loaded.find((other) => describePackage(other) === describePackage(found)) ?? found;
  } catch (error) {
    if (!(error instanceof WorkbenchError)) throw error;
    cause = error.problem;
  }

  const need = `${describePackage(dependent)} depends on ${describeReference(wanted)}, which is absent. ${cause}`;
  const substitute = pickPackage({ id: wanted.id, version: 'latest' }, loaded);
  if (substitute) {
    problems.push({ severity: 'warning', message: `${need} ${describePackage(substitute)} is used in its place.` });
    return substitute;
  }
  missing.push(describeReference(wanted));
  problems.push({
    severity: 'warning',
    message: `${need} Whatever refers to its profiles, extensions and code lists goes unchecked; add the package as a further source to check those too.`,
  });
  return undefined;
}
