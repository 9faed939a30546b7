// The download behind a signed link in a message or a webhook. The link alone opens it, with no cookie.

import { type LinkedUpload, uploadIn } from '../../access/upload-links.ts';
import { uploadsOf } from '../../draft/draft.ts';
import { DamagedDraftError } from '../../draft/element.ts';
import { tryFromXml } from '../../draft/read-xml.ts';
import type { Upload } from '../../fields/value.ts';
import { storeFailed } from '../../store/repository.ts';
import type { Store } from '../../store/store.ts';
import { message, type Reply } from '../reply/reply.ts';
import type { FormRequest } from '../request/form-request.ts';

export async function getLinkedUpload(request: FormRequest, token: string): Promise<Reply> {
  const { ctx, services, wizard, locale } = request;
  ctx.set('Referrer-Policy', 'no-referrer');
  const linked = uploadIn(services.keyring, wizard.name, token);
  const file = linked && (await describe(services.store, linked).catch(storeFailed));
  const content = linked && file && (await services.store.readUpload(linked, file.id).catch(storeFailed));
  if (file && content) return { request, type: 'download', file, content };
  return message(
    request,
    { title: locale.say('resume.dead.title'), paragraphs: [locale.say('resume.dead.text')] },
    410,
  );
}

async function describe(store: Store, { upload, ...key }: LinkedUpload): Promise<Upload | undefined> {
  const document = (await store.read(key)) ?? (await store.readArchive(key))?.document;
  const draft = document && tryFromXml(key, document);
  return !draft || draft instanceof DamagedDraftError ? undefined : uploadsOf(draft).find(({ id }) => id === upload);
}
