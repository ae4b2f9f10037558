import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { stringOf, type Resource } from '../../fhir/json-value.ts';
import { BYTES_PER_VALUE, refuseBeyondMemory, refuseBytesBeyondMemory } from '../../fhir/memory-guard.ts';
import { parseJson } from '../../fhir/parse-json.ts';
import { sniffResource } from '../../fhir/sniff-resource.ts';
import type { FhirVersion } from '../../fhir/versions.ts';
import { compareText } from '../canonical.ts';
import type { LoadProblem } from '../guide.ts';
import type { SourceFiles } from '../sources/source-file.ts';
import type { FhirPackage, PackageEntry } from './fhir-package.ts';
import { manifestFrom, manifestFromGuideResource, textsOf, type Manifest } from './manifest.ts';
import { decodeFiles, documentsIn, parseText, readOrReport, type Document, type TextFile } from './read-documents.ts';
import { commonestRelease, DEFAULT_RELEASE } from './release-of.ts';

/** Folders of a package that hold build records and schemas rather than the guide's resources. */
const SUPPORT_FOLDERS = ['other/', 'openapi/'];

export function isManifestPath(path: string): boolean {
  return posix.basename(path).toLowerCase() === 'package.json';
}

/** Reads every file once. `asked` is the release for XML that says nothing of its own. */
export function indexPackage(location: string, source: SourceFiles, asked: FhirVersion | undefined): FhirPackage {
  const problems = [...source.problems];
  const texts = decodedWithinMemory(location, source, problems);
  const { manifest, root } = findManifest(texts, problems);
  const files = texts.filter(
    ({ path }) =>
      !isManifestPath(path) && !(manifest && SUPPORT_FOLDERS.some((folder) => path.startsWith(root + folder))),
  );
  const release =
    commonestRelease(manifest?.fhirVersions ?? []) ??
    asked ??
    commonestRelease(files.flatMap(({ text }) => sniffResource(text).fhirVersion ?? [])) ??
    DEFAULT_RELEASE;

  const documents = withoutTwins(files.flatMap((file) => documentsIn(file, release, problems)));
  const resources = documents.map(({ parsed }) => parsed.resource);
  const guideResource = resources.find(({ resourceType }) => resourceType === 'ImplementationGuide');
  const documentAt = (position: number): Document => documents[position] as Document;
  let hash: string | undefined;
  return {
    location,
    manifest: manifest ?? (guideResource && manifestFromGuideResource(guideResource)),
    entries: documents.map(({ path, parsed }) => entryOf(path, parsed.resource)),
    problems,
    hash: () => (hash ??= hashOf(resources)),
    text: (position) => documentAt(position).text,
    parse(position, version) {
      const { parsed, text } = documentAt(position);
      return parsed.format === 'json' || version === release ? parsed : parseText(text, version);
    },
  };
}

function decodedWithinMemory(location: string, { files }: SourceFiles, problems: LoadProblem[]): TextFile[] {
  const name = `The guide ${location}`;
  refuseBytesBeyondMemory(
    name,
    files.reduce((sum, { bytes }) => sum + bytes.length, 0),
  );
  const texts = decodeFiles(files, problems);
  refuseBeyondMemory(
    name,
    texts.map(({ text }) => text),
    BYTES_PER_VALUE.toKeep,
  );
  return texts;
}

function findManifest(files: readonly TextFile[], problems: LoadProblem[]): { manifest?: Manifest; root: string } {
  const shallowestFirst = files
    .filter(({ path }) => isManifestPath(path))
    .sort((left, right) => left.path.length - right.path.length);
  for (const { path, text } of shallowestFirst) {
    const [manifest] = readOrReport(path, problems, () => [manifestFrom(parseJson(text))]);
    if (manifest) return { manifest, root: path.slice(0, -'package.json'.length) };
  }
  return { root: '' };
}

/** Publishers write each resource in both formats; the JSON is kept. */
function withoutTwins(documents: readonly Document[]): Document[] {
  const keyOf = ({ path, parsed: { resource } }: Document): string =>
    JSON.stringify([path.replace(/\.(json|xml)$/i, ''), resource.resourceType, resource.id, resource.url]);
  const inJson = new Set(documents.filter(({ parsed }) => parsed.format === 'json').map(keyOf));
  return documents
    .filter((document) => document.parsed.format === 'json' || !inJson.has(keyOf(document)))
    .sort((left, right) => compareText(left.path, right.path));
}

function entryOf(path: string, resource: Resource): PackageEntry {
  const { resourceType } = resource;
  const entry = {
    path,
    resourceType,
    url: stringOf(resource.url),
    version: stringOf(resource.version),
    fhirVersion: textsOf(resource.fhirVersion)[0],
  };
  if (resourceType === 'SearchParameter') return { ...entry, bases: textsOf(resource.base) };
  if (resourceType !== 'StructureDefinition') return entry;
  const isProfile = resource.kind === 'resource' && resource.derivation !== 'specialization';
  return { ...entry, isProfile, hasSnapshot: resource.snapshot !== undefined };
}

/** Of the resources alone, so that file names, layout and encoding make no difference. */
export function hashOf(resources: readonly Resource[]): string {
  const digest = (text: string): string => createHash('sha256').update(text).digest('hex');
  return digest(
    resources
      .map((resource) => digest(JSON.stringify(resource)))
      .sort()
      .join(''),
  );
}
