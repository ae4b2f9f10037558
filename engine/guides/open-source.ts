import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { WorkbenchError } from '../base/workbench-error.ts';
import { listBundledGuides } from './bundled-guides.ts';
import type { LoadOptions } from './load-options.ts';
import { isDefinitionType, type FhirPackage } from './packages/fhir-package.ts';
import { describeReference, type PackageReference } from './packages/manifest.ts';
import { openPath } from './packages/open-path.ts';
import type { PackageFinder } from './packages/package-finder.ts';
import { PAGE_FILE } from './sources/source-file.ts';

export type Source = { path: string } | { reference: PackageReference };

/** A path that exists, a bundled guide's name, or `id#version`, in that order. */
export function interpretSource(text: string): Source {
  if (text !== '' && existsSync(text)) return { path: resolve(text) };
  const bundled = listBundledGuides();
  const named = bundled.find(({ name }) => name === text);
  if (named) return { path: named.folder };
  const [, id, version] = /^([\w.-]+)#([\w.*+-]+)$/.exec(text) ?? [];
  if (id && version) return { reference: { id, version } };
  if (/^https?:\/\//i.test(text)) {
    throw new WorkbenchError(
      `A guide is not read from a web address (${text}).`,
      "Download its package.tgz and name that file, or give the package's id#version.",
    );
  }
  throw new WorkbenchError(
    `There is no file, folder or bundled guide named "${text}".`,
    `Give a path, a package as id#version, or one of: ${bundled.map(({ name }) => name).join(', ')}.`,
  );
}

/** The packages of one source. Throws if it has nothing to offer. */
export async function openSource(source: Source, finder: PackageFinder, options: LoadOptions): Promise<FhirPackage[]> {
  if ('reference' in source) {
    const name = describeReference(source.reference);
    options.onProgress?.(`Looking for ${name}`);
    const found = await finder.find(source.reference);
    if (found) return [found];
    throw new WorkbenchError(
      `The package ${name} is not ${finder.searched}.`,
      'Check the id and version, or download the package and name its file.',
    );
  }
  options.onProgress?.(`Reading ${source.path}`);
  const packages = await openPath(source.path, options);
  if (!packages.some(offersDefinitions)) throw noGuideIn(source.path, packages);
  return packages;
}

/** A package of nothing but dependencies counts, and so does an instance that others can refer to, such as a Questionnaire. */
function offersDefinitions({ entries, manifest }: FhirPackage): boolean {
  const gathersOthers = manifest !== undefined && manifest.fhirVersions.length > 0 && manifest.dependencies.length > 1;
  return gathersOthers || entries.some(({ resourceType, url }) => url !== undefined || isDefinitionType(resourceType));
}

function noGuideIn(path: string, packages: readonly FhirPackage[]): WorkbenchError {
  const failure = packages.flatMap(({ problems }) => problems).find(({ severity }) => severity === 'error');
  if (failure) {
    const inside = failure.file === undefined || path.endsWith(failure.file) ? '' : `${failure.file}: `;
    return new WorkbenchError(`No definition could be read from ${path}.`, inside + failure.message);
  }
  if (PAGE_FILE.test(path)) {
    return new WorkbenchError(
      `The page ${path} holds no StructureDefinition as JSON or XML, and tables and prose cannot be read as rules.`,
      "Supply the guide's package (package.tgz on its Downloads page, or id#version), or save the profile's JSON or XML view instead.",
    );
  }
  const instances = packages.flatMap(({ entries }) => entries).length;
  return new WorkbenchError(
    `There is no guide in ${path}: it holds ${instances > 0 ? 'instances, but no definitions' : 'no FHIR definitions'} such as a StructureDefinition or CapabilityStatement.`,
    "Supply the guide's package (package.tgz) or a folder of its JSON or XML definitions. FSH sources must be built with SUSHI first.",
  );
}
