import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { PassThrough } from 'node:stream';
import { ORPHAN_AGE } from '../../store/orphans.ts';
import { type Cases, day, guidOf, key, keyOf, save, streamOf, uploaded, withUploads, yes } from './samples.ts';

const [upload, second] = [guidOf(100), guidOf(101)];
const scan = Buffer.from('%PDF scan');

export const uploads: Cases = {
  async 'keeps content of any size, before its draft exists'({ store, other }) {
    for (const size of [0, 1, 2 ** 18, 2 ** 20 + 1]) {
      const content = randomBytes(size);
      await store.writeUpload(key, guidOf(size), streamOf(content.subarray(0, 7), '', content.subarray(7)));
      assert.ok((await uploaded(other, key, guidOf(size)))?.equals(content), `${size} bytes`);
    }
  },

  async 'gives an upload to its own draft only'({ store }) {
    await store.writeUpload(key, upload, streamOf(scan));
    assert.equal(await store.readUpload(keyOf(2), upload), undefined);
    assert.equal(await store.readUpload(keyOf(1, 'survey'), upload), undefined);
    assert.equal(await store.readUpload(key, second), undefined);
  },

  async 'replaces an upload that is written again'({ store }) {
    await store.writeUpload(key, upload, streamOf(randomBytes(300_000)));
    await store.writeUpload(key, upload, streamOf(scan));
    assert.deepEqual(await uploaded(store, key, upload), scan);
  },

  async 'shows nothing of an upload that is unfinished or has failed'({ store, other }) {
    const failure = new Error('The sender went away.');
    async function* failing(): AsyncGenerator<Buffer> {
      yield randomBytes(600_000);
      assert.equal(await other.readUpload(key, upload), undefined);
      throw failure;
    }
    await assert.rejects(store.writeUpload(key, upload, failing()), (error) => error === failure);
    assert.equal(await other.readUpload(key, upload), undefined);
  },

  async 'rejects if a stream fails before its first byte'({ store }) {
    const content = new PassThrough();
    const writing = store.writeUpload(key, upload, content);
    content.destroy(new Error('The sender went away.'));
    await assert.rejects(writing, /went away/);
  },

  async 'takes saves while many slow uploads are under way'({ store }) {
    const senders = Array.from({ length: 20 }, () => new PassThrough());
    const writing = senders.map((sender, number) => store.writeUpload(key, guidOf(number), sender));
    await Promise.all(senders.map((sender) => new Promise((done) => sender.write(Buffer.alloc(300_000), done))));
    const document = await save(store, key);
    assert.deepEqual(await store.read(key), document);
    for (const sender of senders) sender.end('!');
    await Promise.all(writing);
    assert.equal((await uploaded(store, key, guidOf(19)))?.length, 300_001);
  },

  async 'removes one upload, and does not mind if it is gone'({ store }) {
    for (const id of [upload, second]) await store.writeUpload(key, id, streamOf(scan));
    await store.removeUpload(key, upload);
    await store.removeUpload(key, upload);
    assert.deepEqual([await uploaded(store, key, upload), await uploaded(store, key, second)], [undefined, scan]);
  },

  async 'takes uploads along when their draft is archived, restored and removed'({ store, other }) {
    await store.writeUpload(key, upload, streamOf(scan));
    await save(store, key, withUploads(upload));
    await store.archive(key, day(2), yes);
    assert.deepEqual(await uploaded(other, key, upload), scan);
    await store.restore(key, (document) => document);
    assert.deepEqual(await uploaded(other, key, upload), scan);
    await store.archive(key, day(40), yes);
    await store.remove(key, yes);
    assert.equal(await other.readUpload(key, upload), undefined);
  },

  async 'removes the uploads of a draft that has no document'({ store }) {
    await store.writeUpload(key, upload, streamOf(scan));
    assert.equal(await store.remove(key, yes), false);
    assert.equal(await store.readUpload(key, upload), undefined);
  },

  async 'tidies away only old uploads that no document can refer to'({ store, test }) {
    const [live, archived, damaged, missing] = [keyOf(1), keyOf(2), keyOf(3), keyOf(4, 'survey')];
    const owners = [live, archived, damaged, missing];
    for (const owner of owners) for (const id of [upload, second]) await store.writeUpload(owner, id, streamOf(scan));
    await save(store, live, withUploads(upload));
    await save(store, archived, withUploads(second));
    await store.archive(archived, day(2), yes);
    await save(store, damaged, Buffer.from('<sequenceinfo'));
    const leftAfterTidying = async (): Promise<number[][]> => {
      await store.tidy();
      const has = (id: string) =>
        Promise.all(owners.map(async (owner) => ((await uploaded(store, owner, id)) ? 1 : 0)));
      return [await has(upload), await has(second)];
    };
    assert.deepEqual((await leftAfterTidying()).flat(), Array(8).fill(1));

    const tomorrow = Date.now() + ORPHAN_AGE + 60_000;
    test.mock.method(Date, 'now', () => tomorrow);
    assert.deepEqual(await leftAfterTidying(), [
      [1, 0, 1, 0],
      [0, 1, 1, 0],
    ]);
  },
};
