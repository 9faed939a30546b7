import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { Columns } from '../../src/admin/export/columns.ts';
import { collect } from '../../src/common/async.ts';
import { parseXml } from '../../src/draft/element.ts';
import { noteWizard, startApp } from '../support/app.ts';
import { startPeople, visitAsZoe } from '../support/people.ts';

const exported = async (app, format, { filter, ...options } = {}) =>
  text(await app.drafts.export({ wizard: 'people', ...filter }, { format, ...options }));
const linesOf = (jsonl) => jsonl.trim().split('\n').map(JSON.parse);
const TYPED = 'AT&T; &amp; ]]> <b> 😀 "Zoë",\nnext\u2028line';

test('every format holds exactly what was typed', async (t) => {
  const app = await startPeople(t);
  await app.start({ name: TYPED });
  assert.equal(parse(await exported(app, 'csv'), { columns: true })[0].name, TYPED);
  assert.equal(linesOf(await exported(app, 'jsonl'))[0].answers.name, TYPED);
  const [draft] = parseXml(Buffer.from(await exported(app, 'xml'))).children;
  assert.equal(draft.all('values')[0].children[0].text, TYPED);
});

test('a CSV is marked as UTF-8, and gives each entry of a list its own columns', async (t) => {
  const app = await startPeople(t);
  await app.start({ name: 'Single' });
  await visitAsZoe(app);
  const bytes = Buffer.concat(await (await app.drafts.export({ wizard: 'people' }, { format: 'csv' })).toArray());
  assert.equal(bytes.toString('hex', 0, 3), 'efbbbf');
  assert.match(String(bytes), /,name,parent,kids\.1\.kid,kids\.2\.kid,scan\r\n/);
  assert.match(String(bytes), /,Zoë Example,true,Bo,Cy,scan\.pdf\r\n/);
  assert.match(String(bytes), /,Single,false,,,\r\n/);
});

test('no cell can run as a formula or lose a character', async (t) => {
  const app = await startPeople(t);
  const names = ['=1+1', '+44 20 7946 0000', '-2', '@SUM(A1)', '＝1', '01234', '1234567890123456'];
  for (const name of names) await app.start({ name });
  const cells = parse(await exported(app, 'csv'), { columns: true }).map(({ name }) => name);
  assert.deepEqual(cells.sort(), names.map((name) => `'${name}`).sort());
});

test('sensitive answers are left out unless asked for', async (t) => {
  const app = await startPeople(t);
  await visitAsZoe(app);
  for (const format of ['csv', 'jsonl', 'xml']) {
    assert.doesNotMatch(await exported(app, format), /PIN-|2019-03/);
    assert.match(await exported(app, format, { sensitive: true }), /PIN-4711[\s\S]*2019-03-04/);
  }
});

test("an export follows the list's filters, and its audit entry does not hold the search", async (t) => {
  const app = await startPeople(t);
  for (const name of ['Ada', 'Grace']) await app.start({ name });
  const lines = linesOf(await exported(app, 'jsonl', { filter: { search: 'grace' } }));
  assert.deepEqual(
    lines.map(({ answers }) => answers.name),
    ['Grace'],
  );
  const [value] = await collect(app.drafts.audit());
  assert.equal(value.action, 'export');
  assert.doesNotMatch(JSON.stringify(value), /grace/i);
});

test('text that a spreadsheet would read as a value is marked as text, and other text is left alone', async (t) => {
  const app = await startPeople(t);
  const dates = [
    '1-2',
    '3/4',
    '1.2.2030',
    '2030-12',
    '12/2030',
    '1-2 10:00',
    'SEPT2',
    '5 May',
    'Jan 5, 2030',
    '12:30',
    '9 pm',
  ];
  const others = ['1.10', '1,500', '1 500', '1e5', '50%', '£5', '(5)', '1 1/2', 'TRUE', '#N/A', "'=1", "'1-2"];
  const plain = [
    '42',
    '0',
    '2030-12-31',
    '1 High Street',
    'May',
    '07700 900123',
    '555-123-4567',
    "'t Hooft",
    'Mayfair 2',
  ];
  await Promise.all([...dates, ...others, ...plain].map((name) => app.start({ name })));
  const cells = parse(await exported(app, 'csv'), { columns: true }).map(({ name }) => name);
  assert.deepEqual(cells.sort(), [...[...dates, ...others].map((name) => `'${name}`), ...plain].sort());
});

test('different ticks never give the same cell, and a number stays a number', async (t) => {
  const options = ['Paris', 'Texas', 'Paris, Texas', '"Paris', 'Texas"'];
  const fields = { places: { type: 'checkboxes', label: 'Places', options }, size: { type: 'number', label: 'Size' } };
  const app = await startApp(t, { wizards: noteWizard({ steps: [{ id: 'where', title: 'Where', fields }] }) });
  for (const places of [['Paris', 'Texas'], ['Paris, Texas'], ['"Paris', 'Texas"']])
    await app.start({ places, size: -1.5 });
  const rows = parse(await text(await app.drafts.export({}, { format: 'csv' })), { columns: true });
  assert.deepEqual(rows.map(({ places }) => places).sort(), ['"""Paris", Texas"', '"Paris, Texas"', 'Paris, Texas']);
  assert.equal(rows[0].size, '-1.5');
});

test('the columns of an entry stay together, whichever of them it has', () => {
  const columns = new Columns();
  columns.add(['costs.1.item', 'costs.1.supplier', 'total']);
  columns.add(['costs.1.item', 'costs.2.item', 'costs.2.supplier', 'total']);
  assert.equal(columns.names.join(), 'costs.1.item,costs.1.supplier,costs.2.item,costs.2.supplier,total');
});
