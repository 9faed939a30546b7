// Stores a running server's records again when the store loses them: its folder was deleted, or a backup restored.

import { setTimeout as sleep } from 'node:timers/promises';
import { coalesce } from '../common/async.ts';
import { forLog } from '../common/logger.ts';
import type { RecordName } from '../store/store.ts';
import type { Services } from './services.ts';

/** For each record, what stores it again if need be, and resolves with whether it did. */
export type Restorers = Partial<Record<RecordName, () => Promise<boolean>>>;

const CHECK_EVERY = 10_000;
const BETWEEN_CHECKS = 1000;

/** Checks now and then, after saves, and a last time when it is stopped. Returns the function that stops it. */
export function keepRecords({ events, logger }: Services, restorers: Restorers): () => Promise<void> {
  const failing = new Set<string>();
  const check = async ([name, restore]: [string, () => Promise<boolean>]): Promise<void> => {
    try {
      if (await restore()) {
        logger.warn(
          `The store had lost this server's "${name}" record, so it was stored again. Was the data deleted, or a backup restored?`,
        );
      }
      failing.delete(name);
    } catch (error) {
      if (!failing.has(name)) logger.error(`The store's "${name}" record could not be checked: ${forLog(error)}`);
      failing.add(name);
    }
  };

  const stopping = new AbortController();
  const checkSoon = coalesce(async () => {
    await Promise.all(Object.entries(restorers).map(check));
    await sleep(BETWEEN_CHECKS, undefined, { signal: stopping.signal, ref: false }).catch(() => {});
  });
  const timer = setInterval(checkSoon, CHECK_EVERY).unref();
  // A draft that is saved now opens only with the secret, so that must not wait for the timer.
  const stopListening = events.on('saved', () => void checkSoon());
  return async () => {
    stopping.abort();
    clearInterval(timer);
    stopListening();
    await checkSoon();
  };
}
