// A store that was written against the first `Store` keeps working.
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { collect } from '../../src/common/async.ts';
import { memoryStore } from '../../src/index.ts';
import { testStore } from '../../src/testing/store-suite.ts';
import { DAY, setClock } from '../jobs/support.ts';
import { ADDRESS, CONTACT, NAME, startApp } from '../support/app.ts';

const MEMBERS = `close check tidy read readArchive update archive restore remove wizards find page tally
  writeUpload readUpload removeUpload appendAudit`.split(/\s+/);

function known(name) {
  assert.ok(['secret', 'retention', 'sweep', 'admin'].includes(name), `There is no record "${name}".`);
  return name;
}

/** It has only the members, arguments and records that the first contract asked for. */
function firstStore() {
  const store = memoryStore();
  return {
    ...Object.fromEntries(MEMBERS.map((member) => [member, store[member].bind(store)])),
    open: () => store.open(),
    readAudit: () => store.readAudit(),
    readRecord: async (name) => store.readRecord(known(name)),
    updateRecord: async (name, change) => store.updateRecord(known(name), change),
  };
}

testStore('a store of the first release', () => {
  const store = firstStore();
  return () => store;
});

test('a form is filled in, exported, swept, restored and purged on it', async (t) => {
  const app = await startApp(t, { store: firstStore(), retention: { schedule: false } });
  const sent = await app.start(NAME, CONTACT, ADDRESS, {});
  const left = await app.start({ ...NAME, firstname: 'Bo' });
  assert.match(await text(await app.drafts.export({ wizard: 'membership' }, { format: 'csv' })), /ada@example\.com/);
  setClock(t, Date.now() + 45 * DAY);
  assert.equal((await app.drafts.sweep()).archived, 1);
  await app.drafts.restore(left);
  assert.equal((await app.drafts.get(left)).answers.firstname, 'Bo');
  await app.drafts.purge([sent, left]);
  assert.equal((await app.drafts.list({ archives: true })).total, 0);
  assert.ok((await collect(app.drafts.audit())).some(({ action, draft }) => action === 'purge' && draft === sent));
  assert.deepEqual(app.errors, []);
});
