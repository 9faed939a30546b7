import assert from 'node:assert/strict';
import type { Cases } from './samples.ts';

const [ONE, TWO] = ['a'.repeat(32), `${'a'.repeat(31)}b`];
const MINUTE = 60_000;

export const counts: Cases = {
  async 'counts each name apart, if it can, until it is reset'({ store, other }) {
    if (!store.counts || !other.counts) return;
    const now = new Date();
    assert.equal(await store.counts.add(ONE, now, MINUTE), 1);
    assert.equal(await other.counts.add(ONE, now, MINUTE), 2);
    assert.equal(await other.counts.add(TWO, now, MINUTE), 1);
    await other.counts.reset(ONE);
    await other.counts.reset(ONE);
    await other.tidy();
    assert.equal(await store.counts.add(ONE, now, MINUTE), 1);
    assert.equal(await store.counts.add(TWO, now, MINUTE), 2);
  },

  async 'starts a count again one window after it began'({ store }) {
    if (!store.counts) return;
    const [start, seen] = [Date.now(), [] as number[]];
    for (const later of [0, MINUTE - 1, MINUTE, 2 * MINUTE - 1, 2 * MINUTE])
      seen.push(await store.counts.add(ONE, new Date(start + later), MINUTE));
    assert.deepEqual(seen, [1, 2, 1, 2, 1]);
  },

  async 'ends a count within a window after the clock is set back'({ store }) {
    if (!store.counts) return;
    const [start, seen] = [Date.now(), [] as number[]];
    for (const later of [1000 * MINUTE, 0, MINUTE])
      seen.push(await store.counts.add(ONE, new Date(start + later), MINUTE));
    assert.deepEqual(seen, [1, 2, 1]);
  },

  async 'gives each of many who count at once another number'({ store, other }) {
    if (!store.counts) return;
    const numbers = Array.from({ length: 20 }, (_, index) => index + 1);
    const given = numbers.map((number) => (number % 2 ? store : other).counts?.add(ONE, new Date(), MINUTE));
    assert.deepEqual(new Set(await Promise.all(given)), new Set(numbers));
  },
};
