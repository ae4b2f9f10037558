import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import type { LoadProblem } from '../guide.ts';
import type { Manifest } from './manifest.ts';

/** What is known of a resource without reading it. */
export interface PackageEntry {
  path: string;
  resourceType: string;
  url?: string;
  version?: string;
  /** The release that the resource says it is for. */
  fhirVersion?: string;
  /** Of a StructureDefinition: whether it constrains a resource type. */
  isProfile?: boolean;
  hasSnapshot?: boolean;
  /** Of a SearchParameter: the types that it applies to. */
  bases?: string[];
}

/** The part of a package that is plain data, and so can be kept between runs. */
export interface PackageIndex {
  manifest?: Manifest;
  entries: PackageEntry[];
  problems: LoadProblem[];
}

/** One source of resources, however it was stored: an archive, a folder, a file or a page. */
export interface FhirPackage extends PackageIndex {
  /** The file or folder that it was read from. */
  location: string;
  hash(): string;
  text(position: number): string;
  parse(position: number, version: FhirVersion): ParsedResource;
}

const DEFINITION_TYPES = new Set([
  'ActorDefinition',
  'CapabilityStatement',
  'CodeSystem',
  'CompartmentDefinition',
  'ConceptMap',
  'GraphDefinition',
  'ImplementationGuide',
  'MessageDefinition',
  'NamingSystem',
  'OperationDefinition',
  'Requirements',
  'SearchParameter',
  'StructureDefinition',
  'StructureMap',
  'TerminologyCapabilities',
  'ValueSet',
]);

export function isDefinitionType(resourceType: string): boolean {
  return DEFINITION_TYPES.has(resourceType);
}

export function describePackage({ manifest, location }: FhirPackage): string {
  if (!manifest) return location;
  return manifest.version === undefined ? manifest.name : `${manifest.name}#${manifest.version}`;
}
