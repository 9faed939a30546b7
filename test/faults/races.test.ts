import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { CONTACT, idOf, NAME, startApp } from '../support/app.ts';
import { pauses, rounds, storages } from './support.ts';

const ROUNDS = rounds(30, 1000);
const retention = { drafts: { deleteAfter: '1d' } };

for (const [kind, createStorage] of Object.entries(storages)) {
  /** Lets a save meet `remove`, which runs on a store of its own, each time with another head start. */
  async function race(t, remove, judge) {
    const { connect } = await createStorage(t);
    const store = connect();
    const [app, admin] = [await startApp(t, { store, retention }), await startApp(t, { store: connect(), retention })];
    const outcomes = { 303: 0, 410: 0 };
    for (const pause of pauses(ROUNDS, 30)) {
      const visitor = await app.visit(NAME);
      const key = { wizard: 'membership', id: idOf(visitor) };
      await store.update(key, (xml) => Buffer.from(String(xml).replace(/updated="\d{4}/, 'updated="2001')));
      const body = new URLSearchParams({ ...visitor.page.inputs, ...CONTACT });
      const [{ status }] = await Promise.all([
        sleep(Math.max(0, pause - 10)).then(() => visitor.fetch('contact', { method: 'POST', body })),
        sleep(Math.max(0, 10 - pause)).then(() => remove(admin.drafts, key.id)),
      ]);
      assert.ok(status in outcomes, `answered ${status}`);
      outcomes[status] += 1;
      judge(status === 303, await admin.drafts.get(key.id));
      await admin.drafts.purge([key.id]);
    }
    t.diagnostic(`the save came first ${outcomes[303]} times, and second ${outcomes[410]} times`);
  }

  test(`a sweep on ${kind} never takes a fresh save`, (t) =>
    race(
      t,
      (drafts) => drafts.sweep(),
      (saved, draft) => assert.equal(draft?.answers.email, saved ? CONTACT.email : undefined),
    ));

  test(`a save on ${kind} never brings back a purged draft`, (t) =>
    race(
      t,
      (drafts, id) => drafts.purge([id]),
      (_saved, draft) => assert.equal(draft, undefined),
    ));
}
