import { setTimeout as sleep } from 'node:timers/promises';
import { SequencerError } from '../../common/errors.ts';
import { forLog } from '../../common/logger.ts';
import { type Duration, milliseconds } from '../../common/units.ts';
import type { Delivery, Draft, DraftKey } from '../../draft/draft.ts';
import { DamagedDraftError } from '../../draft/element.ts';
import { tryFromXml } from '../../draft/read-xml.ts';
import type { Wizard } from '../../wizard/wizard.ts';
import type { Services } from '../services.ts';
import { after } from '../time.ts';
import { makeAttempt } from './attempt.ts';
import { changeDeliveries, replaceLeased } from './deliveries.ts';
import { ReceiverQueue } from './receiver-queue.ts';
import { begun, isDue, queued, type RetryRules, stateOf, stopped } from './retry.ts';
import type { Sender } from './sender.ts';
import { type SenderSettings, sendersOf } from './senders.ts';

export interface DeliveryOptions {
  /** The waits between attempts; the last one repeats for as long as it takes. Default: from 5 s up to an hour. */
  readonly retryAfter?: readonly Duration[];
  /** How long `onComplete` may take before the attempt counts as failed. Default: `'5m'`. */
  readonly timeout?: Duration;
}

const RETRY_AFTER: readonly Duration[] = ['5s', '30s', '2m', '10m', '30m', '1h'];
const LEASE = 6000;
const SCAN_EVERY = 1000;
/** A wait up to this long gets a timer. A longer one is left to the scans, for which a second more is nothing. */
const SHORT_WAIT = 60_000;
const GRACE_ON_CLOSE = 5000;

const queueKey = ({ wizard, id }: DraftKey, { target }: Sender): string => `${wizard}/${id}/${target}`;

/**
 * Sends every delivery that a draft holds at least once, each on its own. The documents are the outbox: whoever adds a
 * delivery to one has queued it, and any process may lease it and make the attempt.
 */
export class Outbox {
  readonly #services: Services;
  readonly #rules: RetryRules;
  readonly #settings: SenderSettings;
  /** By receiver. */
  readonly #queues = new Map<string, ReceiverQueue>();
  /** By wizard, so that one's backlog does not delay another. */
  readonly #scans = new Map<string, Promise<void>>();
  readonly #releases = new Set<Promise<void>>();
  readonly #attempts = new Set<AbortController>();
  readonly #closing = new AbortController();
  /** What the store is failing at, so that an outage is logged once. */
  readonly #failures = new Set<string>();
  #scanTimer: NodeJS.Timeout | undefined;

  constructor(services: Services, { retryAfter = RETRY_AFTER, timeout = '5m' }: DeliveryOptions = {}) {
    this.#services = services;
    this.#rules = { waits: retryAfter.map(milliseconds), lease: LEASE };
    this.#settings = { store: services.store, timeout: milliseconds(timeout) };
  }

