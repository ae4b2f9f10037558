import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Keychain } from '../../electron/keychain.ts';
import { scratchFolder } from '../support/scratch.ts';

// Test machines have no secret store, so a toy cipher stands in for the system's.
function systemWith(backend) {
  const system = {
    key: 1,
    isAsyncEncryptionAvailable: async () => true,
    getSelectedStorageBackend: () => backend,
    encryptStringAsync: async (text) =>
      Buffer.from([system.key, ...Buffer.from(text).map((byte) => byte ^ system.key)]),
    decryptStringAsync: async ([key, ...bytes]) => ({
      result: Buffer.from(bytes.map((byte) => byte ^ key)).toString(),
      shouldReEncrypt: key !== system.key,
    }),
  };
  return system;
}

test('a secret is stored encrypted under any key, follows a new system key, and is removed', async () => {
  const folder = scratchFolder();
  const system = systemWith('gnome_libsecret');
  const keychain = new Keychain(folder, system, 'linux');
  await keychain.write('../endpoint/1', 'plänted');
  const file = join(folder, readdirSync(folder)[0]);
  expect(readFileSync(file, 'utf8')).not.toContain('plänted');
  expect(statSync(file).mode & 0o077).toBe(0);

  system.key = 2;
  expect(await keychain.read('../endpoint/1')).toBe('plänted');
  expect(readFileSync(file)[0]).toBe(2);
  await keychain.remove('../endpoint/1');
  expect([await keychain.read('../endpoint/1'), readdirSync(folder)]).toEqual([undefined, []]);
});

test('the basic_text backend of Linux is no keychain', async () => {
  const folder = scratchFolder();
  const keychain = new Keychain(folder, systemWith('basic_text'), 'linux');
  expect(await keychain.isAvailable()).toBe(false);
  await expect(keychain.write('key', 'planted')).rejects.toThrow('no keychain');
  expect(readdirSync(folder)).toEqual([]);
});
