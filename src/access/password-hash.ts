// Passwords of staff, kept as `scrypt.<log2 N>.<r>.<p>.<salt>.<key>`. No shell or YAML reader changes any of its characters.

import { randomBytes, type ScryptOptions, scrypt, timingSafeEqual } from 'node:crypto';
import { normalise } from '../common/text.ts';

/** 32 MB for each attempt. */
const COST = '15.8.3';
const HASH = /^scrypt\.(1[4-7])\.(8)\.([1-9])\.([\w-]{22})\.([\w-]{43})$/;

/** No password has it. Checking against it takes as long as against a real one. */
export const HASH_OF_NOBODY = `scrypt.${COST}.${'A'.repeat(22)}.${'A'.repeat(43)}`;

export function isPasswordHash(text: string): boolean {
  return HASH.test(text);
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return `scrypt.${COST}.${salt}.${(await keyOf(password, salt, COST.split('.'))).toString('base64url')}`;
}

export async function isPasswordOf(hash: string, password: string): Promise<boolean> {
  const [, logN = '', r = '', p = '', salt = '', key] = HASH.exec(hash) ?? [];
  return key !== undefined && timingSafeEqual(await keyOf(password, salt, [logN, r, p]), Buffer.from(key, 'base64url'));
}

/** A browser and a terminal may spell the same typing differently. */
function keyOf(password: string, salt: string, [logN, r, p]: readonly string[]): Promise<Buffer> {
  const options: ScryptOptions = { N: 2 ** Number(logN), r: Number(r), p: Number(p), maxmem: 2 ** 28 };
  return new Promise((resolve, reject) => {
    scrypt(normalise(password).normalize('NFKC'), Buffer.from(salt, 'base64url'), 32, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}