  /** The deliveries to record with a completion. They are leased to this process already, which saves a write. */
  plan(wizard: Wizard): Delivery[] {
    return sendersOf(wizard, this.#settings).map(({ target }) => begun(queued(target), this.#rules, Date.now()));
  }

  /** Starts the deliveries from `plan` once they are recorded, and does not wait for them. */
  deliver(wizard: Wizard, draft: Draft): void {
    for (const sender of sendersOf(wizard, this.#settings)) {
      const delivery = draft.deliveries.find(({ target }) => target === sender.target);
      if (!delivery) continue;
      const queue = this.#queueOf(sender);
      if (queue.hasRoom && queue.status !== 'gone') {
        queue.add(queueKey(draft, sender), () => this.#recording(draft, this.#attempt(draft, delivery, sender)));
      } else {
        this.#release(draft, delivery, sender);
      }
    }
  }

  /** Begins to scan the store for deliveries that are due. */
  start(): void {
    const scanAll = (): void => {
      for (const wizard of this.#services.wizards.values()) {
        if (this.#scans.has(wizard.name)) continue;
        const scan = this.#logFailure(
          `Undelivered submissions of ${wizard.name} could not be looked up`,
          this.#scan(wizard),
        );
        this.#scans.set(
          wizard.name,
          scan.finally(() => this.#scans.delete(wizard.name)),
        );
      }
    };
    this.#scanTimer = setInterval(scanAll, SCAN_EVERY).unref();
    scanAll();
  }

  /** Lets the attempts under way end. What is queued stays in the store. */
  async close(): Promise<void> {
    this.#closing.abort();
    clearInterval(this.#scanTimer);
    const giveUp = setTimeout(() => {
      for (const control of this.#attempts) control.abort(new SequencerError('The server was shut down.'));
    }, GRACE_ON_CLOSE);
    const queues = [...this.#queues.values()].map((queue) => queue.close());
    await Promise.all([...queues, ...this.#scans.values(), ...this.#releases]);
    clearTimeout(giveUp);
  }

  async #scan(wizard: Wizard): Promise<void> {
    const { signal } = this.#closing;
    const senders = sendersOf(wizard, this.#settings);
    if (senders.length === 0) return;
    let backlog = 0;
    for await (const stored of this.#services.store.find({ wizard: wizard.name, undelivered: true })) {
      if (signal.aborted) return;
      backlog += 1;
      const draft = tryFromXml(stored, stored.document);
      if (draft instanceof DamagedDraftError) continue;
      for (const sender of senders) {
        const delivery = draft.deliveries.find((candidate) => this.#isDueFor(sender, candidate));
        if (delivery) this.#enqueue(draft, sender, stateOf(delivery) === 'requested');
      }
    }
    // A long backlog is read less often, so that it never takes much of the process.
    await sleep(backlog * 2, undefined, { signal, ref: false }).catch(() => {});
  }

  /** What was stopped starts again once its receiver has accepted something else. */
  #isDueFor(sender: Sender, delivery: Delivery): boolean {
    if (delivery.target !== sender.target) return false;
    if (stateOf(delivery) === 'stopped') return this.#queueOf(sender).status === 'accepting';
    return isDue(delivery, this.#rules, Date.now());
  }

  /** Gives up the lease of a first attempt that has to wait its turn, so that any process can take it. */
  #release(draft: Draft, delivery: Delivery, sender: Sender): void {
    const released = replaceLeased(this.#services.store, draft, delivery, queued(delivery.target));
    const release = this.#recording(draft, released).then(() => {
      this.#releases.delete(release);
      this.#enqueue(draft, sender);
    });
    this.#releases.add(release);
  }

  #enqueue({ wizard, id }: DraftKey, sender: Sender, urgent = false): void {
    if (this.#closing.signal.aborted) return;
    // A long queue holds keys, and not whole drafts.
    const key = { wizard, id };
    const task = (): Promise<void> => this.#recording(key, this.#leaseAndAttempt(key, sender));
    this.#queueOf(sender).add(queueKey(key, sender), task, { urgent });
  }

  /** Asks again under the draft's lock, since another process may have been quicker. */
  async #leaseAndAttempt(key: DraftKey, queuedFor: Sender): Promise<void> {
    const sender = this.#afterReloads(key.wizard, queuedFor);
    if (!sender) return;
    const queue = this.#queueOf(sender);
    let leased: Delivery | undefined;
    const draft = await changeDeliveries(this.#services.store, key, (delivery) => {
      if (!this.#isDueFor(sender, delivery)) return delivery;
      const isUnwanted = queue.status === 'gone' && stateOf(delivery) !== 'requested';
      if (isUnwanted) return stopped(delivery, 'The receiver has said that it is gone.');
      leased = begun(delivery, this.#rules, Date.now());
      return leased;
    });
    if (!draft || !leased) return;
    await this.#attempt(draft, leased, sender);
  }

  /** The sender as today's definition has it. Nothing if it has gone, or belongs in another queue. */
  #afterReloads(name: string, { target, receiver }: Sender): Sender | undefined {
    const wizard = this.#services.wizards.get(name);
    const senders = wizard ? sendersOf(wizard, this.#settings) : [];
    return senders.find((sender) => sender.target === target && sender.receiver === receiver);
  }

  async #attempt(draft: Draft, delivery: Delivery, sender: Sender): Promise<void> {
    const control = new AbortController();
    this.#attempts.add(control);
    const attempt = { draft, delivery, sender, control, queue: this.#queueOf(sender), rules: this.#rules };
    const { next } = await makeAttempt(this.#services, attempt).finally(() => this.#attempts.delete(control));
    if (next) this.#retrySoon({ wizard: draft.wizard, id: draft.id }, sender, Date.parse(next) - Date.now());
  }

  #retrySoon(key: DraftKey, sender: Sender, wait: number): void {
    // A timer can be a millisecond early.
    if (wait <= SHORT_WAIT) after(Math.max(wait, 0) + 2, () => this.#enqueue(key, sender));
  }

  #queueOf({ receiver }: Sender): ReceiverQueue {
    const queue = this.#queues.get(receiver) ?? new ReceiverQueue();
    this.#queues.set(receiver, queue);
    return queue;
  }

  #recording({ wizard }: DraftKey, work: Promise<void>): Promise<void> {
    return this.#logFailure(`A delivery of ${wizard} could not be recorded`, work);
  }

  async #logFailure(failure: string, work: Promise<void>): Promise<void> {
    try {
      await work;
      this.#failures.delete(failure);
    } catch (error) {
      if (!this.#failures.has(failure)) this.#services.logger.error(`${failure}: ${forLog(error)}`);
      this.#failures.add(failure);
    }
  }
}
