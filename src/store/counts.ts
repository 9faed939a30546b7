// The rule for counts, and counts that live in one process.

import { LRUCache } from 'lru-cache';
import type { Counts } from './store.ts';

/** About how many counts a store keeps. Beyond that the oldest go, so that a flood fills neither memory nor disk. */
export const MOST_COUNTS = 50_000;

export interface Count {
  readonly count: number;
  /** In milliseconds since 1970. */
  readonly expires: number;
}

export function oneMore(before: Count | undefined, now: Date, window: number): Count {
  const expires = now.getTime() + window;
  if (!before || before.expires <= now.getTime()) return { count: 1, expires };
  // A clock that was far ahead must not shut anyone out for longer than the window.
  return { count: before.count + 1, expires: Math.min(before.expires, expires) };
}

export function memoryCounts(): Counts {
  // `max` would allocate the whole cache at once.
  const counts = new LRUCache<string, Count>({ maxSize: MOST_COUNTS, sizeCalculation: () => 1 });
  return {
    async add(name, now, window) {
      const after = oneMore(counts.get(name), now, window);
      counts.set(name, after);
      return after.count;
    },
    async reset(name) {
      counts.delete(name);
    },
  };
}
