import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { SafeStorage } from 'electron';

type Encryptor = Pick<
  SafeStorage,
  'isAsyncEncryptionAvailable' | 'getSelectedStorageBackend' | 'encryptStringAsync' | 'decryptStringAsync'
>;

/** Secrets, one file each, encrypted with a key that the system's keychain holds. */
export class Keychain {
  readonly #folder: string;
  readonly #encryptor: Encryptor;
  readonly #platform: NodeJS.Platform;

  constructor(folder: string, encryptor: Encryptor, platform: NodeJS.Platform) {
    this.#folder = folder;
    this.#encryptor = encryptor;
    this.#platform = platform;
  }

  async isAvailable(): Promise<boolean> {
    if (typeof this.#encryptor.isAsyncEncryptionAvailable !== 'function') return false;
    // Without a secret store, Linux encrypts with a password that everybody knows.
    if (this.#platform === 'linux' && ['basic_text', 'unknown'].includes(this.#encryptor.getSelectedStorageBackend()))
      return false;
    return this.#encryptor.isAsyncEncryptionAvailable();
  }

  async read(key: string): Promise<string | undefined> {
    const file = this.#fileOf(key);
    if (!existsSync(file) || !(await this.isAvailable())) return undefined;
    const { result, shouldReEncrypt } = await this.#encryptor.decryptStringAsync(await readFile(file));
    if (shouldReEncrypt) await this.write(key, result);
    return result;
  }

  async write(key: string, value: string): Promise<void> {
    if (!(await this.isAvailable())) throw new Error('This system has no keychain.');
    const file = this.#fileOf(key);
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    await writeFile(`${file}.new`, await this.#encryptor.encryptStringAsync(value), { mode: 0o600 });
    await rename(`${file}.new`, file);
  }

  async remove(key: string): Promise<void> {
    await rm(this.#fileOf(key), { force: true });
  }

  #fileOf(key: string): string {
    return join(this.#folder, createHash('sha256').update(key).digest('hex'));
  }
}
