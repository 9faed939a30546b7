import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SequencerError } from '../common/errors.ts';
import { forLog } from '../common/logger.ts';
import { storable } from '../common/text.ts';
import { type Duration, milliseconds } from '../common/units.ts';
import { answersOf, type Delivery, type Draft, type DraftKey, deliveryTargets } from '../draft/draft.ts';
import { DamagedDraftError } from '../draft/element.ts';
import { tryFromXml } from '../draft/read-xml.ts';
import { changeDraft } from '../store/repository.ts';
import type { Store } from '../store/store.ts';
import type { Submission } from '../wizard/definition.ts';
import type { Wizard } from '../wizard/wizard.ts';
import type { Core } from './core.ts';
import { callWebhook, timeoutOf } from './webhook.ts';

export interface DeliveryOptions {
  /** The waits between attempts; the last one repeats for as long as it takes. Default: from 5 s up to an hour. */
  readonly retryAfter?: readonly Duration[];
  /** How long `onComplete` may take before the attempt counts as failed. Default: `'5m'`. */
  readonly timeout?: Duration;
}

const RETRY_AFTER: readonly Duration[] = ['5s', '30s', '2m', '10m', '30m', '1h'];
/** An attempt under way keeps pushing `next` this far ahead. If its process dies, another takes over after that. */
const LEASE = 6000;
const LOOK_EVERY = 1000;
const RETRIES_AT_ONCE = 16;
const GRACE_ON_CLOSE = 5000;

const fromNow = (delay: number): string => new Date(Date.now() + delay).toISOString();
const isDue = ({ delivered, next }: Delivery): boolean => !delivered && (!next || Date.parse(next) <= Date.now());

/** Changes the state of deliveries. That is no save by the person, so `updated` stays. */
export function changeDeliveries(
  store: Store,
  key: DraftKey,
  change: (delivery: Delivery) => Delivery,
): Promise<Draft | undefined> {
  return changeDraft(store, key, (draft) => {
    const deliveries = draft?.deliveries.map(change) ?? [];
    const changed = deliveries.some((delivery, index) => delivery !== draft?.deliveries[index]);
    return draft && changed ? { ...draft, deliveries, revision: draft.revision + 1 } : draft;
  });
}

/** Delivers submissions at least once. All its state is in their documents. */
export class Courier {
  readonly #core: Core;
  readonly #waits: readonly number[];
  readonly #timeout: number;
  readonly #closing = new AbortController();
  readonly #attempts = new Map<AbortController, Promise<void>>();
  #watching = Promise.resolve();

  constructor(core: Core, { retryAfter = RETRY_AFTER, timeout = '5m' }: DeliveryOptions = {}) {
    this.#core = core;
    this.#waits = retryAfter.map(milliseconds);
    this.#timeout = milliseconds(timeout);
  }

  /** The deliveries to record with a completion, already leased to this process for `deliver`. */
  plan(wizard: Wizard): Delivery[] {
    return deliveryTargets
      .filter((target) => wizard[target])
      .map((target) => ({ target, attempts: 1, next: fromNow(LEASE) }));
  }

