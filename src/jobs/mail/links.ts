// The links that leave the server in a message or a webhook. They never depend on a request's Host header.

import { uploadPath, uploadToken } from '../../access/upload-links.ts';
import { SequencerError } from '../../common/errors.ts';
import type { DraftKey } from '../../draft/draft.ts';
import type { Upload } from '../../fields/value.ts';
import type { SenderServices } from '../outbox/sender.ts';
import { NO_PUBLIC_URL } from './settings.ts';

export interface UploadLink {
  readonly url: string;
  /** An ISO time. */
  readonly expires: string;
}

/** `path` starts at the wizard's own. */
export function publicLink({ publicUrl }: SenderServices, { wizard }: DraftKey, path: string): string {
  if (!publicUrl) throw new SequencerError(NO_PUBLIC_URL);
  return `${publicUrl.href.replace(/\/$/, '')}/${wizard}/${path}`;
}

/** A link that opens nothing, for showing a message to an admin. */
export function sampleLink(services: SenderServices, draft: DraftKey, pathOf: (token: string) => string): string {
  return publicLink(
    { ...services, publicUrl: services.publicUrl ?? new URL('https://example.invalid') },
    draft,
    pathOf('…'),
  );
}

const expiry = ({ uploadLinkLife }: SenderServices): Date => new Date(Date.now() + uploadLinkLife);

export function linkToUpload(services: SenderServices, { wizard, id }: DraftKey, upload: Upload): UploadLink {
  const expires = expiry(services);
  const token = uploadToken(services.keyring, { wizard, id, upload: upload.id }, expires);
  return { url: publicLink(services, { wizard, id }, uploadPath(token)), expires: expires.toISOString() };
}

export function sampleLinkToUpload(services: SenderServices, draft: DraftKey): UploadLink {
  return { url: sampleLink(services, draft, uploadPath), expires: expiry(services).toISOString() };
}
