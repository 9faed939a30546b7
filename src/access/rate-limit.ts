import { forLog, type Logger } from '../common/logger.ts';
import { memoryCounts } from '../store/counts.ts';
import type { Store } from '../store/store.ts';
import type { Keyring } from './keyring.ts';

export interface LimitServices {
  readonly store: Store;
  readonly keyring: Keyring;
  readonly logger: Logger;
}

export interface Limit {
  /** What is counted, such as "new drafts". Limits of one name share their counts. */
  readonly name: string;
  readonly most: number;
  /** In milliseconds. */
  readonly window: number;
}

/**
 * Counts what each subject, such as a client, does within a window of time, among all processes that share the store.
 * Where the store keeps no counts, or fails to, this process's own decide: an admin must get in when the disk is full.
 */
export class RateLimit {
  readonly #services: LimitServices;
  readonly #limit: Limit;
  readonly #ownCounts = memoryCounts();
  #isStoreFailing = false;

  constructor(services: LimitServices, limit: Limit) {
    this.#services = services;
    this.#limit = limit;
  }

  /** Counts one more, and tells whether that is still within the limit. */
  async take(subject: string): Promise<boolean> {
    const { most, window } = this.#limit;
    const [name, now] = [this.#digestOf(subject), new Date()];
    const own = await this.#ownCounts.add(name, now, window);
    const shared = await this.#unlessFailing(this.#services.store.counts?.add(name, now, window));
    return (shared ?? own) <= most;
  }

  async forget(subject: string): Promise<void> {
    const name = this.#digestOf(subject);
    await this.#ownCounts.reset(name);
    await this.#unlessFailing(this.#services.store.counts?.reset(name));
  }

  /** Keyed, because every address there is could be tried against a plain digest. */
  #digestOf(subject: string): string {
    return Buffer.from(this.#services.keyring.sign('count', this.#limit.name, subject), 'base64url').toString('hex');
  }

  /** An outage is logged once. */
  async #unlessFailing<T>(change: Promise<T> | undefined): Promise<T | undefined> {
    try {
      const result = await change;
      this.#isStoreFailing = false;
      return result;
    } catch (error) {
      const failure = `The store could not count ${this.#limit.name}, so this process counts them alone`;
      if (!this.#isStoreFailing) this.#services.logger.warn(`${failure}: ${forLog(error)}`);
      this.#isStoreFailing = true;
      return undefined;
    }
  }
}
