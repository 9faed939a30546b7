import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import yauzl from 'yauzl';
import { zip } from '../../src/admin/export/zip.ts';
import { entriesOf, listEntries } from '../support/office.ts';

test('a ZIP holds more than 65,535 files', async () => {
  const files = Array.from({ length: 65_537 }, (_, index) => ({ path: `${index}.txt`, content: `file ${index}` }));
  const entries = await entriesOf(zip(files));
  assert.equal(entries.length, files.length);
  assert.equal(String(await entries.at(-1).read()), 'file 65536');
});

test('a ZIP holds a file of more than 4 GB, and another after it', async () => {
  const content = Readable.from(Array(4097).fill(Buffer.alloc(2 ** 20)));
  const files = [
    { path: 'large', content, isCompact: true },
    { path: 'small', content: 'the end' },
  ];
  // Only the end is kept, which has the directory and the small file.
  let [size, pieces] = [0, []];
  for await (const piece of zip(files)) [size, pieces] = [size + piece.length, [...pieces.slice(-20), piece]];
  const end = Buffer.concat(pieces);
  const reader = new yauzl.RandomAccessReader();
  const later = async function* (range) {
    yield await setImmediate(end.subarray(...range.map((at) => at - size + end.length)));
  };
  reader._readStreamForRange = (...range) => Readable.from(later(range));

  const [large, small] = await listEntries(
    await promisify(yauzl.fromRandomAccessReader)(reader, size, { autoClose: false }),
  );
  assert.deepEqual([large.size, String(await small.read())], [4097 * 2 ** 20, 'the end']);
});
