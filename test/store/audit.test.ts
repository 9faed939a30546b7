import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { test } from 'node:test';
import { fileStore, memoryStore } from '../../src/index.ts';
import { postgresStore } from '../../src/store/postgres/index.ts';
import { wasRemoved } from '../../src/store/repository.ts';
import { folder } from '../support/app.ts';
import { startPostgres } from '../support/postgres.ts';

const entries = Array.from({ length: 2000 }, () => ({
  id: randomUUID(),
  time: '2030-12-31T09:00:00.000Z',
  actor: 'Zoë',
  action: 'purge',
  draft: randomUUID(),
}));

async function withEntries(t, store) {
  await store.open({ create: true });
  t.after(() => store.close());
  await store.appendAudit(entries);
  return store;
}

const isGone = (store, id) => wasRemoved(store, { wizard: 'note', id });

async function assertParsesOneEntry(t, store) {
  const parse = t.mock.method(JSON, 'parse');
  assert.deepEqual([await isGone(store, randomUUID()), await isGone(store, entries.at(-1).draft)], [false, true]);
  assert.equal(parse.mock.calls.filter(({ result }) => result?.action === 'purge').length, 1);
}

test('on files, asking whether a draft was removed parses only its own entries', async (t) => {
  await assertParsesOneEntry(t, await withEntries(t, fileStore(folder())));
});

test('so it does on PostgreSQL', async (t) => {
  const postgres = await startPostgres();
  t.after(postgres.close);
  const store = await withEntries(t, postgresStore(await postgres.createDatabase()));
  await assertParsesOneEntry(t, store);
});

test('a store that ignores the hint gives the same answers', async (t) => {
  const store = await withEntries(t, memoryStore());
  assert.deepEqual([await isGone(store, randomUUID()), await isGone(store, entries.at(-1).draft)], [false, true]);
});