  /** Starts deliveries that this process has leased, and does not wait for them. */
  deliver(wizard: Wizard, draft: Draft, deliveries: readonly Delivery[]): void {
    for (const delivery of deliveries) {
      const control = new AbortController();
      const attempt = this.#attempt(wizard, draft, delivery, control)
        .catch((error) =>
          this.#core.logger.error(`A delivery of ${draft.wizard}/${draft.id} could not be recorded: ${forLog(error)}`),
        )
        .finally(() => this.#attempts.delete(control));
      this.#attempts.set(control, attempt);
    }
  }

  /** Begins to look for deliveries that failed, or whose process died. */
  watch(): void {
    this.#watching = this.#keepLooking();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    const giveUp = setTimeout(() => {
      for (const control of this.#attempts.keys()) control.abort(new SequencerError('The server was shut down.'));
    }, GRACE_ON_CLOSE);
    await this.#watching;
    await Promise.all(this.#attempts.values());
    clearTimeout(giveUp);
  }

  async #keepLooking(): Promise<void> {
    const { signal } = this.#closing;
    let failing = false;
    while (!signal.aborted) {
      let waiting = 0;
      try {
        for (const wizard of [...this.#core.wizards.values()]) waiting += await this.#retryDue(wizard);
        failing = false;
      } catch (error) {
        if (!failing) this.#core.logger.error(`Undelivered submissions could not be looked up: ${forLog(error)}`);
        failing = true;
      }
      // A long backlog is read less often, so that it never takes much of the process.
      await sleep(LOOK_EVERY + waiting * 2, undefined, { signal, ref: false }).catch(() => {});
    }
  }

  /** Resolves with the number of submissions that are not due yet. */
  async #retryDue(wizard: Wizard): Promise<number> {
    if (!wizard.onComplete && !wizard.webhook) return 0;
    const ready = (delivery: Delivery): boolean => isDue(delivery) && wizard[delivery.target] !== undefined;
    let waiting = 0;
    for await (const stored of this.#core.store.find({ wizard: wizard.name, undelivered: true })) {
      const seen = tryFromXml(stored, stored.document);
      if (seen instanceof DamagedDraftError || !seen.deliveries.some(ready)) {
        waiting += 1;
        continue;
      }
      while (this.#attempts.size >= RETRIES_AT_ONCE) await Promise.race(this.#attempts.values());
      if (this.#closing.signal.aborted) break;
      const leased: Delivery[] = [];
      const draft = await changeDeliveries(this.#core.store, stored, (delivery) => {
        if (!ready(delivery)) return delivery;
        const lease = { target: delivery.target, attempts: delivery.attempts + 1, next: fromNow(LEASE) };
        leased.push(lease);
        return lease;
      });
      if (draft) this.deliver(wizard, draft, leased);
    }
    return waiting;
  }

  async #attempt(
    wizard: Wizard,
    draft: Draft,
    { target, attempts }: Delivery,
    control: AbortController,
  ): Promise<void> {
    const { store, logger } = this.#core;
    const record = (change: (delivery: Delivery) => Delivery): Promise<unknown> =>
      changeDeliveries(store, draft, (now) => (now.target === target && !now.delivered ? change(now) : now));
    const whileLeased = (change: Partial<Delivery>): Promise<unknown> =>
      record((now) => (now.attempts === attempts && !now.error ? { ...now, ...change } : now));

    const webhook = target === 'webhook' ? wizard.webhook : undefined;
    const limit = webhook ? timeoutOf(webhook) : this.#timeout;
    const deadline = setTimeout(
      () => control.abort(new SequencerError(`There was no answer within ${limit / 1000} s.`)),
      limit,
    ).unref();
    const heartbeat = setInterval(() => whileLeased({ next: fromNow(LEASE) }).catch(() => {}), LEASE / 3).unref();
    const submission = submissionOf(store, draft, target, control.signal);
    const failure = await new Promise((resolve, reject) => {
      control.signal.addEventListener('abort', () => reject(control.signal.reason));
      Promise.resolve(webhook ? callWebhook(webhook, submission) : wizard.onComplete?.(submission)).then(
        resolve,
        reject,
      );
    }).then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    clearTimeout(deadline);
    clearInterval(heartbeat);

    if (!failure) return void (await record((now) => ({ target, attempts: now.attempts, delivered: fromNow(0) })));
    const next = fromNow(this.#waits[Math.min(attempts, this.#waits.length) - 1] ?? 0);
    logger.warn(
      `Attempt ${attempts} to deliver ${draft.wizard}/${draft.id} to ${target} failed; the next is at ${next}. ${forLog(failure.error)}`,
    );
    await whileLeased({
      next,
      error: storable(messageOf(failure.error).slice(0, 500)).trim() || 'It failed without a message.',
    });
  }
}

function submissionOf(store: Store, draft: Draft, target: Delivery['target'], signal: AbortSignal): Submission {
  const { wizard, id, reference = '', completed = draft.updated, user, language } = draft;
  return {
    wizard,
    id,
    reference,
    completed,
    user,
    language,
    answers: answersOf(draft),
    idempotencyKey: `${id}-${target}`,
    signal,
    async openUpload(upload) {
      const content = await store.readUpload(draft, upload.id);
      if (!content) throw new SequencerError(`Upload ${upload.id} of ${wizard}/${id} is not in the store.`);
      return content;
    },
  };
}
