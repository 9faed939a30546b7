import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Visitor } from '../../src/testing/index.ts';
import { eventually, folder, noteWizard, startApp } from '../support/app.ts';
import { run } from '../support/command.ts';
import { delivered, failureOf, HOUR, startReceiver } from './support.ts';

const delivery = { retryAfter: ['10ms'] };
const NOTE = { text: 'x' };
const sendingTo = (t, url, options) =>
  startApp(t, { wizards: [noteWizard({ webhook: { url } })], delivery, ...options });
const submitMany = (app, count) => Promise.all(Array.from({ length: count }, () => app.start(NOTE)));
const idsOf = (calls) => calls.map(({ payload }) => payload.data.id);

describe('a receiver', () => {
  test('that hangs gets ten connections, holds up no other, and then gets everything once', async (t) => {
    const hanging = await startReceiver(t, ...Array(40).fill('never'));
    const other = await startReceiver(t, 500);
    const calledBack = [];
    const wizards = [
      noteWizard({ webhook: { url: hanging.url, timeout: '1h' }, onComplete: ({ id }) => calledBack.push(id) }),
      noteWizard({ name: 'other', webhook: { url: other.url } }),
    ];
    const app = await startApp(t, { wizards, delivery });
    const ids = await submitMany(app, 40);
    const visitor = new Visitor(`${app.origin}/other`);
    await visitor.open();
    await visitor.fill(NOTE);
    await eventually(() => other.calls.length === 2 && calledBack.length === 40 && hanging.calls.length >= 10);
    assert.equal(hanging.calls.length, 10);

    hanging.answers.length = 0;
    for (const response of hanging.open) response.end();
    await delivered(app);
    assert.deepEqual(idsOf(hanging.calls).sort(), ids.sort());
  });

  test('that hangs for one server leaves what is queued to another, with no attempt counted', async (t) => {
    const [waiting, taken] = [[], []];
    const first = await startApp(t, {
      wizards: [noteWizard({ onComplete: () => new Promise((go) => waiting.push(go)) })],
      delivery: { timeout: '1h' },
    });
    await submitMany(first, 12);
    assert.equal(waiting.length, 10);
    await startApp(t, { wizards: [noteWizard({ onComplete: ({ id }) => taken.push(id) })], dataDir: first.dataDir });
    await eventually(() => taken.length >= 2);
    for (const go of waiting) go();
    await delivered(first);
    for (const id of taken.slice(0, 2)) assert.equal((await first.drafts.get(id)).deliveries[0].attempts, 1);
  });

  for (const [status, headers, usualWait] of [
    [429, { 'Retry-After': '1' }, '10ms'],
    [503, { 'Retry-After': '1' }, '10ms'],
    [502, {}, '1s'],
  ]) {
    test(`that answers ${status} with ${JSON.stringify(headers)} gets nothing for a second`, async (t) => {
      const { url, requests } = await startReceiver(t, [status, headers]);
      const app = await sendingTo(t, url, { delivery: { retryAfter: [usualWait] } });
      await app.start(NOTE);
      const [, next] = await eventually(() => /the next is at (\S+Z)/.exec(app.logs.join()));
      await app.start(NOTE);
      await delivered(app);
      const [first, ...later] = requests;
      assert.ok(Date.parse(next) >= first.time + 1000);
      assert.deepEqual(
        later.map(({ time }) => time - first.time >= 990),
        [true, true],
      );
    });
  }

  test('that asks for a long wait has it across a restart, unless an admin retries', async (t) => {
    const { url, calls } = await startReceiver(t, ...Array(2).fill([429, { 'Retry-After': '7200' }]));
    const first = await sendingTo(t, url);
    const id = await first.start(NOTE);
    const { next, error } = await failureOf(first, id);
    assert.ok(Date.parse(next) > Date.now() + 1.9 * HOUR);
    assert.equal(error, 'The webhook answered 429. It asked for a wait of 7200 s.');
    await first.drafts.retry(id);
    await eventually(() => calls.length === 2);
    await first.close();

    const app = await sendingTo(t, url, { dataDir: first.dataDir });
    await sleep(200);
    assert.equal(calls.length, 2);
    await app.drafts.retry(id);
    await delivered(app);
  });

  test('that answers 410 gets nothing more, nothing is swept, and one retry starts all again', async (t) => {
    const { url, calls } = await startReceiver(t, 410, 410);
    const app = await sendingTo(t, url, { retention: { completed: { deleteAfter: '1ms' } } });
    const ids = [await app.start(NOTE)];
    assert.match((await failureOf(app, ids[0])).error, /answered 410\. Nothing more is sent .* retried/);
    ids.push(await app.start(NOTE));
    assert.match((await failureOf(app, ids[1])).error, /is gone/);
    assert.equal((await app.drafts.sweep()).deleted, 0);
    assert.equal(calls.length, 1);
    assert.match(app.logs.join(), /answered 410/);
    assert.match(await app.xml(ids[0]), /format="1"/);

    await app.drafts.retry(ids[0]);
    await eventually(async () => calls.length === 2 && (await failureOf(app, ids[0])).next);
    await app.drafts.retry(ids[1]);
    await delivered(app);
    assert.deepEqual(idsOf(calls), [ids[0], ids[0], ids[1], ids[0]]);
  });

  test('that answered 410 stays stopped across a restart, until a new submission is accepted', async (t) => {
    const { url, calls } = await startReceiver(t, 410);
    const first = await sendingTo(t, url);
    const stopped = await first.start(NOTE);
    await first.close();
    const app = await sendingTo(t, url, { dataDir: first.dataDir });
    await sleep(200);
    assert.equal(calls.length, 1);
    const fresh = await app.start(NOTE);
    await delivered(app);
    assert.deepEqual(idsOf(calls), [stopped, fresh, stopped]);
  });

  test('that fails many at once is not tried again all at once', async (t) => {
    const { url } = await startReceiver(t, ...Array(10).fill(500));
    const app = await sendingTo(t, url, { delivery: { retryAfter: ['1h'] } });
    const failures = await Promise.all((await submitMany(app, 10)).map((id) => failureOf(app, id)));
    const times = failures.map(({ next }) => Date.parse(next));
    assert.ok(Math.max(...times) - Math.min(...times) > 60_000);
  });

  test('may be given longer than a timer can count', async (t) => {
    const { url, open } = await startReceiver(t, 'never');
    const wizards = [noteWizard({ webhook: { url, timeout: '30d' }, onComplete: () => sleep(50) })];
    const app = await startApp(t, { wizards, delivery: { timeout: '30d' } });
    await app.start(NOTE);
    await eventually(() => open.length > 0 || app.logs.length > 0);
    await sleep(100);
    assert.deepEqual(app.logs, []);
    open[0].end();
    await delivered(app);
  });
});

