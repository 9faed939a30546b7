import assert from 'node:assert/strict';
import { test } from 'node:test';
import { begun, failed, isDue, pauseAfter, queued, stateOf, succeeded } from '../../src/jobs/outbox/retry.ts';
import { ReceiverBusyError, ReceiverGoneError } from '../../src/jobs/outbox/sender.ts';
import { retryAfterIn } from '../../src/jobs/outbox/webhook.ts';
import { after } from '../../src/jobs/time.ts';
import { DAY, HOUR } from './support.ts';

const NOW = Date.parse('2030-12-31T09:00:00Z');
const rules = { waits: [5000, 30_000, HOUR], lease: 6000 };
const attempt = (attempts) => ({ target: 'webhook', attempts });
const plain = new Error('No.');
const busy = (wait) => new ReceiverBusyError('Busy.', wait);
const gone = new ReceiverGoneError('Gone.');

test('the wait after a failure', () => {
  for (const [attempts, error, random, wait] of [
    [1, plain, 0, 5000],
    [1, plain, 0.5, 5500],
    [1, plain, 1, 6000],
    [2, plain, 0, 30_000],
    [3, plain, 0, HOUR],
    [900, plain, 0, HOUR],
    [1, busy(), 0, 5000],
    [1, busy(0), 0, 5000],
    [1, busy(120_000), 0, 120_000],
    [1, busy(120_000), 1, 144_000],
    [3, busy(120_000), 0, HOUR],
    [1, busy(Number.POSITIVE_INFINITY), 0, DAY],
  ]) {
    const { next } = failed(attempt(attempts), error, rules, NOW, random);
    assert.equal(Date.parse(next) - NOW, wait, `attempt ${attempts}, asked for ${error.wait}, random ${random}`);
  }
});

test('the state of a delivery, and whether it is due', () => {
  const failedAt = (time, error = plain) => failed(attempt(1), error, rules, time, 1);
  const begunAt = (time) => begun(queued('webhook'), rules, time);
  for (const [name, delivery, state, due] of [
    ['new', queued('webhook'), 'queued', true],
    ['leased', begunAt(NOW), 'under way', false],
    ['leased by a server that died', begunAt(NOW - 6000), 'under way', true],
    ['leased by a server half a minute ahead', begunAt(NOW + 30_000), 'under way', false],
    ['leased under a clock ten minutes fast', begunAt(NOW + 600_000), 'under way', true],
    ['waiting', failedAt(NOW - 5999), 'failed', false],
    ['has waited', failedAt(NOW - 6000), 'failed', true],
    ['at the longest wait', failed(attempt(9), plain, rules, NOW, 1), 'failed', false],
    ['failed under a clock a day fast', failedAt(NOW + DAY), 'failed', true],
    ['failed under a clock two hours fast', failedAt(NOW + 2 * HOUR), 'failed', true],
    ['asked to wait a day', failedAt(NOW, busy(DAY)), 'failed', false],
    ['asked to wait a minute, under a fast clock', failedAt(NOW + DAY, busy(60_000)), 'failed', true],
    ['gone', failedAt(NOW - 999 * DAY, gone), 'stopped', false],
    ['gone, then retried', { ...failedAt(NOW, gone), next: undefined }, 'requested', true],
    ['done', succeeded(begunAt(NOW), NOW), 'delivered', false],
  ])
    assert.deepEqual([stateOf(delivery), isDue(delivery, rules, NOW)], [state, due], name);
});

test('the pause of the whole receiver', () => {
  for (const [error, pause] of [
    [plain, 0],
    [gone, 0],
    [busy(), 5000],
    [busy(1000), 1000],
    [busy(9 * DAY), DAY],
  ])
    assert.equal(pauseAfter(error, rules), pause);
});

test('the error that is kept is short, and never empty', () => {
  for (const [error, kept] of [
    [new Error(' '), 'It failed without a message.'],
    ['Thrown text', 'Thrown text'],
    [new Error('x'.repeat(900)), 'x'.repeat(500)],
  ])
    assert.equal(failed(attempt(1), error, rules, NOW, 0).error, kept);
});

test('Retry-After', () => {
  for (const [headers, wait] of [
    [{}, undefined],
    [{ 'Retry-After': '120' }, 120_000],
    [{ 'Retry-After': '1.5' }, 1500],
    [{ 'Retry-After': '-5' }, undefined],
    [{ 'Retry-After': 'soon' }, undefined],
    [{ 'Retry-After': 'Tue, 31 Dec 2030 09:02:00 GMT' }, 120_000],
    [{ 'Retry-After': 'Tuesday, 31-Dec-30 09:02:00 GMT' }, 120_000],
    [{ 'Retry-After': 'Tue Dec 31 09:02:00 2030' }, 120_000],
    [{ 'Retry-After': 'Tue, 31 Dec 2030 08:00:00 GMT' }, 0],
    [{ 'Retry-After': 'Tue, 31 Dec 2030 08:02:00 GMT', Date: 'Tue, 31 Dec 2030 08:00:00 GMT' }, 120_000],
  ])
    assert.equal(retryAfterIn(new Headers(headers), NOW), wait, JSON.stringify(headers));
});

test('a timer of 30 days is made of timers that Node can count', (t) => {
  const timers = [];
  t.mock.method(globalThis, 'setTimeout', (fire, delay) => ({ unref: () => timers.push({ fire, delay }) }));
  const action = t.mock.fn();
  after(30 * DAY, action);
  timers[0].fire();
  assert.equal(action.mock.callCount(), 0);
  timers[1].fire();
  assert.equal(action.mock.callCount(), 1);
  assert.deepEqual(
    timers.map(({ delay }) => delay),
    [2 ** 31 - 1, 30 * DAY - (2 ** 31 - 1)],
  );
});
