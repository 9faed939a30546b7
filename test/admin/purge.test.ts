import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readFileSync, renameSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { memoryStore } from '../../src/index.ts';
import { down, filesUnder, idOf } from '../support/app.ts';
import { startPeople, submitted, visitAsZoe } from '../support/people.ts';

const NOTHING = { purged: 0, undelivered: 0, damaged: 0, missing: [] };

for (const archived of [false, true]) {
  test(`purging ${archived ? 'an archived' : 'a live'} draft leaves no trace but the audit entry`, async (t) => {
    const app = await startPeople(t, {}, { identify: () => 'user-1' });
    const visitor = await visitAsZoe(app);
    const id = idOf(visitor);
    const { path } = await app.drafts.link(id);
    if (archived) await app.drafts.archive(id);
    assert.deepEqual(await app.drafts.purge([id.toUpperCase()]), { ...NOTHING, purged: 1 });
    assert.deepEqual(app.files(), []);
    assert.equal((await visitor.open(path)).status, 410);
    const everything = filesUnder(app.dataDir).map((file) => readFileSync(join(app.dataDir, file)));
    assert.doesNotMatch(everything.join(), /Example|PIN-/);
    assert.match(everything.join(), new RegExp(`"action":"purge".*${id}`));
    assert.deepEqual(await app.drafts.purge([id]), { ...NOTHING, missing: [id] });
  });
}

test('an empty or misspelt filter purges nothing', async (t) => {
  const app = await startPeople(t);
  await app.start({ name: 'Ada' });
  for (const filter of [{}, { archives: true }, { wizard: undefined }, { wizard: '' }, { olderthan: '1d' }])
    await assert.rejects(app.drafts.purge(filter), /Nothing is selected|the filter/);
  assert.equal(app.files().length, 1);
});

test('undelivered submissions and damaged files go only when asked for', async (t) => {
  const app = await startPeople(t, { onComplete: down });
  await app.start(...submitted('Late'));
  app.edit(await app.start({ name: 'Broken' }), () => '');
  const all = { wizard: 'people' };
  assert.deepEqual(await app.drafts.purge(all), { ...NOTHING, undelivered: 1, damaged: 1 });
  assert.deepEqual(await app.drafts.purge(all, { includeUndelivered: true }), { ...NOTHING, purged: 1, damaged: 1 });
  assert.deepEqual(await app.drafts.purge({ status: 'damaged' }), { ...NOTHING, purged: 1 });
  assert.deepEqual(app.files(), []);
});

test('no more goes than was counted', async (t) => {
  const app = await startPeople(t);
  await app.start({ name: 'Counted' });
  const asOf = new Date();
  assert.equal((await app.drafts.purge({ wizard: 'people' }, { asOf, dryRun: true })).purged, 1);
  const later = await app.start({ name: 'Later' });
  assert.equal((await app.drafts.purge({ wizard: 'people' }, { asOf })).purged, 1);
  assert.deepEqual(app.files(), [`people/${later}.xml`]);
});

test('a misspelt option deletes nothing', async (t) => {
  const app = await startPeople(t, {}, { retention: { drafts: { deleteAfter: '1ms' } } });
  const id = await app.start({ name: 'Ada' });
  await assert.rejects(app.drafts.purge(id, { dryrun: true }), /Did you mean "dryRun"/);
  await assert.rejects(app.drafts.sweep({ dryrun: true }), /Did you mean "dryRun"/);
  await assert.rejects(app.drafts.purge(), /Nothing is selected/);
  assert.equal((await app.drafts.purge(id)).purged, 1);
});

test("a filter takes one account's drafts, even one dated in the future", async (t) => {
  let user = 'user-1';
  const app = await startPeople(t, {}, { identify: () => user });
  app.age(await app.start({ name: 'Ada' }), -400);
  user = 'user-12';
  const other = await app.start({ name: 'Bo' });
  assert.deepEqual(await app.drafts.purge({ user: 'user-1' }), { ...NOTHING, purged: 1 });
  assert.deepEqual(
    (await app.drafts.list()).items.map(({ id }) => id),
    [other],
  );
});

test('nothing is deleted before the audit log has it', async (t) => {
  const store = { ...memoryStore(), appendAudit: down };
  const app = await startPeople(t, {}, { store, retention: { drafts: { deleteAfter: '0s' } } });
  await assert.rejects(app.drafts.purge(await app.start({ name: 'Ada' })));
  assert.equal((await app.drafts.sweep()).failed, 1);
  assert.equal((await app.drafts.list()).total, 1);
});

test('repeating a purge clears what a crash left on its way out', async (t) => {
  const app = await startPeople(t);
  const id = await app.start({ name: 'Ada' });
  const claim = join(app.dataDir, '.sequencer/locks', `people.${id}.elsewhere-1`);
  mkdirSync(claim);
  renameSync(app.pathOf(id), join(claim, '0'));
  utimesSync(claim, 0, 0);
  assert.deepEqual(await app.drafts.purge(id), { ...NOTHING, missing: [id] });
  assert.equal(existsSync(claim), false);
});
