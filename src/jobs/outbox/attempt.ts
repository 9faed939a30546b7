// One attempt at one delivery: it sends within the time limit, keeps the lease meanwhile, and records how it went.

import { SequencerError } from '../../common/errors.ts';
import { forLog } from '../../common/logger.ts';
import type { Delivery, Draft } from '../../draft/draft.ts';
import type { Services } from '../services.ts';
import { after, isoTime } from '../time.ts';
import { changeDeliveries, replaceLeased } from './deliveries.ts';
import type { ReceiverQueue } from './receiver-queue.ts';
import { failed, pauseAfter, type RetryRules, stateOf, succeeded } from './retry.ts';
import { ReceiverGoneError, type Sender } from './sender.ts';

export interface Attempt {
  readonly draft: Draft;
  /** As this process has leased it. */
  readonly delivery: Delivery;
  readonly sender: Sender;
  readonly queue: ReceiverQueue;
  readonly rules: RetryRules;
  /** Aborts the attempt. */
  readonly control: AbortController;
}

/** Resolves with the delivery as the attempt left it, and rejects only if the store fails. */
export async function makeAttempt(services: Services, attempt: Attempt): Promise<Delivery> {
  const { draft, delivery, queue } = attempt;
  try {
    await sendUnderLease(services, attempt);
  } catch (error) {
    return recordFailure(services, attempt, error);
  }
  queue.status = 'accepting';
  // A success counts even if another process has taken the lease meanwhile.
  await changeDeliveries(services.store, draft, (stored) =>
    stored.target === delivery.target && !stored.delivered ? succeeded(stored, Date.now()) : stored,
  );
  return succeeded(delivery, Date.now());
}

async function sendUnderLease(
  { store }: Services,
  { draft, delivery, sender, rules, control }: Attempt,
): Promise<void> {
  const { signal } = control;
  const renewLease = (): Promise<void> =>
    replaceLeased(store, draft, delivery, { ...delivery, next: isoTime(Date.now() + rules.lease) });
  // A lease that cannot be renewed runs out, which at worst sends it twice.
  const renewals = setInterval(() => renewLease().catch(() => {}), rules.lease / 3).unref();
  const cancelDeadline = after(sender.timeout, () =>
    control.abort(new SequencerError(`There was no answer within ${sender.timeout / 1000} s.`)),
  );
  try {
    // The author's code may ignore the signal.
    await new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(signal.reason));
      sender.send({ draft, delivery, signal }).then(resolve, reject);
    });
  } finally {
    cancelDeadline();
    clearInterval(renewals);
  }
}

async function recordFailure({ store, logger }: Services, attempt: Attempt, error: unknown): Promise<Delivery> {
  const { draft, delivery, queue, rules } = attempt;
  if (error instanceof ReceiverGoneError) queue.status = 'gone';
  queue.pause(pauseAfter(error, rules));

  const result = failed(delivery, error, rules, Date.now(), Math.random());
  const what = `Attempt ${delivery.attempts} to deliver ${draft.wizard}/${draft.id} to ${delivery.target} failed`;
  if (stateOf(result) !== 'failed') logger.error(`${what}. ${result.error}`);
  else logger.warn(`${what}; the next is at ${result.next}. ${forLog(error)}`);
  await replaceLeased(store, draft, delivery, result);
  return result;
}
