import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Keyring } from './keyring.ts';

// Sealed data can travel in an address, where logs and histories keep it: only the server can read or alter it.

const CIPHER = 'aes-128-gcm';
const NONCE = 12;
const TAG = 16;

const keysFor = (keyring: Keyring, purpose: readonly string[]): Buffer[] =>
  keyring.signatures('seal', ...purpose).map((key) => Buffer.from(key, 'base64url'));

export function seal(keyring: Keyring, purpose: readonly string[], data: unknown): string {
  const nonce = randomBytes(NONCE);
  const cipher = createCipheriv(CIPHER, keysFor(keyring, purpose)[0] as Buffer, nonce);
  const body = Buffer.concat([cipher.update(deflateRawSync(JSON.stringify(data))), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64url');
}

/** Nothing unless the text was sealed for the same purpose, under one of the secrets. */
export function unseal<T>(keyring: Keyring, purpose: readonly string[], text: string): T | undefined {
  const sealed = Buffer.from(text, 'base64url');
  for (const key of keysFor(keyring, purpose)) {
    try {
      const decipher = createDecipheriv(CIPHER, key, sealed.subarray(0, NONCE), { authTagLength: TAG });
      decipher.setAuthTag(sealed.subarray(NONCE, NONCE + TAG));
      const body = Buffer.concat([decipher.update(sealed.subarray(NONCE + TAG)), decipher.final()]);
      return JSON.parse(inflateRawSync(body).toString());
    } catch {
      // It may have been sealed under the next secret.
    }
  }
  return undefined;
}
