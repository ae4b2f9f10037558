import { describeBytes, LIMITS } from '../../base/limits.ts';
import { messageOf, WorkbenchError } from '../../base/workbench-error.ts';
import { refuseBytesBeyondMemory } from '../../fhir/memory-guard.ts';
import { isClutter, RESOURCE_FILE, type SourceFiles } from './source-file.ts';

// Archives are read in memory and never unpacked, so no entry can name a place on the disk.

const CHUNK_BYTES = 16 * 1024;

export function archiveKindOf(bytes: Buffer): 'zip' | 'tar' | undefined {
  if (bytes.toString('latin1', 0, 2) === 'PK' && (bytes[2] ?? 0xff) < 8) return 'zip';
  const isTar = (bytes[0] === 0x1f && bytes[1] === 0x8b) || bytes.toString('latin1', 257, 263).match(/^ustar[\0 ]/);
  return isTar ? 'tar' : undefined;
}

/** The JSON and XML files of a .tgz, .tar or .zip. */
export async function readArchive(bytes: Buffer, name: string): Promise<SourceFiles> {
  const contents = new ArchiveContents(name);
  try {
    await (archiveKindOf(bytes) === 'zip' ? readZip : readTar)(bytes, contents);
  } catch (error) {
    if (error instanceof WorkbenchError) throw error;
    throw new WorkbenchError(
      `The archive ${name} is damaged or incomplete (${messageOf(error)}).`,
      'Download it again.',
      { cause: error },
    );
  }
  return contents;
}

class ArchiveContents implements SourceFiles {
  readonly files: SourceFiles['files'] = [];
  readonly problems: SourceFiles['problems'] = [];
  readonly #name: string;
  #entries = 0;
  #bytes = 0;
  #keptBytes = 0;

  constructor(name: string) {
    this.#name = name;
  }

  /** Decides from an entry's header, before any of it is inflated. */
  admit(path: string, size: number): boolean {
    this.#entries += 1;
    this.#bytes += size;
    if (this.#entries > LIMITS.archiveEntries) this.#refuse(`holds more than ${LIMITS.archiveEntries} entries`);
    if (this.#bytes > LIMITS.unpackedBytes) this.#refuse(`unpacks to more than ${describeBytes(LIMITS.unpackedBytes)}`);

    const parts = path.split(/[\\/]/);
    if (parts.includes('..') || /^([\\/]|[a-z]:)/i.test(path))
      return this.#skip(path, 'Its path leads out of the archive');
    if (!RESOURCE_FILE.test(path) || parts.some(isClutter)) return false;
    if (size > LIMITS.fileBytes) return this.#skip(path, `It is larger than ${describeBytes(LIMITS.fileBytes)}`);
    refuseBytesBeyondMemory(`The archive ${this.#name}`, (this.#keptBytes += size));
    return true;
  }

  add(path: string, bytes: Uint8Array): void {
    this.files.push({ path: path.replaceAll('\\', '/').replace(/^(\.\/)+/, ''), bytes });
  }

  #skip(file: string, reason: string): false {
    this.problems.push({ severity: 'error', file, message: `${reason}, so this entry was left out.` });
    return false;
  }

  #refuse(reason: string): never {
    throw new WorkbenchError(
      `The archive ${this.#name} ${reason}, which is over the limit.`,
      "Supply the guide's package alone, usually named package.tgz.",
    );
  }
}

async function readZip(bytes: Buffer, contents: ArchiveContents): Promise<void> {
  const { unzipSync } = await import('fflate');
  const files = unzipSync(bytes, {
    filter: ({ name, size, originalSize }) => contents.admit(name, Math.max(size, originalSize)),
  });
  for (const [path, content] of Object.entries(files)) contents.add(path, content);
}

async function readTar(bytes: Buffer, contents: ArchiveContents): Promise<void> {
  const { Parser } = await import('tar');
  await new Promise<void>((resolve, reject) => {
    let hasFailed = false;
    const fail = (error: unknown): void => {
      hasFailed = true;
      reject(error);
    };
    const parser = new Parser({
      strict: true,
      onReadEntry(entry) {
        try {
          if (contents.admit(entry.path, entry.size) && entry.type.endsWith('File')) {
            const chunks: Buffer[] = [];
            entry
              .on('data', (chunk) => chunks.push(chunk))
              .on('end', () => contents.add(entry.path, Buffer.concat(chunks)));
          }
        } catch (error) {
          fail(error);
        }
        entry.resume();
      },
    });
    parser.on('error', fail).on('end', resolve);
    // Small pieces, so that a refusal comes before much has been inflated.
    for (let at = 0; at < bytes.length && !hasFailed; at += CHUNK_BYTES)
      parser.write(bytes.subarray(at, at + CHUNK_BYTES));
    if (!hasFailed) parser.end();
  });
}
