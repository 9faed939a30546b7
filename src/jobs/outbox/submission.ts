import type { Readable } from 'node:stream';
import { SequencerError } from '../../common/errors.ts';
import { answersOf, type Delivery, type Draft } from '../../draft/draft.ts';
import type { Upload } from '../../fields/value.ts';
import type { Store } from '../../store/store.ts';
import type { Submission } from '../../wizard/definition.ts';

/** What a receiver is told of a completed draft. It is the same at every attempt. */
export function submissionOf(draft: Draft, target: Delivery['target']): Omit<Submission, 'signal' | 'openUpload'> {
  const { wizard, id, reference = '', completed = draft.updated, user, language } = draft;
  const idempotencyKey = `${id}-${target}`;
  return { wizard, id, reference, completed, user, language, answers: answersOf(draft), idempotencyKey };
}

export async function openUpload(store: Store, draft: Draft, upload: Upload): Promise<Readable> {
  const content = await store.readUpload(draft, upload.id);
  if (content) return content;
  throw new SequencerError(`Upload ${upload.id} of ${draft.wizard}/${draft.id} is not in the store.`);
}
