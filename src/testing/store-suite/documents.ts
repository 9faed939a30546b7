import assert from 'node:assert/strict';
import { type Cases, found, increment, key, keyOf, revisionOf, save, yes } from './samples.ts';

export const documents: Cases = {
  async 'starts empty and healthy'({ store }) {
    await store.check();
    await store.tidy();
    assert.equal(await store.read(key), undefined);
    assert.equal(await store.readArchive(key), undefined);
    assert.deepEqual(await store.wizards(), []);
    assert.deepEqual(await store.page({}, 0, 10), { total: 0, items: [] });
  },

  async 'shows a save to another process at once'({ store, other }) {
    for (const revision of [1, 2]) {
      const document = await save(store, key, { revision });
      assert.deepEqual(await other.read(key), document);
    }
  },

  async 'keeps any bytes exactly'({ store, other }) {
    const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    for (const document of [
      Buffer.alloc(0),
      everyByte,
      Buffer.alloc(16_384, 'a'),
      Buffer.alloc(1_000_000, everyByte),
    ]) {
      await save(store, key, document);
      assert.ok((await other.read(key))?.equals(document), `${document.length} bytes`);
    }
  },

  async 'keeps the same id apart in two wizards'({ store }) {
    const kept = await save(store, keyOf(1, 'survey'));
    await save(store, key);
    await store.remove(key, yes);
    assert.deepEqual(await store.read(keyOf(1, 'survey')), kept);
  },

  async 'writes nothing if the change returns nothing'({ store }) {
    await store.update(key, () => undefined);
    assert.equal(await store.read(key), undefined);
    const document = await save(store, key);
    await store.update(key, () => undefined);
    assert.deepEqual(await store.read(key), document);
  },

  async 'passes on the very error of a change, and frees the draft'({ store, other }) {
    const failure = new Error('No.');
    await store.update(key, increment);
    await assert.rejects(
      store.update(key, () => {
        throw failure;
      }),
      (error) => error === failure,
    );
    await other.update(key, increment);
    assert.equal(revisionOf(await store.read(key)), 2);
  },

  async 'loses none of many changes at once, and calls each once'({ store, other }) {
    const seen: number[] = [];
    const change = (document: Buffer | undefined): Buffer => {
      seen.push(revisionOf(document));
      return increment(document);
    };
    await Promise.all(Array.from({ length: 40 }, (_, index) => (index % 2 ? store : other).update(key, change)));
    assert.deepEqual(seen, [...Array(40).keys()]);
    assert.equal(revisionOf(await store.read(key)), 40);
  },

  async 'never shows a reader half a save'({ store, other }) {
    const versions = ['a', 'b'].map((letter) => Buffer.alloc(200_000, letter));
    await save(store, key, versions[0]);
    for (const version of [...versions, ...versions, ...versions].reverse()) {
      const [, ...reads] = await Promise.all([save(store, key, version), other.read(key), other.read(key)]);
      for (const read of reads) assert.ok(versions.some((whole) => read?.equals(whole)));
    }
  },

  async 'removes a draft only if that is confirmed'({ store, other }) {
    const document = await save(store, key);
    const seen: unknown[] = [];
    assert.equal(await store.remove(key, (...given) => seen.push(...given) === 0), false);
    assert.deepEqual(seen, [document, undefined]);
    assert.deepEqual(await other.read(key), document);

    assert.equal(await store.remove(key, yes), true);
    assert.equal(await other.read(key), undefined);
    assert.deepEqual(await found(other, { archives: 'include' }), []);
    assert.equal(await store.remove(key, yes), false);
  },

  async 'lets a save or a removal win a race, never both'({ store, other }) {
    for (let round = 0; round < 10; round += 1) {
      await save(store, key);
      const [removed] = await Promise.all([
        store.remove(key, (live) => revisionOf(live) === 1),
        other.update(key, (live) => live && increment(live)),
      ]);
      assert.equal(revisionOf(await store.read(key)), removed ? 0 : 2);
    }
  },
};
