import assert from 'node:assert/strict';
import { test } from 'node:test';
import { describeDelivery } from '../../src/admin/delivery-words.ts';
import { stopped } from '../../src/jobs/outbox/retry.ts';

const TIME = '2030-12-31T09:00:00.000Z';

test('each state of a delivery has its words', () => {
  for (const [delivery, words] of [
    [{}, /^Queued$/],
    [{ next: TIME }, /^Under way$/],
    [{ next: TIME, error: 'Down.' }, /^Failed: Down. Next attempt: 2030-12-31 09:00 UTC$/],
    [{ error: 'Down.' }, /^Failed: Down. Another attempt has been asked for.$/],
    [stopped({}, 'Gone.'), /^Stopped: Gone. \D+$/],
    [{ delivered: TIME }, /^Delivered 2030-12-31 09:00 UTC$/],
  ])
    assert.match(describeDelivery(delivery), words);
});
