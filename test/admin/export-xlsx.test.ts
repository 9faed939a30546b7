import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Drafts } from '../../src/admin/drafts.ts';
import { momentCell } from '../../src/admin/export/cells.ts';
import { toXlsx } from '../../src/admin/export/xlsx.ts';
import { fileStore } from '../../src/index.ts';
import { createServices } from '../../src/jobs/services.ts';
import { noteWizard, startApp } from '../support/app.ts';
import { sheetsOf } from '../support/office.ts';
import { startPeople, visitAsZoe } from '../support/people.ts';

const workbook = async (drafts, options, filter = {}) =>
  sheetsOf(await drafts.export(filter, { format: 'xlsx', ...options }));
const startWith = (t, fields, more) =>
  startApp(t, { wizards: noteWizard({ steps: [{ id: 'all', title: 'All', fields }], ...more }) });
const options = [{ value: 'p', label: 'Paris, Texas' }, 'Rome'];

test('each type of answer has its type of cell, under its label', async (t) => {
  const table = {
    Number: [{ type: 'number' }, -1.5, -1.5],
    Long: [{ type: 'number' }, 123456789012, [123456789012, '0']],
    Decimals: [{ type: 'number', decimals: 2 }, 3, [3, '0.00']],
    Pounds: [{ type: 'money', currency: 'GBP' }, 1200.5, [1200.5, '"£"#,##0.00']],
    Yen: [{ type: 'money', currency: 'JPY' }, 500, [500, '"JP¥"#,##0']],
    Day: [{ type: 'date' }, '2030-12-31', [47848, 'yyyy-mm-dd']],
    Early: [{ type: 'date' }, '1899-05-06', '1899-05-06'],
    Month: [{ type: 'month' }, '2030-12', [47818, 'yyyy-mm']],
    Time: [{ type: 'time' }, '18:00', [0.75, 'hh:mm']],
    No: [{ type: 'yesno' }, false, false],
    Tick: [{ type: 'checkbox' }, true, true],
    Choice: [{ type: 'radio', options }, 'p', 'Paris, Texas'],
    Rating: [{ type: 'radio', options: [1, 2, 3] }, 2, 2],
    Ticks: [{ type: 'checkboxes', options }, ['p', 'Rome'], '"Paris, Texas", Rome'],
    Country: [{ type: 'country' }, 'DE', 'Germany'],
    Text: [{ type: 'text' }, '2030-12-31', '2030-12-31'],
  };
  const column = (pick) => Object.fromEntries(Object.entries(table).map(([label, row]) => pick(label, row)));
  const app = await startWith(
    t,
    column((label, [field]) => [label.toLowerCase(), { ...field, label }]),
  );
  await app.start(column((label, [, answer]) => [label.toLowerCase(), answer]));
  const [row] = (await workbook(app.drafts)).note.rows;
  for (const [label, [, , cell]] of Object.entries(table)) assert.deepEqual(row[label], cell, label);
});

