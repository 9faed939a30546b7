import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { defineFieldType, defineWizard } from '../../src/index.ts';
import { startApp } from '../support/app.ts';
import { fileWith, load, yamlOf } from '../support/definitions.ts';

const labelled = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, { label: name, ...field }]));
const start = (t, fields, { languages, ...options } = {}) =>
  startApp(t, {
    wizards: [
      defineWizard({
        name: 'form',
        title: 'Form',
        languages,
        steps: [{ id: 'one', title: 'One', fields: labelled(fields) }],
      }),
    ],
    ...options,
  });
const csvOf = async (app) =>
  parse(await text(await app.drafts.export({ wizard: 'form' }, { format: 'csv' })), { bom: true, columns: true });

const HOME = { line1: '1 High St', city: 'Leeds', postcode: 'LS1 1AA' };
const FIELDS = {
  member: { type: 'yesno' },
  fee: { type: 'money', currency: 'KWD' },
  area: { type: 'number', unit: 'ha' },
  since: { type: 'month' },
  at: { type: 'time' },
  ratio: { type: 'text' },
  home: { type: 'address' },
  born: { type: 'country' },
};
const ANSWERS = {
  member: false,
  fee: 1.234,
  area: 1e-7,
  since: '2030-02',
  at: '17:30',
  ratio: '17:30',
  home: HOME,
  born: 'NO',
};

for (const language of ['en', 'de']) {
  test(`answers go in as exports give them, and survive another visit, in ${language}`, async (t) => {
    const app = await start(t, FIELDS, { languages: [language] });
    const visitor = await app.visit(ANSWERS);
    assert.deepEqual([visitor.page.path, await app.answers()], ['/form/review', ANSWERS]);
    await visitor.open('one');
    assert.deepEqual([(await visitor.fill()).errors, await app.answers()], [[], ANSWERS]);
  });
}

test('Visitor replaces a whole address, empties a field with null, and names a part that is not there', async (t) => {
  const app = await start(t, { home: FIELDS.home, since: { type: 'month', optional: true } });
  const visitor = await app.visit({ home: { ...HOME, line2: 'Flat 2' }, since: '2030-02' });
  await visitor.open('one');
  await assert.rejects(visitor.fill({ home: { country: 'GB' } }), /no input "home-country"/);
  await visitor.fill({ home: HOME, since: null });
  assert.deepEqual(await app.answers(), { home: HOME });
});

test('the CSV has a column for each part of an address, and bare times and months', async (t) => {
  const app = await start(t, FIELDS);
  await app.visit(ANSWERS, {});
  const [row] = await csvOf(app);
  assert.deepEqual(Object.entries(row).slice(-8), [
    ['since', '2030-02'],
    ['at', '17:30'],
    ['ratio', "'17:30"],
    ['home.line1', '1 High St'],
    ['home.line2', ''],
    ['home.city', 'Leeds'],
    ['home.postcode', 'LS1 1AA'],
    ['born', 'NO'],
  ]);
  assert.equal((await app.drafts.list({ search: 'leeds' })).items.length, 1);
});

test('a sensitive address is hidden whole, as an answer and as unfinished input', async (t) => {
  const app = await start(t, { home: { type: 'address', sensitive: true } });
  const ids = [await app.start({ home: HOME }, {}), await app.start({ home: { city: 'Leeds' } })];
  for (const id of ids) {
    assert.match(await app.xml(id), /Leeds/);
    assert.doesNotMatch(JSON.stringify(await app.drafts.get(id)), /Leeds/);
  }
  assert.doesNotMatch(JSON.stringify(await csvOf(app)), /Leeds|home/);
  assert.deepEqual((await app.drafts.list({ search: 'leeds' })).items, []);
});

