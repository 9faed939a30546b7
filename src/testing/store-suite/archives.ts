import assert from 'node:assert/strict';
import { type Cases, day, found, increment, key, never, revisionOf, save, yes } from './samples.ts';

export const archives: Cases = {
  async 'moves a draft into the archive, with its time'({ store, other }) {
    const document = await save(store, key);
    const at = new Date('2021-03-31T23:59:59.999Z');
    assert.equal(await store.archive(key, at, (live) => live.equals(document)), true);
    assert.equal(await other.read(key), undefined);
    const { wizard, id, document: kept, archived } = (await other.readArchive(key)) ?? {};
    assert.deepEqual({ wizard, id, kept, archived }, { ...key, kept: document, archived: at });
    assert.deepEqual(await other.wizards(), ['signup']);
  },

  async 'archives nothing that is missing or not confirmed'({ store }) {
    assert.equal(await store.archive(key, day(2), never), false);
    const document = await save(store, key);
    assert.equal(await store.archive(key, day(2), () => false), false);
    await assert.rejects(store.archive(key, day(2), never), /must not be called/);
    assert.deepEqual(await store.read(key), document);
    assert.equal(await store.readArchive(key), undefined);
  },

  async 'archives a damaged document byte for byte'({ store }) {
    const document = await save(store, key, Buffer.from([0x1f, 0x8b, 0, 0xff]));
    await store.archive(key, day(2), yes);
    assert.deepEqual((await store.readArchive(key))?.document, document);
  },

  async 'restores an archive through a change'({ store, other }) {
    await save(store, key);
    await store.archive(key, day(2), yes);
    await assert.rejects(store.restore(key, never), /must not be called/);
    assert.equal(await other.restore(key, increment), true);
    assert.equal(revisionOf(await store.read(key)), 2);
    assert.equal(await store.readArchive(key), undefined);
  },

  async 'restores nothing that is missing or live'({ store }) {
    assert.equal(await store.restore(key, never), false);
    await save(store, key);
    await store.archive(key, day(2), yes);
    await save(store, key, { revision: 5 });
    assert.equal(await store.restore(key, never), false);
    assert.equal(revisionOf(await store.read(key)), 5);
  },

  async 'lists a draft that is both live and archived once, as live'({ store }) {
    await save(store, key);
    await store.archive(key, day(2), yes);
    await save(store, key, { revision: 2 });
    assert.deepEqual(await found(store, { archives: 'include' }), [1]);
    assert.deepEqual(await found(store, { archives: 'only' }), []);
    assert.equal((await store.page({ archives: 'include' }, 0, 10)).total, 1);
    assert.equal((await store.page({ archives: 'only' }, 0, 10)).total, 0);
    const { draft, archived } = await store.tally('signup');
    assert.deepEqual({ draft, archived }, { draft: 1, archived: 0 });
  },

  async 'replaces an earlier archive, whatever its month'({ store }) {
    for (const [revision, at] of [day(100), day(2), day(3), day(200)].entries()) {
      const document = await save(store, key, { revision: revision + 1 });
      await store.archive(key, at, yes);
      const archive = await store.readArchive(key);
      assert.deepEqual([archive?.document, archive?.archived], [document, at]);
      assert.deepEqual(await found(store, { archives: 'only' }), [1]);
    }
  },

  async 'removes the live document and the archive together'({ store }) {
    await save(store, key);
    await store.archive(key, day(2), yes);
    await save(store, key, { revision: 2 });
    const removed = await store.remove(key, (live, old) => revisionOf(live) === 2 && revisionOf(old?.document) === 1);
    assert.equal(removed, true);
    assert.deepEqual([await store.read(key), await store.readArchive(key)], [undefined, undefined]);
  },

  async 'never archives away a save that it races with'({ store, other }) {
    for (let round = 0; round < 10; round += 1) {
      await save(store, key);
      const [moved] = await Promise.all([
        store.archive(key, day(2), (live) => revisionOf(live) === 1),
        other.update(key, (live) => live && increment(live)),
      ]);
      assert.equal(revisionOf(await store.read(key)), moved ? 0 : 2);
    }
  },
};