test('headings have units and the parts of an address, quote nobody, and differ', async (t) => {
  const name = { type: 'text', label: 'Name' };
  const steps = [
    { id: 'you', title: 'You', fields: { you: name, kg: { type: 'number', label: 'Weight', unit: 'kg' } } },
    { id: 'pets', title: 'Pets', fields: { cat: name, dog: name } },
    { id: 'home', title: 'Home of {{you}}', fields: { home: { type: 'address', parts: ['city', 'country'] } } },
  ];
  const app = await startApp(t, { wizards: noteWizard({ steps, timezone: 'Asia/Tokyo' }) });
  const expected = [
    ...['Reference', 'Status', 'Handling', 'Submitted (Asia/Tokyo)', 'You: Name', 'Weight (kg)'],
    ...['Pets: Name (cat)', 'Pets: Name (dog)', 'Home of …: Town or city', 'Home of …: Country'],
    ...['Started (Asia/Tokyo)', 'Last saved (Asia/Tokyo)', 'GUID'],
  ];
  assert.deepEqual((await workbook(app.drafts, {}, { wizard: 'note' })).note, { headings: expected, rows: [] });

  const id = await app.start({ you: 'Ada', kg: 1 }, { cat: 'C', dog: 'D' }, { home: { city: 'Ulm', country: 'DE' } });
  app.edit(id, (xml) => xml.replace(/completed="[^"]*"/, 'completed="2030-12-30T21:00:00Z"'));
  const [row] = (await workbook(app.drafts)).note.rows;
  assert.deepEqual([row['Home of …: Country'], row['Submitted (Asia/Tokyo)'][0]], ['Germany', 47848.25]);
});

test('an answer to a field that has since been renamed or removed keeps a column', async (t) => {
  const before = await startWith(t, { born: { type: 'date', label: 'Born' }, gone: { type: 'text', label: 'Gone' } });
  await before.start({ born: '2030-12-31', gone: 'kept' });
  const fields = { birthday: { type: 'date', label: 'Birthday', was: 'born' } };
  const wizards = new Map([['note', noteWizard({ steps: [{ id: 'all', title: 'All', fields }] })]]);
  const [row] = (await workbook(new Drafts(createServices(fileStore(before.dataDir), wizards, console)))).note.rows;
  assert.deepEqual([row.Birthday, row.born, row.gone], [[47848, 'yyyy-mm-dd'], undefined, 'kept']);
});

test('a time is what the clocks of the zone showed', () => {
  for (const [iso, zone, shown] of [
    ['2030-03-31T00:59:59.999Z', 'Europe/London', '2030-03-31T00:59:59'],
    ['2030-03-31T01:00:00.000Z', 'Europe/London', '2030-03-31T02:00:00'],
    ['2030-01-01T01:00:00.000Z', 'America/St_Johns', '2029-12-31T21:30:00'],
    ['2030-01-01T01:00:00.000Z', 'UTC', '2030-01-01T01:00:00'],
  ])
    assert.equal(
      Math.round(momentCell(iso, zone).number * 86_400_000),
      Date.parse(`${shown}Z`) - Date.parse('1899-12-30'),
    );
});

test('typed text stays the same text, and what is too long for a cell goes on in the next', async (t) => {
  const app = await startWith(t, { text: { type: 'textarea', label: 'Text', maxLength: 100_000 } });
  const texts = ['=1+1', '@SUM(A1)', '01234', '1e5', 'TRUE', '_x0041_', '_x005F_x0041_', '<t>&amp; ]]> "😀"\nnext'];
  const long = `${'a'.repeat(32_766)}😀${'b'.repeat(40_000)}`;
  for (const text of [...texts, long]) await app.start({ text });
  const { headings, rows } = (await workbook(app.drafts)).note;
  assert.deepEqual(headings.slice(4, 7), ['Text', 'Text (part 2)', 'Text (part 3)']);
  const pieces = rows.map((row) => headings.slice(4, 7).map((heading) => row[heading] ?? ''));
  assert.deepEqual(pieces.map((cells) => cells.join('')).sort(), [...texts, long].sort());
  assert.ok(pieces.flat().every((cell) => cell.length <= 32_767));
});

test('a repeat has a sheet with a row for each entry, and sensitive answers need asking for', async (t) => {
  const app = await startPeople(t);
  await (await visitAsZoe(app)).fill();
  const [{ id, reference }] = (await app.drafts.list()).items;
  const plain = await workbook(app.drafts);
  assert.equal(plain.people.rows[0]['Your children (entries)'], 2);
  assert.deepEqual(plain['people - kids'].rows, [
    { Reference: reference, Entry: 1, Name: 'Bo', GUID: id },
    { Reference: reference, Entry: 2, Name: 'Cy', GUID: id },
  ]);
  assert.doesNotMatch(JSON.stringify(plain), /PIN|Born/);
  const whole = await workbook(app.drafts, { sensitive: true });
  assert.deepEqual([whole.people.rows[0].PIN, whole['people - kids'].rows[0].Born[0]], ['PIN-4711', 43528]);
});

test('without definitions, names head the columns and the stored types hold', async (t) => {
  const app = await startPeople(t);
  await visitAsZoe(app);
  const drafts = new Drafts(createServices(fileStore(app.dataDir), new Map(), console));
  const sheets = await workbook(drafts);
  const { name, parent, kids, scan, pin, Status } = sheets.people.rows[0];
  assert.deepEqual(
    [name, parent, kids, scan, pin, Status],
    ['Zoë Example', true, 2, 'scan.pdf', undefined, 'Unfinished'],
  );
  assert.deepEqual(sheets['people - kids'].headings, ['Reference', 'Entry', 'kid', 'GUID']);
  assert.deepEqual(Object.keys(await workbook(drafts, {}, { status: 'completed' })), ['Submissions']);
});

test('a table past the limits of a sheet goes on in others, and loses no cell', async () => {
  const table = {
    name: 'big',
    columns: [...'ABCD'].map((heading) => ({ heading, length: 2 })),
    rowCount: 3,
    async *rows() {
      for (const row of [1, 2, 3]) yield [...'abcd'].map((letter) => letter + row);
    },
  };
  const sheets = await sheetsOf(toXlsx([table], { rows: 3, columns: 3 }));
  assert.deepEqual(
    Object.entries(sheets).map(([name, { rows }]) => `${name}: ${rows.map(Object.values).join(' ')}`),
    ['big: a1,b1,c1 a2,b2,c2', 'big (2): a1,d1 a2,d2', 'big (3): a3,b3,c3', 'big (4): a3,d3'],
  );
});