test('two tabs that disagree are shown both addresses in words', async (t) => {
  const visitor = await (await start(t, { home: FIELDS.home })).visit({ home: HOME });
  await visitor.open('one');
  const other = visitor.newTab();
  await other.open('one');
  await other.fill({ home: { ...HOME, city: 'York' } });
  const page = await visitor.fill({ home: { ...HOME, city: 'Hull' } });
  assert.match(page.text, /1 High St, York, LS1 1AA ?1 High St, Hull, LS1 1AA/);
});

test('a field takes over the answer of the plainer one that it was', async (t) => {
  const before = await start(t, {
    a: { type: 'radio', options: ['Yes', 'No'] },
    b: { type: 'date' },
    c: { type: 'text' },
    d: { type: 'text' },
    e: { type: 'address' },
  });
  const visitor = await before.visit({ a: 'No', b: '2030-02-03', c: 'Norway', d: '1 High St', e: HOME });
  await before.close();
  const fields = {
    member: { type: 'yesno', was: 'a' },
    since: { type: 'month', was: 'b' },
    born: { type: 'country', was: 'c' },
    home: { type: 'address', was: 'd' },
    work: { type: 'address', was: 'e' },
  };
  const after = await start(t, fields, { dataDir: before.dataDir, port: before.port });
  assert.deepEqual((await visitor.open()).errors, ['home: Enter the town or city and the postcode']);
  await visitor.fill({ 'home-city': 'Leeds', 'home-postcode': 'LS1 1AA' });
  assert.deepEqual(await after.answers(), { member: false, since: '2030-02', born: 'NO', home: HOME, work: HOME });
});

test("an app's own type wins over a built-in one of its name, in every respect", async (t) => {
  const names = ['money', 'address', 'time', 'file'];
  const fieldTypes = names.map((name) => defineFieldType({ name, parse: (typed) => ({ value: `own ${typed}` }) }));
  const fields = names.map((name) => `${name}: { type: ${name}, label: L }`).join(', ');
  const app = await startApp(t, {
    wizards: fileWith(yamlOf(`id: one, title: One, fields: { ${fields} }`)),
    fieldTypes,
  });
  const visitor = await app.visit({ file: 'x' });
  assert.deepEqual(visitor.page.errors, Array(3).fill('L: Enter an answer'));
  assert.equal((await visitor.fill({ money: 'x', address: 'x', time: 'x' })).path, '/form/review');
});

test('a page loads only the scripts that its fields need', async (t) => {
  const long = Array.from({ length: 26 }, (_, index) => index);
  for (const [field, expected] of [
    [{ type: 'address' }, []],
    [{ type: 'text', maxLength: 9 }, []],
    [{ type: 'select', options: long.slice(1) }, []],
    [{ type: 'select', options: long, typeahead: false }, []],
    [{ type: 'checkboxes', options: long }, []],
    [{ type: 'select', options: long }, ['typeahead.css', 'typeahead.js']],
    [{ type: 'textarea', maxLength: 9 }, ['counter.js']],
    [{ type: 'checkboxes', options: [1, { value: 2, exclusive: true }] }, ['exclusive.js']],
  ]) {
    const { html } = (await (await start(t, { field })).visit()).page;
    assert.deepEqual(html.match(/(?<=\/)(?!sequencer)\w+\.(css|js)/g) ?? [], expected);
  }
});

test('a mistake in the keys of these types stops start-up', async () => {
  for (const [field, expected] of [
    ['type: money', /needs "currency"/],
    ['type: money, currency: £', /currency code in capitals/],
    ['type: address, parts: [line1, town]', /cannot be "town"/],
    ['type: time, min: 9am', /a time such as 09:30/],
    ['type: month, min: 2031-01, max: 2030-12', /"min" above its "max"/],
    ['type: text, minWords: 3, maxWords: 2', /"minWords" above/],
    ['type: text, pattern: M+, example: X', /example "X", which it would refuse/],
    ['type: number, suffix: kg', /Write "unit" instead/],
  ])
    await assert.rejects(load(yamlOf(`id: a, title: A, fields: { f: { label: F, ${field} } }`)), expected);
});
