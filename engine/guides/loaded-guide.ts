import { basename } from 'node:path';
import type { Resource } from '../fhir/json-value.ts';
import type { FhirVersion } from '../fhir/versions.ts';
import { compareText } from './canonical.ts';
import type { StructureDefinition } from './conformance-types.ts';
import { GuideDefinitions } from './guide-definitions.ts';
import type { Guide, GuideFile, LoadProblem } from './guide.ts';
import type { IndexedFile } from './package-contents.ts';
import { describePackage, isDefinitionType, type FhirPackage } from './packages/fhir-package.ts';
import { mixedReleases } from './packages/release-of.ts';
import type { Resolution } from './packages/resolve-dependencies.ts';

export class LoadedGuide implements Guide {
  readonly name: string;
  readonly version: string | undefined;
  readonly title: string;
  readonly excerptOf: string | undefined;
  readonly fhirVersion: FhirVersion;
  readonly definitions: GuideDefinitions;
  readonly missingDependencies: readonly string[];
  readonly #source: FhirPackage;
  readonly #resolution: Resolution;
  #profiles: StructureDefinition[] | undefined;
  #problems: LoadProblem[] | undefined;

  constructor(source: FhirPackage, resolution: Resolution, fhirVersion: FhirVersion) {
    this.name = source.manifest?.name ?? nameFrom(source.location);
    this.version = source.manifest?.version;
    this.title = source.manifest?.title ?? this.name;
    this.excerptOf = source.manifest?.excerptOf;
    this.fhirVersion = fhirVersion;
    this.definitions = new GuideDefinitions(fhirVersion, resolution.graph);
    this.missingDependencies = resolution.missing;
    this.#source = source;
    this.#resolution = resolution;
  }

  get hash(): string {
    return this.#source.hash();
  }

  get files(): readonly IndexedFile[] {
    return this.definitions.contentsOf(this.#source).files;
  }

  get examples(): readonly GuideFile[] {
    return this.files.filter(({ entry }) => !isDefinitionType(entry.resourceType));
  }

  get capabilityStatements(): readonly Resource[] {
    return this.files
      .filter(({ entry }) => entry.resourceType === 'CapabilityStatement')
      .map(({ resource }) => resource);
  }

  get profiles(): readonly StructureDefinition[] {
    return (this.#profiles ??= this.files
      .filter((file) => file.entry.isProfile && this.#inForce(file) === file)
      .flatMap(({ resource }) => this.definitions.build(resource).structure ?? [])
      .sort((left, right) => compareText(left.url, right.url)));
  }

  get problems(): readonly LoadProblem[] {
    const others = [...this.#resolution.graph.keys()].filter((source) => source !== this.#source);
    return (this.#problems ??= [
      ...this.#source.problems,
      ...others.flatMap(problemsOfDependency),
      ...this.#resolution.problems,
      ...mixedReleases(this.#source, others, this.fhirVersion),
      ...this.files.flatMap((file) => [...this.#duplication(file), ...this.#snapshotProblems(file)]),
    ]);
  }

  /** The file that this one's URL resolves to. */
  #inForce({ entry: { resourceType, url } }: IndexedFile): IndexedFile | undefined {
    return url === undefined ? undefined : this.definitions.contentsOf(this.#source).withUrl(resourceType, url)[0];
  }

  #duplication(file: IndexedFile): LoadProblem[] {
    const winner = this.#inForce(file);
    const { resourceType, url, version } = file.entry;
    if (!winner || winner === file || winner.entry.version !== version || !isDefinitionType(resourceType)) return [];
    return [
      {
        severity: 'warning',
        file: file.path,
        message: `${url} is also defined in ${winner.path}, which is the one used.`,
      },
    ];
  }

  #snapshotProblems(file: IndexedFile): LoadProblem[] {
    const { resourceType, url, hasSnapshot } = file.entry;
    if (resourceType !== 'StructureDefinition' || url === undefined || hasSnapshot) return [];
    const { faults, gaps } = this.definitions.build(file.resource);
    return [
      ...faults.map((message): LoadProblem => ({ severity: 'error', file: file.path, message })),
      ...gaps.map((message): LoadProblem => ({ severity: 'warning', file: file.path, message })),
    ];
  }
}

function problemsOfDependency(source: FhirPackage): LoadProblem[] {
  return source.problems
    .filter(({ severity }) => severity !== 'information')
    .map(({ file, message }) => ({
      severity: 'warning',
      message: `In ${describePackage(source)}${file ? `, ${file}` : ''}: ${message}`,
    }));
}

function nameFrom(location: string): string {
  return basename(location).replace(/\.(json|xml|txt|html?|md|zip|tgz|tar(\.gz)?)$/i, '');
}
