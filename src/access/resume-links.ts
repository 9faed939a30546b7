import { createHash } from 'node:crypto';
import type { Draft, DraftKey, Link } from '../draft/draft.ts';
import { liveLinks } from '../draft/links.ts';
import type { Keyring } from './keyring.ts';

// A resume token is 16 unguessable bytes, followed by the draft's id under a mask that only the server can derive from
// them. So it shows nothing of the GUID, and yet needs no index: the draft holds its hash, and it dies with the draft.

const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex');
const xor = (a: Buffer, b: Buffer): Buffer => Buffer.from(a.map((byte, index) => byte ^ (b[index] ?? 0)));

/** The same random `seed` gives the same token, so a page can show a link again that is stored only as a hash. */
export function tokenFor(keyring: Keyring, { wizard, id }: DraftKey, seed: string): string {
  const head = Buffer.from(keyring.sign('link', wizard, id, seed), 'base64url');
  const mask = Buffer.from(keyring.sign('mask', head.toString('hex')), 'base64url');
  return Buffer.concat([head, xor(Buffer.from(id.replaceAll('-', ''), 'hex'), mask)]).toString('base64url');
}

/** The draft that a token points to under each secret. Only `linkIn` tells whether it opens that draft. */
export function idsIn(keyring: Keyring, token: string): string[] {
  if (!/^[\w-]{43}$/.test(token)) return [];
  const bytes = Buffer.from(token, 'base64url');
  return keyring.signatures('mask', bytes.toString('hex', 0, 16)).map((mask) =>
    xor(bytes.subarray(16), Buffer.from(mask, 'base64url'))
      .toString('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  );
}

export function linkIn(draft: Draft, token: string): Link | undefined {
  const hash = hashOf(token);
  return liveLinks(draft, new Date()).find((link) => link.hash === hash);
}

export function newLink(token: string, life: number): Link {
  return { hash: hashOf(token), expires: new Date(Date.now() + life).toISOString() };
}

/** The path of a resume link, from the wizard's own. */
export const resumePath = (token: string): string => `_/resume/${token}`;
/** The same token asks whether to delete the draft, which whoever can resume it could do anyway. */
export const deletePath = (token: string): string => `_/delete/${token}`;

export const DEFAULT_LINK_LIFE = '30d';
