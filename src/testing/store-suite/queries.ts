import assert from 'node:assert/strict';
import { collect, eachAtOnce } from '../../common/async.ts';
import type { Draft } from '../../draft/draft.ts';
import type { Filter, Store } from '../../store/store.ts';
import { type Cases, day, documentOf, found, guidOf, key, keyOf, numberOf, save, withUploads, yes } from './samples.ts';

const on = (number: number): string => day(number).toISOString();
const submitted = (number: number, delivered?: string): Partial<Draft> => ({
  status: 'completed',
  current: 3,
  updated: on(number),
  completed: on(number),
  deliveries: [{ target: 'webhook', attempts: 1, delivered }],
});

/** One of each kind. Resolves with the size of the signup wizard's documents. */
async function populate(store: Store): Promise<number> {
  const wrongInside = documentOf(keyOf(7), { user: 'ada' }).toString().replace('<values/>', '<values><oops></values>');
  const documents = await Promise.all([
    save(store, keyOf(1), { updated: on(1), user: 'ada' }),
    save(store, keyOf(2), { updated: on(2), current: 2, ...withUploads(guidOf(100)) }),
    save(store, keyOf(3), { updated: on(2), created: on(2), current: 3, user: "Zoë O'Example & Co" }),
    save(store, keyOf(4), submitted(4)),
    save(store, keyOf(5), submitted(5, on(5))),
    save(store, keyOf(6), { updated: on(6), playback: guidOf(1) }),
    save(store, keyOf(7), Buffer.from(wrongInside)),
    save(store, keyOf(8), { ...submitted(4, on(4)), updated: on(8), user: 'ada' }),
  ]);
  await store.archive(keyOf(8), day(20), yes);
  await save(store, keyOf(9, 'Survey'), { updated: on(9), user: 'ada' });
  return Buffer.concat(documents).length;
}

/** What each filter selects, last saved first. The damaged document counts as saved today. */
const selections: [Filter, number[]][] = [
  [{}, [7, 9, 6, 5, 4, 2, 3, 1]],
  [{ wizard: 'Survey' }, [9]],
  [{ wizard: 'unknown' }, []],
  [{ wizard: '../signup' }, []],
  [{ status: 'draft' }, [9, 6, 2, 3, 1]],
  [{ status: 'completed' }, [5, 4]],
  [{ status: 'damaged' }, [7]],
  [{ step: 'name' }, [9, 6, 1]],
  [{ step: 'review' }, [3]],
  [{ step: '\0' }, []],
  [{ user: 'ada' }, [9, 1]],
  [{ user: 'ada', wizard: 'signup', archives: 'include' }, [8, 1]],
  [{ user: "Zoë O'Example & Co" }, [3]],
  [{ user: 'Ada' }, []],
  [{ user: '' }, []],
  [{ undelivered: true }, [4]],
  [{ status: 'draft', updatedBefore: day(2) }, [1]],
  [{ updatedAfter: day(4), updatedBefore: day(6) }, [5, 4]],
  [{ due: { draft: day(3), completed: day(5) } }, [4, 2, 3, 1]],
  [{ due: { completed: day(30) } }, [5, 4]],
  [{ due: {} }, []],
  [{ archives: 'include', status: 'completed' }, [8, 5, 4]],
  [{ archives: 'only' }, [8]],
  [{ archives: 'only', archivedBefore: day(20) }, []],
  [{ archives: 'include', archivedBefore: day(21) }, [8]],
];

