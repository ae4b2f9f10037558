import { decodeText } from '../../fhir/decode-text.ts';
import { FormatError, NotReadError } from '../../fhir/format-error.ts';
import { isResource, objectsOf } from '../../fhir/json-value.ts';
import { parseJsonResource, parseResource } from '../../fhir/parse-resource.ts';
import type { ParsedResource } from '../../fhir/parsed-resource.ts';
import { formatOf, sniffResource } from '../../fhir/sniff-resource.ts';
import { fhirVersionOf, type FhirVersion } from '../../fhir/versions.ts';
import { FHIR_NAMESPACE, parseXmlTree } from '../../fhir/xml/xml-tree.ts';
import { coreDefinitions } from '../core/core-definitions.ts';
import type { LoadProblem } from '../guide.ts';
import { embeddedDefinitions } from '../sources/embedded-definitions.ts';
import { RESOURCE_FILE, type SourceFile } from '../sources/source-file.ts';
import { isDefinitionType } from './fhir-package.ts';

/** The text of one resource. */
export interface Document {
  path: string;
  text: string;
  parsed: ParsedResource;
}

export interface TextFile {
  path: string;
  text: string;
}

export function parseText(text: string, version: FhirVersion): ParsedResource {
  return formatOf(text) === 'xml' ? parseResource(text, coreDefinitions(version).model) : parseJsonResource(text);
}

/** Runs a reader on one file, and turns a failure into a problem so that the other files still load. */
export function readOrReport<Item>(file: string, problems: LoadProblem[], read: () => Item[]): Item[] {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    problems.push({ severity: 'error', file, position: error.position, message: error.message });
    return [];
  }
}

export function decodeFiles(files: readonly SourceFile[], problems: LoadProblem[]): TextFile[] {
  return files.flatMap(({ path, bytes }) =>
    readOrReport(path, problems, () => [{ path, text: decodeText(bytes, path) }]),
  );
}

/** The resources in a file: itself, the definitions that it bundles, or those that it embeds as a page. */
export function documentsIn(file: TextFile, version: FhirVersion, problems: LoadProblem[]): Document[] {
  return readOrReport(file.path, problems, () => {
    try {
      return unbundled({ ...file, parsed: parseText(file.text, version) });
    } catch (error) {
      if (!(error instanceof FormatError) || error instanceof NotReadError) throw error;
      const isResourceFile = RESOURCE_FILE.test(file.path);
      if (isResourceFile && isOtherData(file.text)) {
        problems.push({
          severity: 'information',
          file: file.path,
          message: 'It is not a FHIR resource, so it was left out.',
        });
        return [];
      }
      if (isResourceFile && /^\s*[{[]/.test(file.text)) throw error;
      const embedded = embeddedDocuments(file, version, problems);
      if (embedded.length === 0 && (isResourceFile || /^\s*\{/.test(file.text))) throw error;
      return embedded;
    }
  });
}

/** Sound JSON or XML of another kind, such as a tool's settings. */
function isOtherData(text: string): boolean {
  try {
    return formatOf(text) === 'xml' ? !looksLikeFhir(parseXmlTree(text).root) : !isResource(JSON.parse(text));
  } catch {
    return false;
  }
}

/** A resource that has only lost its namespace is a fault to report, not other data. */
function looksLikeFhir({ namespace, name }: { namespace: string; name: string }): boolean {
  return namespace === FHIR_NAMESPACE || isDefinitionType(name);
}

function unbundled(document: Document): Document[] {
  const { resource } = document.parsed;
  if (resource.resourceType !== 'Bundle' || /(^|\/)examples?\//i.test(document.path)) return [document];
  const members = objectsOf(resource.entry).map((entry) => entry.resource);
  const holdsDefinitions =
    members.length > 0 && members.every((member) => isResource(member) && isDefinitionType(member.resourceType));
  if (!holdsDefinitions || resource.type === 'searchset') return [document];
  return members.map((member, index) => {
    const text = JSON.stringify(member, undefined, 2);
    return { path: `${document.path}#${index + 1}`, text, parsed: parseJsonResource(text) };
  });
}

/** A page may show one definition several ways. The first view that can be read is taken. */
function embeddedDocuments({ path, text: page }: TextFile, version: FhirVersion, problems: LoadProblem[]): Document[] {
  const found = new Map<unknown, Document>();
  let failure: FormatError | undefined;
  for (const { text, isRepaired } of embeddedDefinitions(page)) {
    try {
      const parsed = parseText(text, fhirVersionOf(sniffResource(text).fhirVersion ?? '') ?? version);
      if (parsed.resource.url === undefined || found.has(parsed.resource.url)) continue;
      found.set(parsed.resource.url, { path: found.size === 0 ? path : `${path}#${found.size + 1}`, text, parsed });
      if (isRepaired)
        problems.push({
          severity: 'information',
          file: path,
          message:
            'The definition was not well-formed as the page displays it. Its spaces and escapes were restored, and any XML narrative left out.',
        });
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      // What is still wrong after mending is what the user has to correct.
      if (isRepaired) failure ??= error;
    }
  }
  if (found.size === 0 && failure) throw failure;
  return [...found.values()];
}
