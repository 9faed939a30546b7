import assert from 'node:assert/strict';
import { test } from 'node:test';
import { holds } from '../../src/wizard/condition.ts';

const answers = { age: 18, pet: 'Cat', toys: ['Ball', 'Rope'], none: [], agreed: false, born: '2000-02-01' };
const [YES, NO] = [
  { field: 'age', gte: 18 },
  { field: 'age', gt: 18 },
];

for (const [condition, expected] of [
  [YES, true],
  [NO, false],
  [{ field: 'age', lt: 18 }, false],
  [{ field: 'age', gt: 10, lte: 18 }, true],
  [{ field: 'born', lt: '2000-10-01' }, true],
  [{ field: 'pet', equals: 'Cat' }, true],
  [{ field: 'pet', in: ['Dog', 'Newt'] }, false],
  [{ field: 'toys', includes: 'Rope' }, true],
  [{ field: 'toys', equals: 'Rope' }, false],
  [{ field: 'agreed', equals: false }, true],
  [{ field: 'agreed', answered: true }, false],
  [{ field: 'toys', gt: 1 }, true],
  [{ field: 'toys', gt: 2 }, false],
  [{ field: 'none', lt: 1 }, true],
  [{ field: 'none', answered: false }, true],
  [{ field: 'missing', lt: 1 }, false],
  [{ all: [YES, NO] }, false],
  [{ any: [YES, NO] }, true],
  [{ not: NO }, true],
]) {
  test(`${JSON.stringify(condition)} is ${expected}`, () => assert.equal(holds(condition, { answers }), expected));
}