export const queries: Cases = {
  async 'finds and pages what each filter selects'({ store, other }) {
    await populate(store);
    for (const [filter, expected] of selections) {
      const { total, items } = await other.page(filter, 0, 100);
      assert.deepEqual(
        { filter, found: await found(other, filter), total, paged: items.map(numberOf) },
        { filter, found: expected.toSorted(), total: expected.length, paged: expected },
      );
    }
  },

  async 'gives a document another version when it changes, if it has versions'({ store, other }) {
    await populate(store);
    const versions = async (archived: boolean): Promise<Map<number, number>> => {
      const all = (await other.versions?.('signup', { archived })) ?? [];
      return new Map(all.map(({ id, version }) => [numberOf({ id }), version]));
    };
    if (!other.versions) return;
    const before = await versions(false);
    assert.deepEqual([...before.keys()].sort(), [1, 2, 3, 4, 5, 6, 7]);
    await save(store, keyOf(1), { updated: on(1), user: 'bob' });
    await store.archive(keyOf(2), day(20), yes);
    await store.remove(keyOf(3), yes);
    const after = await versions(false);
    assert.deepEqual([...after.keys()].sort(), [1, 4, 5, 6, 7]);
    assert.notEqual(after.get(1), before.get(1));
    assert.deepEqual([...(await versions(true)).keys()].sort(), [2, 8]);
  },

  async 'pages in slices, each with the total'({ store }) {
    await populate(store);
    const slices = [];
    for (const offset of [0, 3, 6, 9]) {
      const { total, items } = await store.page({ wizard: 'signup', archives: 'include' }, offset, 3);
      slices.push([total, items.map(numberOf)].join(': '));
    }
    assert.deepEqual(slices, ['8: 7,8,6', '8: 5,4,2', '8: 3,1', '8: ']);
    assert.deepEqual(await store.page({ wizard: 'Survey' }, 0, 0), { total: 1, items: [] });
  },

  async 'hands over each document with its key'({ store }) {
    const saved = await save(store, key);
    for (const items of [await collect(store.find({})), (await store.page({}, 0, 1)).items]) {
      assert.deepEqual(
        items.map(({ wizard, id, document, archived, modified }) => [
          wizard,
          id,
          document,
          archived,
          modified > day(1),
        ]),
        [[key.wizard, key.id, saved, undefined, true]],
      );
    }
  },

  async 'names the wizards in order'({ store }) {
    await populate(store);
    assert.deepEqual(await store.wizards(), ['Survey', 'signup']);
  },

  async 'counts one wizard'({ store, other }) {
    const bytes = await populate(store);
    const counts = (object: Record<string, number>): Map<string, number> => new Map(Object.entries(object));
    assert.deepEqual(await other.tally('signup'), {
      draft: 3,
      completed: 2,
      damaged: 1,
      archived: 1,
      undelivered: 1,
      bytes: bytes + 1000,
      reached: counts({ name: 6, contact: 5, review: 4 }),
      stopped: counts({ name: 1, contact: 1, review: 1 }),
      startsByDay: counts({ '2020-01-01': 5, '2020-01-02': 1 }),
      completionsByDay: counts({ '2020-01-04': 2, '2020-01-05': 1 }),
    });
    assert.equal((await other.tally('unknown')).bytes, 0);
  },

  async 'follows a draft through its life'({ store }) {
    const standing = async (): Promise<unknown[]> => [
      await found(store, { user: 'ada' }),
      await found(store, { undelivered: true }),
      (await store.page({ status: 'completed' }, 0, 1)).total,
      (await store.tally('signup')).archived,
    ];
    await save(store, key);
    assert.deepEqual(await standing(), [[], [], 0, 0]);
    await save(store, key, { ...submitted(2), user: 'ada' });
    assert.deepEqual(await standing(), [[1], [1], 1, 0]);
    await store.archive(key, day(3), yes);
    assert.deepEqual(await standing(), [[], [], 0, 1]);
    await store.restore(key, (document) => document);
    assert.deepEqual(await standing(), [[1], [1], 1, 0]);
    await save(store, key, submitted(2, on(3)));
    assert.deepEqual(await standing(), [[], [], 1, 0]);
    await store.remove(key, yes);
    assert.deepEqual(await standing(), [[], [], 0, 0]);
  },

  async 'finds each of many drafts once while they are being removed'({ store }) {
    const numbers = [...Array(300).keys()];
    await eachAtOnce(numbers, 16, (number) => save(store, keyOf(number)));
    const seen: number[] = [];
    for await (const stored of store.find({ wizard: 'signup' })) {
      seen.push(numberOf(stored));
      if (seen.length % 10 === 0) await store.remove(stored, yes);
    }
    assert.deepEqual(
      seen.sort((a, b) => a - b),
      numbers,
    );
  },

  async 'finds every large document'({ store }) {
    for (const number of [1, 2, 3, 4]) await save(store, keyOf(number), Buffer.alloc(1_200_000, 'x'));
    assert.deepEqual(await found(store, {}), [1, 2, 3, 4]);
  },

  async 'holds nothing back for a search that is left unfinished'({ store }) {
    await populate(store);
    for (let round = 0; round < 30; round += 1) for await (const _ of store.find({})) break;
    assert.deepEqual(await found(store, { wizard: 'Survey' }), [9]);
  },
};
