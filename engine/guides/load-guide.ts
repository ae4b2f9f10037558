import { dirname } from 'node:path';
import { FULL_VERSIONS, RELEASE_NAMES, type FhirVersion } from '../fhir/versions.ts';
import type { Guide } from './guide.ts';
import type { LoadOptions } from './load-options.ts';
import { LoadedGuide } from './loaded-guide.ts';
import { interpretSource, openSource } from './open-source.ts';
import type { FhirPackage } from './packages/fhir-package.ts';
import { indexPackage } from './packages/index-package.ts';
import { PackageFinder } from './packages/package-finder.ts';
import { DEFAULT_RELEASE, releaseOf } from './packages/release-of.ts';
import { resolveDependencies } from './packages/resolve-dependencies.ts';

/** The first source is the guide under test, and the rest supply its dependencies. With none, the bare core release. */
export async function loadGuide(sources: readonly string[], options: LoadOptions = {}): Promise<Guide> {
  const interpreted = [...new Set(sources)].map(interpretSource);
  const paths = interpreted.flatMap((source) => ('path' in source ? [source.path] : []));
  const neighbourhood = [...new Set(paths.flatMap((path) => [path, dirname(path)]))];
  const finder = new PackageFinder(options, neighbourhood, paths.length < interpreted.length);

  const opened: FhirPackage[] = [];
  for (const source of interpreted) {
    options.signal?.throwIfAborted();
    opened.push(...(await openSource(source, finder, options)));
  }
  const [guide = bareRelease(options.fhirVersion ?? DEFAULT_RELEASE), ...others] = fullPackagesFirst(opened);
  const release = releaseOf(guide, others, options.fhirVersion);
  return new LoadedGuide(guide, await resolveDependencies([guide, ...others], finder), release);
}

/** A published package takes the place of its excerpt, which then only adds what the package lacks. */
function fullPackagesFirst(packages: readonly FhirPackage[]): FhirPackage[] {
  const fullPackageOf = ({ manifest }: FhirPackage): FhirPackage | undefined =>
    manifest?.excerptOf === undefined
      ? undefined
      : packages.find((other) => other.manifest?.name === manifest.excerptOf);
  return [...new Set([...packages.map((source) => fullPackageOf(source) ?? source), ...packages])];
}

function bareRelease(version: FhirVersion): FhirPackage {
  const name = `hl7.fhir.${RELEASE_NAMES[version].toLowerCase()}.core`;
  const manifest = {
    name,
    version: FULL_VERSIONS[version],
    title: `FHIR ${RELEASE_NAMES[version]}`,
    fhirVersions: [version],
    dependencies: [],
  };
  return { ...indexPackage(name, { files: [], problems: [] }, version), manifest };
}
