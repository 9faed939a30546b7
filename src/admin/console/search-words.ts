import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { SequencerError } from '../../common/errors.ts';
import type { Keyring } from '../../web/keyring.ts';
import type { Desk } from './desk.ts';

// What an admin looks for is often a name, and addresses end up in logs and histories. So these inputs travel
// encrypted, as `?q=…`. Any process that has the secret can read them, and nothing is stored.

const PRIVATE = ['search', 'person'];
const LIFE = 24 * 3_600_000;
/** Proxies refuse addresses of more than a few kilobytes. */
const MOST_BYTES = 2000;

const CIPHER = 'aes-128-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

type Inputs = readonly (readonly [string, string])[];

/** The address of a console page with these inputs. */
export function addressWith({ base, site }: Desk, path: string, inputs: Inputs): string {
  const query = new URLSearchParams();
  const words = new URLSearchParams();
  for (const [name, value] of inputs) if (value) (PRIVATE.includes(name) ? words : query).append(name, value);
  if (words.size > 0) query.set('q', encrypt(site.keyring, JSON.stringify([Date.now() + LIFE, [...words]])));
  return base + path + (query.size > 0 ? `?${query}` : '');
}

/** Puts what `q` holds among the request's inputs. One that cannot be read must not pass for "no filter". */
export function readSearchWords({ input, site }: Desk): void {
  const token = input.get('q');
  if (token === null) return;
  const [expires, words]: [number, Inputs] = JSON.parse(decrypt(site.keyring, token) ?? '[0, []]');
  if (expires < Date.now()) throw new SequencerError('This search has expired. Search again.');
  for (const [name, value] of words) input.set(name, value);
}

/** One for each secret, the current one first. */
function keysOf(keyring: Keyring): Buffer[] {
  return keyring.signatures('console search').map((signature) => Buffer.from(signature, 'base64url'));
}

function encrypt(keyring: Keyring, text: string): string {
  if (Buffer.byteLength(text) > MOST_BYTES) throw new SequencerError('This search is too long. Use fewer words.');
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, keysOf(keyring)[0] as Buffer, nonce);
  return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]).toString('base64url');
}

function decrypt(keyring: Keyring, token: string): string | undefined {
  const bytes = Buffer.from(token, 'base64url');
  for (const key of keysOf(keyring)) {
    try {
      const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
      decipher.setAuthTag(bytes.subarray(-TAG_BYTES));
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString();
    } catch {
      // It was made with another secret, or is no token at all.
    }
  }
  return undefined;
}
