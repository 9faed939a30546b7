// A signed link that lets whoever holds it download one upload until it expires. Nothing is stored for it.

import type { DraftKey } from '../draft/draft.ts';
import type { Keyring } from './keyring.ts';

export interface LinkedUpload extends DraftKey {
  readonly upload: string;
}

/** The path of a link, from the wizard's own. */
export const uploadPath = (token: string): string => `_/uploads/${token}`;

export function uploadToken(keyring: Keyring, { wizard, id, upload }: LinkedUpload, expires: Date): string {
  const claim = [id, upload, expires.getTime()].join('_');
  return `${claim}_${keyring.sign('upload', wizard, claim)}`;
}

/** Nothing if the token is forged, is another wizard's, or has expired. */
export function uploadIn(keyring: Keyring, wizard: string, token: string): LinkedUpload | undefined {
  const [, claim = '', id = '', upload = '', expires, signature = ''] =
    /^(([\da-f-]{36})_([\da-f-]{36})_(\d+))_([\w-]+)$/.exec(token) ?? [];
  const isValid = Number(expires) > Date.now() && keyring.verify(signature, 'upload', wizard, claim);
  return isValid ? { wizard, id, upload } : undefined;
}
