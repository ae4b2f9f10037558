import type { JsonObject, Resource } from '../fhir/json-value.ts';
import type { ParsedResource, Position } from '../fhir/parsed-resource.ts';
import type { TypeModel } from '../fhir/type-model.ts';
import type { FhirVersion } from '../fhir/versions.ts';
import type { SearchParameter, StructureDefinition } from './conformance-types.ts';

/** The one way to find a definition. It looks in the guide, then in its dependencies, then in the core release. */
export interface Definitions {
  readonly fhirVersion: FhirVersion;
  readonly model: TypeModel;
  /** `canonical` may end in `|version`. `from` is the definition that refers to it, and picks among package versions. */
  find(resourceType: string, canonical: string, from?: JsonObject): Resource | undefined;
  /** By canonical URL or core type name, always with a snapshot. The same object comes back each time. */
  structure(canonicalOrType: string, from?: JsonObject): StructureDefinition | undefined;
  /** What a structure requires that its snapshot lacks, such as the rules of an absent base. Report each as unchecked. */
  gapsIn(structure: StructureDefinition): readonly string[];
  /** Those that apply to the type, inherited ones included. The guide's own come first. */
  searchParameters(resourceType: string): SearchParameter[];
}

export interface GuideFile {
  /** Relative to the source, with forward slashes. */
  path: string;
  resource: Resource;
  /** The file as read, with its format problems and positions. */
  parsed(): ParsedResource;
}

/** Something met while loading: a file that could not be read, an absent dependency, a snapshot that could not be made. */
export interface LoadProblem {
  severity: 'error' | 'warning' | 'information';
  message: string;
  file?: string;
  position?: Position;
}

/** A guide under test with all that it depends on. With no sources it is the bare core release. */
export interface Guide {
  /** The package name, or one made from the folder's. */
  readonly name: string;
  readonly version: string | undefined;
  readonly title: string;
  /** The published package of which this guide holds only a part. */
  readonly excerptOf: string | undefined;
  readonly fhirVersion: FhirVersion;
  /** SHA-256 of the guide's own content, the same wherever it is stored. */
  readonly hash: string;
  readonly definitions: Definitions;
  /** Every resource of the guide under test, without its dependencies. Read on first use. */
  readonly files: readonly GuideFile[];
  /** The guide's own constraints on resource types, with snapshots, sorted by URL. Made on first use. */
  readonly profiles: readonly StructureDefinition[];
  /** The files that are instances rather than definitions. */
  readonly examples: readonly GuideFile[];
  readonly capabilityStatements: readonly Resource[];
  /** `id#version` of each dependency that was not found. */
  readonly missingDependencies: readonly string[];
  readonly problems: readonly LoadProblem[];
}
