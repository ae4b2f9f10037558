import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { loadGuide } from '../../engine/guides/load-guide.ts';
import { scratchFolder } from '../support/scratch.ts';

export const BASE = 'http://example.org/fhir/';
export const CORE = 'http://hl7.org/fhir/StructureDefinition/';

/** Each element is an id with what the profile says of it; its path and slice name follow from the id. */
export function profile(name, type, elements = {}, more = {}) {
  const element = Object.entries(elements).map(([id, rest]) => ({
    id,
    path: id.replace(/:[^.]*/g, ''),
    sliceName: /:([^.]*)$/.exec(id)?.[1],
    ...rest,
  }));
  return {
    resourceType: 'StructureDefinition',
    id: name,
    url: BASE + name,
    name,
    status: 'draft',
    kind: ['Extension', 'Identifier'].includes(type) ? 'complex-type' : 'resource',
    abstract: false,
    type,
    baseDefinition: CORE + type,
    derivation: 'constraint',
    differential: { element },
    ...more,
  };
}

export function bytesOf(content) {
  return Buffer.from(
    typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content, undefined, 2),
  );
}

export function folderOf(files) {
  const folder = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytesOf(content));
  }
  return folder;
}

export function fileOf(name, content) {
  return join(folderOf({ [name]: content }), name);
}

export function packageFiles(id, resources, dependencies = {}, more = {}) {
  const [name, version] = id.split('#');
  return {
    'package/package.json': { name, version, fhirVersions: ['4.0.1'], dependencies, ...more },
    ...Object.fromEntries(
      resources.map((resource) => [`package/${resource.resourceType}-${resource.id}.json`, resource]),
    ),
  };
}

export function tarEntry(path, content, header = {}) {
  const bytes = bytesOf(content);
  const head = new Header({ path, size: bytes.length, type: 'File', mode: 0o644, ...header });
  head.encode();
  return Buffer.concat([head.block, bytes, Buffer.alloc(-bytes.length & 511)]);
}

export function tgzOf(files, ...moreEntries) {
  const entries = Object.entries(files).map(([path, content]) => tarEntry(path, content));
  return gzipSync(Buffer.concat([...entries, ...moreEntries, Buffer.alloc(1024)]));
}

/** Never reads the package cache of whoever runs the tests. */
export function load(sources, options = {}) {
  return loadGuide([sources].flat(), { packageCache: scratchFolder(), offline: true, ...options });
}

export function loadResources(resources, options = {}) {
  return load(folderOf(Object.fromEntries(resources.map((resource, index) => [`${index}.json`, resource]))), options);
}

export function elementsOf(structure) {
  return Object.fromEntries(structure.snapshot.element.map((element) => [element.id, element]));
}

export function messagesOf(guide) {
  return guide.problems.map(({ message }) => message);
}
