// Makes drafts for people before they arrive.

import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { SequencerError } from '../common/errors.ts';
import { insistOn } from '../common/mistakes.ts';
import { suggest } from '../common/suggest.ts';
import { storable } from '../common/text.ts';
import { type Draft, newDraft } from '../draft/draft.ts';
import type { Reader } from '../fields/field.ts';
import type { Answers } from '../fields/value.ts';
import type { Services } from '../jobs/services.ts';
import { checkGivenAnswers } from '../journey/given-answers.ts';
import { startedDraft } from '../journey/start.ts';
import { changeDraft } from '../store/repository.ts';
import type { Wizard } from '../wizard/wizard.ts';

export interface StartOptions<A = Answers> {
  /** The account that it belongs to, as `identify` gives it. */
  readonly user?: string | number;
  /** In the shape that exports give them. They are checked as if typed. */
  readonly answers?: Partial<A>;
  /** Counts the steps that `answers` satisfy as done. */
  readonly done?: boolean;
}

const notUser = 'must be a number, or text without control characters';
const shape = z.strictObject({
  user: z.union([z.number(), z.string().refine((id) => id !== '' && storable(id) === id, notUser)], notUser).optional(),
  answers: z.record(z.string(), z.unknown()).optional(),
  done: z.boolean().optional(),
});

export function wizardCalled({ wizards }: Pick<Services, 'wizards'>, name: string): Wizard {
  const wizard = wizards.get(name);
  if (!wizard) throw new SequencerError(`There is no wizard "${name}".${suggest(name, wizards.keys())}`);
  return wizard;
}

/** A draft that is ready to be stored. `reader` is the language in which numbers given as text are read. */
export async function draftToStart(
  wizard: Wizard,
  options: StartOptions,
  reader: Reader = wizard.locales[0],
): Promise<Draft> {
  insistOn(shape, options, 'drafts.start');
  const { user, answers = {}, done = false } = options;
  const draft = {
    ...newDraft({ wizard: wizard.name, id: randomUUID() }, new Date()),
    revision: 1,
    user: user === undefined ? undefined : String(user),
    values: checkGivenAnswers(wizard, answers, reader),
  };
  return startedDraft(wizard, draft, done);
}

export async function storeStarted({ store, audit, events }: Services, actor: string, draft: Draft): Promise<void> {
  const key = { wizard: draft.wizard, id: draft.id };
  await changeDraft(store, key, () => draft);
  await audit({ actor, action: 'start', wizard: key.wizard, draft: key.id });
  events.emit('started', key);
}
