import { createPrivateKey, createPublicKey, generateKeyPairSync, hash, type KeyObject } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { codeOf, messageOf, WorkbenchError } from '../base/workbench-error.ts';

/** This installation's Ed25519 key, made on first use and readable by its owner alone. */
export function signingKey(file: string): KeyObject {
  if (!existsSync(file)) makeKey(file);
  try {
    const key = createPrivateKey(readFileSync(file));
    if (key.asymmetricKeyType !== 'ed25519') throw new Error('it is not an Ed25519 key');
    return key;
  } catch (error) {
    throw new WorkbenchError(
      `The signing key ${file} cannot be used: ${messageOf(error)}.`,
      'Restore it from a backup, or move it aside to have a new one made.',
    );
  }
}

function makeKey(file: string): void {
  const pem = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });
  try {
    writeFileSync(file, pem, { mode: 0o600, flag: 'wx' });
  } catch (error) {
    // Another process was first, and its key stands.
    if (codeOf(error) === 'EEXIST') return;
    rmSync(file, { force: true });
    throw error;
  }
}

export function publicKeyBytes(privateKey: KeyObject): Buffer {
  return createPublicKey(privateKey).export({ type: 'spki', format: 'der' });
}

export function fingerprintOf(publicKey: Buffer): string {
  return hash('sha256', publicKey);
}
