import assert from 'node:assert/strict';
import { test } from 'node:test';
import { zip } from '../../src/admin/export/zip.ts';
import { entriesOf } from '../support/office.ts';

test('a ZIP holds more than 65,535 files', async () => {
  const files = Array.from({ length: 65_537 }, (_, index) => ({ path: `${index}.txt`, content: `file ${index}` }));
  const entries = await entriesOf(zip(files));
  assert.equal(entries.length, files.length);
  assert.equal(String(await entries.at(-1).read()), 'file 65536');
});
