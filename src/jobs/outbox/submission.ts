import { answersOf, type Delivery, type Draft } from '../../draft/draft.ts';
import type { Submission } from '../../wizard/definition.ts';

/** What a receiver is told of a completed draft. It is the same at every attempt. */
export function submissionOf(draft: Draft, target: Delivery['target']): Omit<Submission, 'signal' | 'openUpload'> {
  const { wizard, id, reference = '', completed = draft.updated, user, language } = draft;
  const idempotencyKey = `${id}-${target}`;
  return { wizard, id, reference, completed, user, language, answers: answersOf(draft), idempotencyKey };
}
