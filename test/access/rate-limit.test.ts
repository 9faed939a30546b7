import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { eachAtOnce } from '../../src/common/async.ts';
import { fileStore, memoryStore } from '../../src/index.ts';
import { MOST_COUNTS } from '../../src/store/counts.ts';
import { postgresStore } from '../../src/store/postgres/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { HOUR, setClock } from '../jobs/support.ts';
import { CONTACT, eventually, folder, MEMBERSHIP, NAME, noteWizard, ROOT, startApp } from '../support/app.ts';
import { serve } from '../support/command.ts';
import { PUBLIC, startMailServer } from '../support/mail.ts';
import { sql, startPostgres } from '../support/postgres.ts';

const PASSWORD = 'a long password';
const [CLIENT, OTHER_CLIENT] = ['192.0.2.1', '192.0.2.2'];
const postgres = await startPostgres();
after(() => postgres.close());

const countsFolder = (place) => join(place, '.sequencer/counts');
const kinds = {
  files: {
    create: folder,
    storeAt: fileStore,
    stored: (place) =>
      readdirSync(countsFolder(place)).flatMap((name) =>
        Object.entries(JSON.parse(readFileSync(join(countsFolder(place), name), 'utf8'))),
      ),
  },
  PostgreSQL: {
    create: () => postgres.createDatabase(),
    storeAt: postgresStore,
    stored: (place) => sql(place, 'select * from koa_sequencer.counts'),
  },
};

function behindProxy(app, middleware) {
  app.proxy = true;
  app.use(middleware);
}

async function visit(url, client = CLIENT) {
  const visitor = new Visitor(url, { headers: { 'X-Forwarded-For': client } });
  await visitor.open();
  return visitor;
}

const startDraft = async (app, client) => (await (await visit(app.url, client)).fill(NAME)).status;
const guess = async (app, password) => (await (await visit(`${app.origin}/admin`)).fill({ password })).status;

async function inTurn(items, act) {
  const results = [];
  for (const item of items) results.push(await act(item));
  return results;
}

for (const [kind, { create, storeAt, stored }] of Object.entries(kinds)) {
  async function startTwo(t, options) {
    const place = await create();
    const start = () => startApp(t, { store: storeAt(place), mount: behindProxy, ...options });
    return { place, one: await start(), two: await start() };
  }

  test(`${kind}: two servers share a client's new drafts, for an hour`, async (t) => {
    const { one, two } = await startTwo(t, { newDrafts: { perHour: 2 } });
    assert.deepEqual(await inTurn([one, two, one, two], (app) => startDraft(app)), [200, 200, 429, 429]);
    assert.equal(await startDraft(two, OTHER_CLIENT), 200);
    setClock(t, Date.now() + HOUR);
    assert.equal(await startDraft(two), 200);
  });

  test(`${kind}: two servers share the limits on mail, and store no address`, async (t) => {
    const smtp = await startMailServer(t);
    const { place, one, two } = await startTwo(t, {
      publicUrl: PUBLIC,
      mail: { ...smtp.mail, perHour: { client: 2, recipient: 1 } },
    });
    const mailLink = async ([app, client, email]) => {
      const visitor = await visit(app.url, client);
      await visitor.fill(NAME, 'Save and continue later');
      return (await visitor.fill({ email })).status;
    };
    const requests = [
      [one, CLIENT, 'ada@example.com'],
      [two, OTHER_CLIENT, 'ada@example.com'],
      [two, CLIENT, 'bob@example.com'],
      [one, CLIENT, 'eve@example.com'],
    ];
    assert.deepEqual(await inTurn(requests, mailLink), [200, 429, 200, 429]);
    assert.deepEqual(smtp.recipients(), ['ada@example.com', 'bob@example.com']);
    assert.equal((await stored(place)).length, 4);
    assert.doesNotMatch(JSON.stringify(await stored(place)), /192\.0|example/);
  });

  test(`${kind}: two servers share the limit on confirmations`, async (t) => {
    const smtp = await startMailServer(t);
    const wizards = noteWizard({
      steps: [{ id: 'email', title: 'Email', fields: { email: { type: 'email', label: 'Email' } } }],
      email: [{ to: '{{email}}' }],
    });
    const { one, two } = await startTwo(t, { wizards, mail: { ...smtp.mail, perHour: { client: 1 } } });
    await (await visit(one.url)).fill(CONTACT);
    await (await visit(two.url)).fill({ email: 'bob@example.com' });
    await smtp.to(CONTACT.email);
    await eventually(() => two.logs.some((line) => line.includes('came from this client')));
    assert.deepEqual(smtp.recipients(), [CONTACT.email]);
  });

  test(`${kind}: of many passwords tried at once in two processes, five are looked at`, async (t) => {
    const env = { SEQUENCER_STORE: await create(), SEQUENCER_ADMIN_PASSWORD: PASSWORD };
    const servers = await Promise.all([serve(t, [MEMBERSHIP], { env }), serve(t, [MEMBERSHIP], { env })]);
    const browsers = await Promise.all(Array.from({ length: 24 }, (_, n) => visit(`${servers[n % 2].origin}/admin`)));
    const pages = await Promise.all(browsers.map((browser) => browser.fill({ password: 'wrong' })));
    assert.deepEqual(pages.map(({ status }) => status).sort(), [...Array(5).fill(401), ...Array(19).fill(429)]);
    await Promise.all(servers.map((server) => server.stop()));
  });

  test(`${kind}: signing in at one server gives back the attempts at the other`, async (t) => {
    const { one, two } = await startTwo(t, { admin: { password: PASSWORD } });
    await inTurn('abcd', (password) => guess(one, password));
    assert.equal(await guess(two, PASSWORD), 200);
    assert.deepEqual(await inTurn('abcdef', (password) => guess(one, password)), [401, 401, 401, 401, 401, 429]);
  });

  test(`${kind}: a sweep deletes the counts that have expired`, async (t) => {
    const { place, one } = await startTwo(t, { newDrafts: { perHour: 2 }, admin: { password: PASSWORD } });
    await Promise.all([startDraft(one), guess(one, 'wrong')]);
    const start = Date.now();
    t.mock.timers.enable({ apis: ['Date'] });
    const leftAfter = async (time) => {
      t.mock.timers.setTime(start + time);
      await one.drafts.sweep();
      return (await stored(place)).length;
    };
    assert.deepEqual(await inTurn([0, HOUR / 2, HOUR], leftAfter), [3, 1, 0]);
  });
}

