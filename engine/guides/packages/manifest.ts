import { isObject, listOf, objectsOf, stringOf, type JsonValue, type Resource } from '../../fhir/json-value.ts';

export interface PackageReference {
  id: string;
  /** May be open, such as `4.0.x` or `latest`. */
  version: string;
}

export interface Manifest {
  name: string;
  version?: string;
  title?: string;
  description?: string;
  fhirVersions: string[];
  dependencies: PackageReference[];
  /** The published package of which this one holds a part. */
  excerptOf?: string;
}

const CORE_PACKAGE = /^hl7\.fhir\.r\d+b?\.core$/;

export function describeReference({ id, version }: PackageReference): string {
  return `${id}#${version}`;
}

/** Undefined for a package.json that is not a FHIR package's, such as that of a guide's build tools. */
export function manifestFrom(json: JsonValue): Manifest | undefined {
  if (!isObject(json) || typeof json.name !== 'string') return undefined;
  const dependencies = Object.entries(isObject(json.dependencies) ? json.dependencies : {}).map(([key, version]) => ({
    // `alias@npm:id` is how a package depends on two versions of another.
    id: key.replace(/^.*@npm:/, ''),
    version: stringOf(version) ?? 'latest',
  }));
  const stated = textsOf(json.fhirVersions ?? json['fhir-version-list']);
  const fhirVersions =
    stated.length > 0 ? stated : dependencies.filter(({ id }) => CORE_PACKAGE.test(id)).map(({ version }) => version);
  const isForNode = json.scripts !== undefined || json.devDependencies !== undefined || json.main !== undefined;
  if (fhirVersions.length === 0 && isForNode) return undefined;
  return {
    name: json.name,
    version: stringOf(json.version),
    title: stringOf(json.title),
    description: stringOf(json.description),
    fhirVersions,
    dependencies,
    excerptOf: stringOf(json.excerptOf),
  };
}

/** Loose files have no package.json, but their ImplementationGuide says the same. */
export function manifestFromGuideResource(guide: Resource): Manifest | undefined {
  const name = stringOf(guide.packageId);
  if (name === undefined) return undefined;
  return {
    name,
    version: stringOf(guide.version),
    title: stringOf(guide.title),
    fhirVersions: textsOf(guide.fhirVersion),
    dependencies: objectsOf(guide.dependsOn).flatMap(({ packageId, version }) =>
      typeof packageId === 'string' ? [{ id: packageId, version: stringOf(version) ?? 'latest' }] : [],
    ),
  };
}

export function textsOf(value: JsonValue | undefined): string[] {
  return listOf(value).filter((item) => typeof item === 'string');
}
