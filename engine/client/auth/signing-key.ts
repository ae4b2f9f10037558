import { createPrivateKey, createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { calculateJwkThumbprint, exportJWK, generateKeyPair, importJWK, type JWK } from 'jose';
import { WorkbenchError } from '../../base/workbench-error.ts';

export type SigningAlgorithm = 'RS384' | 'ES384';

export interface SigningKey {
  key: CryptoKey;
  keyId: string;
  /** The public half, to register with the server. */
  jwks: { keys: JWK[] };
}

const REMEDY = 'Give an unencrypted RSA (2048 bits or more) or P-384 private key as PEM or JWK, or generate one.';

function parseKey(text: string): { key: KeyObject; keyId?: string } {
  try {
    if (!text.trim().startsWith('{')) return { key: createPrivateKey(text) };
    const parsed = JSON.parse(text.trim()) as JWK & { keys?: JWK[] };
    const jwk = parsed.keys?.find((candidate) => candidate.d) ?? parsed;
    return { key: createPrivateKey({ key: jwk as JsonWebKey, format: 'jwk' }), keyId: jwk.kid };
  } catch {
    // The parser's own message could quote the key.
    throw new WorkbenchError('The private key cannot be read.', REMEDY);
  }
}

function algorithmOf({ asymmetricKeyType: type, asymmetricKeyDetails: details }: KeyObject): SigningAlgorithm {
  if (type === 'rsa' && (details?.modulusLength ?? 0) >= 2048) return 'RS384';
  if (type === 'ec' && details?.namedCurve === 'secp384r1') return 'ES384';
  throw new WorkbenchError('The private key can sign neither RS384 nor ES384.', REMEDY);
}

/** Reads a PEM, a JWK or a JWKS that holds a private key. With no id given or in the key, its thumbprint is its id. */
export async function readSigningKey(text: string, keyId?: string): Promise<SigningKey> {
  const parsed = parseKey(text);
  const alg = algorithmOf(parsed.key);
  const publicJwk = await exportJWK(createPublicKey(parsed.key));
  const kid = keyId || parsed.keyId || (await calculateJwkThumbprint(publicJwk));
  const key = (await importJWK(await exportJWK(parsed.key), alg)) as CryptoKey;
  return { key, keyId: kid, jwks: { keys: [{ ...publicJwk, kid, alg, use: 'sig' }] } };
}

/** A new key for SMART Backend Services. `privateKey` is a JWK that carries its own id. */
export async function generateSigningKey(
  algorithm: SigningAlgorithm,
): Promise<Omit<SigningKey, 'key'> & { privateKey: string }> {
  const jwk = await exportJWK((await generateKeyPair(algorithm, { extractable: true })).privateKey);
  const { keyId, jwks } = await readSigningKey(JSON.stringify(jwk));
  return { privateKey: JSON.stringify({ ...jwk, kid: keyId, alg: algorithm }), keyId, jwks };
}
