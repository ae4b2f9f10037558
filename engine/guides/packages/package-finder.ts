import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { codeOf, WorkbenchError } from '../../base/workbench-error.ts';
import type { LoadOptions } from '../load-options.ts';
import { ARCHIVE_FILE } from '../sources/source-file.ts';
import { replaceFile } from '../store.ts';
import type { FhirPackage } from './fhir-package.ts';
import { describeReference, type PackageReference } from './manifest.ts';
import { openArchive, openFile, openInstalledFolder, openPath } from './open-path.ts';
import { isOpenVersion, pickVersion } from './pick-version.ts';
import { Registry } from './registry.ts';

const PUBLIC_REGISTRY = 'https://packages.fhir.org';

/** Ids and versions become file names, and they come from other people's manifests. */
const SAFE_REFERENCE = /^[\w][\w.-]*#[\w*][\w.*+-]*$/;

export function pickPackage(wanted: PackageReference, packages: readonly FhirPackage[]): FhirPackage | undefined {
  const named = packages.filter(({ manifest }) => manifest?.name === wanted.id);
  const version = pickVersion(
    wanted.version,
    named.map(({ manifest }) => manifest?.version ?? ''),
  );
  return named.find(({ manifest }) => (manifest?.version ?? '') === version);
}

/** Finds a package by id: beside the sources, in the standard FHIR package cache, among earlier downloads, or in a registry. */
export class PackageFinder {
  readonly #options: LoadOptions;
  readonly #neighbourhood: readonly string[];
  readonly #registry: Registry | undefined;

  /** The public registry is used only for a guide named by id: opening a file makes no request unless one is configured. */
  constructor(options: LoadOptions, neighbourhood: readonly string[], isNamedById: boolean) {
    const offline = options.offline || process.env.FHIR_WORKBENCH_OFFLINE === '1';
    const url =
      options.registryUrl || process.env.FHIR_WORKBENCH_REGISTRY || (isNamedById ? PUBLIC_REGISTRY : undefined);
    this.#options = options;
    this.#neighbourhood = neighbourhood;
    this.#registry = offline || url === undefined ? undefined : new Registry(url, options);
  }

  /** Where a package that was not found has been looked for. */
  get searched(): string {
    return this.#registry ? 'in the package cache or the registry' : 'in the package cache, and no registry is in use';
  }

  async find(wanted: PackageReference): Promise<FhirPackage | undefined> {
    this.#options.signal?.throwIfAborted();
    if (!SAFE_REFERENCE.test(describeReference(wanted))) return undefined;
    const beside = await this.#findBeside(wanted);
    if (beside) return beside;
    if (!isOpenVersion(wanted.version)) return (await this.#findCached(wanted)) ?? this.#download(wanted);
    try {
      return (await this.#download(wanted)) ?? (await this.#findCached(wanted));
    } catch (error) {
      const cached = error instanceof WorkbenchError && (await this.#findCached(wanted));
      if (cached) return cached;
      throw error;
    }
  }

  async #findBeside(wanted: PackageReference): Promise<FhirPackage | undefined> {
    const found: FhirPackage[] = [];
    for (const folder of this.#neighbourhood) {
      for (const name of namesIn(folder)) {
        const isCandidate = ARCHIVE_FILE.test(name)
          ? name.toLowerCase().includes(wanted.id.toLowerCase())
          : name.startsWith(`${wanted.id}#`);
        if (isCandidate) found.push(...(await openPath(join(folder, name), this.#options)));
      }
    }
    return pickPackage(wanted, found);
  }

  async #findCached({ id, version: wanted }: PackageReference): Promise<FhirPackage | undefined> {
    const standard =
      this.#options.packageCache ?? process.env.FHIR_WORKBENCH_PACKAGE_CACHE ?? join(homedir(), '.fhir', 'packages');
    const versionsIn = (folder: string | undefined, suffix: string): string[] =>
      namesIn(folder)
        .filter((name) => name.startsWith(`${id}#`) && name.endsWith(suffix))
        .map((name) => name.slice(id.length + 1, name.length - suffix.length));
    const installed = versionsIn(standard, '').filter((version) =>
      namesIn(join(standard, `${id}#${version}`, 'package')).includes('package.json'),
    );
    const version = pickVersion(wanted, [...installed, ...versionsIn(this.#downloads, '.tgz')]);
    if (version === undefined) return undefined;
    if (installed.includes(version)) return openInstalledFolder(join(standard, `${id}#${version}`), this.#options);
    return openFile(join(this.#downloads ?? '', `${id}#${version}.tgz`), this.#options).catch((error: unknown) => {
      // A damaged download counts as absent, and so is fetched again.
      if (error instanceof WorkbenchError) return undefined;
      throw error;
    });
  }

  async #download(wanted: PackageReference): Promise<FhirPackage | undefined> {
    const release = await this.#registry?.release(wanted);
    if (!release) return undefined;
    const exact = { id: wanted.id, version: release.version };
    const name = describeReference(exact);
    if (!SAFE_REFERENCE.test(name)) return undefined;
    const cached = release.version === wanted.version ? undefined : await this.#findCached(exact);
    if (cached) return cached;

    this.#options.onProgress?.(`Downloading ${name}`);
    const bytes = await release.download();
    if (!bytes) return undefined;
    const downloaded = await openArchive(name, bytes, this.#options);
    if (downloaded.manifest?.name !== wanted.id) {
      throw new WorkbenchError(`The registry sent another package in place of ${name}.`, 'Check the registry address.');
    }
    try {
      if (this.#downloads) replaceFile(join(this.#downloads, `${name}.tgz`), bytes);
    } catch (error) {
      // A full or read-only disk only means downloading it again next time.
      if (codeOf(error) === undefined) throw error;
    }
    return downloaded;
  }

  get #downloads(): string | undefined {
    return this.#options.cacheFolder && join(this.#options.cacheFolder, 'downloads');
  }
}

function namesIn(folder: string | undefined): string[] {
  try {
    return folder === undefined ? [] : readdirSync(folder).sort();
  } catch {
    return [];
  }
}
