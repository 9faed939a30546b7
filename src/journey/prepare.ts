// Makes the commands that need the author's validators. Those may be slow, so they run before the draft is locked.

import { randomInt } from 'node:crypto';
import { complete } from '../draft/transitions.ts';
import type { Asker } from '../wizard/definition.ts';
import { closureAt } from '../wizard/opening.ts';
import { scopeAt } from '../wizard/route.ts';
import { digestOf } from '../wizard/stored.ts';
import { hasValidators, validatePage, validateRoute } from '../wizard/validate.ts';
import { holdPlace } from './capacity.ts';
import type { AnswerPage, PageInput, Submit } from './commands.ts';
import type { Journey } from './journey.ts';
import { readPage } from './page-inputs.ts';
import type { JourneyServices } from './perform.ts';

/** A validator threw, as when a service behind it is down. */
export class ValidatorError extends Error {
  constructor(cause: unknown) {
    super('A validator failed.', { cause });
  }
}

function validatorFailed(error: unknown): never {
  throw new ValidatorError(error);
}

export async function prepareAnswer(journey: Journey, input: PageInput, { user }: Asker): Promise<AnswerPage> {
  const { place } = input;
  if (!hasValidators(place.step)) return { type: 'answer-page', found: new Map(), ...input };
  const earlier = scopeAt(journey.route, place).answers;
  const found = await validatePage(place.step, readPage(journey, input), earlier, { user }).catch(validatorFailed);
  return { type: 'answer-page', found, ...input };
}

/**
 * `client` is the network address that the person submits from, and `shown` the digest of the answers on their page, if
 * that sent one.
 */
export async function prepareSubmit(
  { store, outbox }: JourneyServices,
  journey: Journey,
  { user, client }: Asker & { readonly client: string },
  shown?: string,
): Promise<Submit> {
  const { wizard, draft, route } = journey;
  // Whoever pressed Submit in time is not made late by a slow validator.
  const closure = draft.playback ? undefined : closureAt(wizard.opening, new Date());
  const digest = digestOf(route.answers);
  const isReady = !closure && !route.current && (shown ?? digest) === digest;
  const objection = isReady ? await validateRoute(wizard, route, { user }).catch(validatorFailed) : undefined;

  const reference = newReference();
  const counts = isReady && !objection && !draft.playback;
  const places = counts ? wizard.places : undefined;
  const hold = places === undefined ? undefined : await holdPlace(store, draft, places, reference);
  const isFull = places !== undefined && !hold;
  const receipt = { reference, now: new Date(), deliveries: [] };
  // Planning counts against the client's limit of mail, so it is not done for a submission that is going to fail.
  const deliveries =
    counts && !isFull ? await outbox.plan(wizard, complete(draft, wizard, route, receipt), client) : [];
  return {
    type: 'submit',
    // Answers that were not checked must not pass, whatever they have become by the time that the draft is locked.
    digest: isReady ? digest : '',
    objection,
    closure: isFull ? 'full' : closure,
    hold,
    receipt: { ...receipt, deliveries },
  };
}

/** Fifty random bits, in letters and digits that are not mistaken for each other (Crockford's base 32). */
function newReference(): string {
  const half = (): string =>
    Array.from({ length: 5 }, () => '0123456789ABCDEFGHJKMNPQRSTVWXYZ'.charAt(randomInt(32))).join('');
  return `${half()}-${half()}`;
}