describe('credentials in the address of a webhook', { concurrency: true }, () => {
  const withCredentials = (url, credentials) => url.replace('//', `//${credentials}@`);

  for (const [written, sent] of [
    ['ada:hunter2', 'ada:hunter2'],
    ['ada%40example.com:hunter2%3A%2F%23', 'ada@example.com:hunter2:/#'],
    ['zoë:hunter2ü@+', 'zoë:hunter2ü@+'],
    ['ada:hunter2-100%', 'ada:hunter2-100%'],
    ['ada:hunter2%2541', 'ada:hunter2%41'],
    ['hunter2', 'hunter2:'],
    [':hunter2', ':hunter2'],
  ]) {
    test(`${written} is sent as Basic authentication, and never shown`, async (t) => {
      const { url, requests } = await startReceiver(t, 401);
      const app = await sendingTo(t, withCredentials(`${url}/in?a=1`, written), { delivery: { retryAfter: ['1h'] } });
      const id = await app.start(NOTE);
      assert.equal((await failureOf(app, id)).error, 'The webhook answered 401.');
      assert.equal(requests[0].headers.authorization, `Basic ${Buffer.from(sent).toString('base64')}`);
      assert.equal(requests[0].path, '/in?a=1');
      assert.doesNotMatch(app.logs + (await app.xml(id)), /hunter2/);
    });
  }

  test('are not shown when the connection breaks', async (t) => {
    const { url, open } = await startReceiver(t, 'never');
    const app = await sendingTo(t, withCredentials(url, 'ada:hunter2'), { delivery: { retryAfter: ['1h'] } });
    const id = await app.start(NOTE);
    (await eventually(() => open[0])).destroy();
    assert.match((await failureOf(app, id)).error, /could not be reached/);
    assert.doesNotMatch(app.logs + (await app.xml(id)), /hunter2/);
  });

  async function assertHiddenByCheck(webhooks) {
    const forms = folder();
    const steps = 'steps: [{ id: a, title: A, fields: { a: { type: text, label: A } } }]';
    for (const [n, webhook] of webhooks.entries())
      writeFileSync(join(forms, `form-${n}.yaml`), `name: form-${n}\ntitle: A\n${steps}\nwebhook: ${webhook}\n`);
    const { stdout, stderr } = await run(['check', forms]);
    for (const n of webhooks.keys()) assert.ok((stdout + stderr).includes(`form-${n}`), `form-${n}`);
    assert.doesNotMatch(stdout + stderr, /hunter2/);
  }

  test('are not shown by check', () => assertHiddenByCheck(['{ url: "https://ada:hunter2@example.com" }']));

  test('are not shown by check beside a mistake', () =>
    assertHiddenByCheck([
      '{ url: "ftp://ada:hunter2@example.com" }',
      '{ url: "https://ada:hunter2/x@example.com" }',
      '{ url: "https://ada:hunter2@example.com", timeout: soon }',
      '{ url: "https://ada:hunter2@example.com }',
      '"https://ada:hunter2@example.com"',
    ]));

  test('are not shown by check where it quotes the definition', () =>
    assertHiddenByCheck([
      '{ url: https://ada:hunter2@example.com timeout: 5s }',
      '{ https://ada:hunter2@example.com }',
      '{ url: https://ada:x,hunter2@example.com }',
    ]));
});
