import { createHash } from 'node:crypto';
import { describeBytes, LIMITS } from '../../base/limits.ts';
import { messageOf, WorkbenchError } from '../../base/workbench-error.ts';
import { isObject, objectsOf, stringOf, type JsonObject } from '../../fhir/json-value.ts';
import { serviceUrl } from '../service-url.ts';
import { describeReference, type PackageReference } from './manifest.ts';
import { pickVersion } from './pick-version.ts';

const REMEDY = 'Check the registry address and the network, or download the package and name its file.';

export interface RegistryOptions {
  fetch?: typeof fetch;
  signal?: AbortSignal;
}

export interface Release {
  version: string;
  /** Undefined when the registry turns out not to have it. */
  download(): Promise<Buffer | undefined>;
}

/** A FHIR package registry, which speaks the reading half of npm's protocol. */
export class Registry {
  readonly #base: URL;
  readonly #options: RegistryOptions;
  /** Kept so that each further dependency does not wait for the same time-out. */
  #outage: WorkbenchError | undefined;

  constructor(url: string, options: RegistryOptions) {
    this.#base = serviceUrl(url, 'package registry');
    this.#options = options;
  }

  /** Undefined when the registry has no such package or version. */
  async release(wanted: PackageReference): Promise<Release | undefined> {
    const listing = await this.#listing(wanted.id);
    const versions = objectsOf(listing?.versions)[0] ?? {};
    const tagged = stringOf(objectsOf(listing?.['dist-tags'])[0]?.[wanted.version]);
    // Some registries serve a version without listing it.
    const version =
      pickVersion(tagged ?? wanted.version, Object.keys(versions)) ?? (listing ? undefined : wanted.version);
    if (version === undefined) return undefined;

    const dist = objectsOf(objectsOf(versions[version])[0]?.dist)[0] ?? {};
    return { version, download: () => this.#download({ id: wanted.id, version }, dist) };
  }

  async #download(exact: PackageReference, dist: JsonObject): Promise<Buffer | undefined> {
    const address = stringOf(dist.tarball) ?? `${encodeURIComponent(exact.id)}/${encodeURIComponent(exact.version)}`;
    const bytes = await this.#get(address, LIMITS.archiveBytes);
    if (bytes && !isIntact(bytes, dist)) {
      throw new WorkbenchError(
        `The download of ${describeReference(exact)} does not match the registry's checksum.`,
        'Try again, or download the package and name its file.',
      );
    }
    return bytes;
  }

  async #listing(id: string): Promise<JsonObject | undefined> {
    const bytes = await this.#get(encodeURIComponent(id), LIMITS.responseBytes);
    if (!bytes) return undefined;
    try {
      const listing: unknown = JSON.parse(bytes.toString());
      return isObject(listing) ? listing : undefined;
    } catch (error) {
      throw new WorkbenchError(`${this.#base.href} did not answer as a package registry does.`, REMEDY, {
        cause: error,
      });
    }
  }

  async #get(address: string, mostBytes: number): Promise<Buffer | undefined> {
    if (this.#outage) throw this.#outage;
    const { signal, fetch: send = fetch } = this.#options;
    const stall = new AbortController();
    const timer = setTimeout(() => stall.abort(new Error('it stopped answering')), LIMITS.registrySilenceMilliseconds);
    try {
      const response = await send(new URL(address, this.#base), {
        signal: AbortSignal.any(signal ? [signal, stall.signal] : [stall.signal]),
      });
      if (response.ok) return await readBody(response, mostBytes, () => timer.refresh());
      await response.body?.cancel();
      if (response.status === 404) return undefined;
      throw new WorkbenchError(
        `The package registry ${this.#base.href} answered with status ${response.status}.`,
        REMEDY,
      );
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof WorkbenchError) throw error;
      const cause = messageOf(error instanceof Error ? (error.cause ?? error) : error);
      this.#outage = new WorkbenchError(
        `The package registry ${this.#base.href} could not be reached (${cause}).`,
        REMEDY,
        { cause: error },
      );
      throw this.#outage;
    } finally {
      clearTimeout(timer);
    }
  }
}

async function readBody(response: Response, mostBytes: number, onData: () => void): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > mostBytes)
      throw new WorkbenchError(
        `The registry's answer is larger than the limit of ${describeBytes(mostBytes)}.`,
        REMEDY,
      );
    chunks.push(chunk);
    onData();
  }
  return Buffer.concat(chunks);
}

function isIntact(bytes: Buffer, { integrity, shasum }: JsonObject): boolean {
  const [, algorithm, digest] = /\b(sha512|sha384|sha256|sha1)-(\S+)/.exec(stringOf(integrity) ?? '') ?? [];
  if (algorithm) return createHash(algorithm).update(bytes).digest('base64') === digest;
  return (
    typeof shasum !== 'string' ||
    shasum === '' ||
    createHash('sha1').update(bytes).digest('hex') === shasum.toLowerCase()
  );
}
