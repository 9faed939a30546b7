import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { sheetsOf, unzip } from '../support/office.ts';
import { startPeople, submitted } from '../support/people.ts';

test('exports have the state and the corrected answers, and pages the notes and originals too', async (t) => {
  const app = await startPeople(t, { columns: ['name'] });
  const id = await app.start(...submitted('Aad'));
  const desk = app.drafts.as('Front <desk>');
  await desk.mark(id, 'in-progress');
  await desk.note(id, 'Rang <b>twice</b>');
  await desk.correct(id, 'name', 'Ada');
  const exported = (format, filter = {}) => app.drafts.export(filter, { format });

  const [row] = (await sheetsOf(await exported('xlsx'))).people.rows;
  assert.deepEqual([row.Handling, row['Full name']], ['In progress', 'Ada']);
  const [line] = parse(await text(await exported('csv')), { columns: true });
  assert.deepEqual([line['staff.handling'], line.name], ['in-progress', 'Ada']);
  assert.equal(JSON.parse(await text(await exported('jsonl'))).handling, 'in-progress');

  const [page, record, index] = Object.values(await unzip(await exported('zip', { person: 'Ada' })));
  assert.match(page, /In progress.*>Ada<.*Corrected by <bdi>Front &lt;desk.*As submitted: <bdi>Aad<.*Rang &lt;b&gt;/s);
  assert.match(record, />Aad<.*<mark .*<note .*<correction /s);
  assert.match(index, /Ada.*In progress/);
});