async function opened(t, store) {
  await store.open();
  t.after(() => store.close());
  return store;
}

const nameOf = (number) => createHash('sha256').update(String(number)).digest('hex').slice(0, 32);
const upTo = (length) => Array.from({ length }, (_, number) => number);

test('files: a flood pushes out the oldest counts of a file', async (t) => {
  const place = folder();
  const { counts } = await opened(t, fileStore(place));
  const add = (number) => counts.add(`00${nameOf(number).slice(2)}`, new Date(), HOUR);
  await inTurn(upTo(220), add);
  assert.equal(kinds.files.stored(place).length, Math.ceil(MOST_COUNTS / 256));
  assert.deepEqual([await add(219), await add(0)], [2, 1]);
});

test('files: a damaged file of counts starts again', async (t) => {
  const place = folder();
  const { counts } = await opened(t, fileStore(place));
  const name = nameOf(1);
  await counts.add(name, new Date(), HOUR);
  for (const damage of ['', '{"a', '\0'.repeat(500), 'null', `{"${name}":{"count":"x","expires":1e15}}`]) {
    writeFileSync(join(countsFolder(place), name.slice(0, 2)), damage);
    assert.deepEqual(await inTurn([1, 2], () => counts.add(name, new Date(), HOUR)), [1, 2]);
  }
});

test('PostgreSQL: a flood pushes out the oldest counts, with no sweep', async (t) => {
  const url = await postgres.createDatabase();
  const { counts } = await opened(t, postgresStore(url));
  await sql(
    url,
    `insert into koa_sequencer.counts
      select md5(n::text), 1, now() + interval '30 minutes' + n * interval '1 ms' from generate_series(1, ${MOST_COUNTS}) n`,
  );
  await eachAtOnce(upTo(999), 4, (number) => counts.add(nameOf(number), new Date(), HOUR));
  await counts.add(nameOf(999), new Date(), HOUR);
  assert.deepEqual(await sql(url, 'select count(*)::int from koa_sequencer.counts'), [{ count: MOST_COUNTS }]);
  assert.equal(await counts.add(nameOf(0), new Date(), HOUR), 2);
});

test("PostgreSQL: on the first release's tables, a role that may only write counts alone until their owner has started", async (t) => {
  const url = await postgres.createDatabase();
  await sql(url, readFileSync(join(ROOT, 'test/fixtures/format-1/postgres.sql'), 'utf8'));
  await sql(url, `create role writer login password 'only-writes' in role pg_read_all_data, pg_write_all_data`);
  const start = (address) => startApp(t, { store: postgresStore(address), newDrafts: { perHour: 1 } });
  const writer = await start(url.replace(/postgres:[^/]+@/, 'writer:only-writes@'));
  assert.deepEqual(await inTurn([writer, writer], (app) => startDraft(app)), [200, 429]);
  assert.equal(writer.logs.filter((line) => line.includes('could not count new drafts')).length, 1);
  await writer.drafts.sweep();

  const owner = await start(url);
  setClock(t, Date.now() + HOUR);
  assert.deepEqual(await inTurn([owner, writer], (app) => startDraft(app)), [200, 429]);
  assert.deepEqual(await sql(url, 'select number from koa_sequencer.version'), [{ number: 1 }]);
});

test('with a store that keeps no counts, each server counts for itself', async (t) => {
  const { counts: _, ...store } = memoryStore();
  const start = () => startApp(t, { store, newDrafts: { perHour: 1 } });
  const [one, two] = [await start(), await start()];
  assert.deepEqual(await inTurn([one, two, one, two], (app) => startDraft(app)), [200, 200, 429, 429]);
});

test('only the first save of a draft is counted', async (t) => {
  const store = memoryStore();
  const add = t.mock.method(store.counts, 'add');
  const visitor = await visit((await startApp(t, { store, newDrafts: { perHour: 5 } })).url);
  assert.equal(add.mock.callCount(), 0);
  await visitor.fill(NAME);
  assert.equal((await visitor.fill(CONTACT)).path, '/membership/address');
  assert.equal(add.mock.callCount(), 1);
});
