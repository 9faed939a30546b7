// Makes the commands that need the author's validators. Those may be slow, so they run before the draft is locked.

import { randomInt } from 'node:crypto';
import type { Outbox } from '../jobs/outbox/outbox.ts';
import { scopeAt } from '../wizard/route.ts';
import { digestOf } from '../wizard/stored.ts';
import { hasValidators, validatePage, validateRoute } from '../wizard/validate.ts';
import type { AnswerPage, PageInput, Submit } from './commands.ts';
import type { Journey } from './journey.ts';
import { readPage } from './page-inputs.ts';

/** A validator threw, as when a service behind it is down. */
export class ValidatorError extends Error {
  constructor(cause: unknown) {
    super('A validator failed.', { cause });
  }
}

function validatorFailed(error: unknown): never {
  throw new ValidatorError(error);
}

export async function prepareAnswer(journey: Journey, input: PageInput): Promise<AnswerPage> {
  const { place } = input;
  if (!hasValidators(place.step)) return { type: 'answer-page', found: new Map(), ...input };
  const earlier = scopeAt(journey.route, place).answers;
  const found = await validatePage(place.step, readPage(journey, input), earlier).catch(validatorFailed);
  return { type: 'answer-page', found, ...input };
}

/** `shown` is the digest of the answers on the page from which the person submits, if that sent one. */
export async function prepareSubmit(journey: Journey, outbox: Outbox, shown?: string): Promise<Submit> {
  const { wizard, draft, route } = journey;
  const digest = digestOf(route.answers);
  const isReady = !route.current && (shown ?? digest) === digest;
  const objection = isReady ? await validateRoute(wizard, route).catch(validatorFailed) : undefined;
  const deliveries = draft.playback ? [] : outbox.plan(wizard);
  return {
    type: 'submit',
    // Answers that were not checked must not pass, whatever they have become by the time that the draft is locked.
    digest: isReady ? digest : '',
    objection,
    receipt: { reference: newReference(), now: new Date(), deliveries },
  };
}

/** Fifty random bits, in letters and digits that are not mistaken for each other (Crockford's base 32). */
function newReference(): string {
  const half = (): string =>
    Array.from({ length: 5 }, () => '0123456789ABCDEFGHJKMNPQRSTVWXYZ'.charAt(randomInt(32))).join('');
  return `${half()}-${half()}`;
}
