import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { parse } from 'csv-parse/sync';
import { collect } from '../../src/common/async.ts';
import { idOf } from '../support/app.ts';
import { startPeople, visitAsZoe } from '../support/people.ts';

const NOTHING = { purged: 0, undelivered: 0, damaged: 0, missing: [] };
const found = async (app, filter) => (await app.drafts.list(filter)).items.map(({ id }) => id).sort();
const copyOf = async (app, id) => (await app.drafts.import((await app.drafts.download(id)).content)).id;
const cutAfter = (words) => (xml) => xml.slice(0, xml.indexOf(words) + words.length);

/** Each row is an answer, values that find it, and values that must not. */
async function assertFinds(t, key, rows) {
  const app = await startPeople(t);
  for (const [name, hits, misses = []] of rows) {
    const id = await app.start({ name });
    for (const value of [...hits, ...misses]) {
      const isFound = (await found(app, { [key]: value })).includes(id);
      assert.equal(isFound, hits.includes(value), `${value} against ${name}`);
    }
  }
}

test('a search finds what was typed on another keyboard', (t) =>
  assertFinds(t, 'search', [
    ['Mira O’Dell', ["O'Dell", 'o´dell', 'odell'], ["'", '¨']],
    ["Mira O'Dell", ['O’Dell', 'O`Dell']],
    ['Łucja Søren Đorđe', ['lucja', 'SOREN', 'dorde'], ['lucia']],
    ['Işık İpek Straße Æsa', ['isik', 'ipek', 'STRASSE', 'aesa']],
    ['Lucja', ['Łucja']],
    ['ΟΔΥΣΣΈΑΣ', ['οδυσσεας', 'ΟΔΥΣ']],
    ['Smith–Jones Ｔｏｋｙｏ', ['smith-jones', 'tokyo', 'to\u200bkyo']],
    ['07700 900123', ['07700900123', '07700-900-123', '٠٧٧٠٠٩٠٠١٢٣'], ['07700900124']],
    ['Call 07700900123', ['07700 900123', '(07700) 900123']],
    ['+44 (7700) 900-123', ['+447700900123']],
    ['1.5 and 2 3', ['1.5'], ['15', '23']],
  ]));

test('a search for an e-mail address finds that address only', (t) =>
  assertFinds(t, 'search', [
    [
      'Ada@Example.com',
      ['ada@example.com', '<ada@example.com>,', '@example.com'],
      ['da@example.com', 'ada@example.co'],
    ],
    ['Write to (ada@example.com). Or bo@example.com.', ['ada@example.com', 'bo@example.com', 'write bo@example.com']],
    ...['nada@example.com', 'ada@example.com.au', 'x.ada@example.com', "d'ada@example.com", 'x+ada@example.com']
      .concat('ada@example.community', 'adá@example.com', 'x-ada@example.com', 'x_ada@example.com')
      .map((other) => [other, [other], ['ada@example.com', 'mailto:ada@example.com']]),
    ['mira@xn--strae-oqa.example', ['mira@straße.example'], ['mira@strasse.example']],
  ]));

test('a person is a whole answer', (t) =>
  assertFinds(t, 'person', [
    ['Ada@Example.com', [' ada@example.COM '], ['da@example.com', 'ada', 'ada@example.co', '\u200b']],
    ['Write to ada@example.com', [], ['ada@example.com']],
    ['rené@example.com', ['rene\u0301@example.com'], ['rene@example.com']],
    ['Mira  O’Dell', ["mira o'dell"], ['Mira', 'Mira ODell']],
    ['07700 900123', ['07700900123', '(07700) 900-123'], ['7700900123']],
    ['1-2', ['1-2'], ['12']],
  ]));

test('a result shows what matched, and of a long answer only that part', async (t) => {
  const app = await startPeople(t);
  await visitAsZoe(app);
  await app.start({ name: `${'before '.repeat(50)}needle${' after'.repeat(50)}` });
  const matched = async (search) => (await app.drafts.list({ search })).items[0].matched;
  assert.deepEqual(await matched('zoe example cy'), [
    { name: 'name', text: 'Zoë Example' },
    { name: 'kids.kid', text: 'Cy' },
  ]);
  assert.match((await matched('needle'))[0].text, /^… (before ){4}needle( after){4} …$/);
});

test('the pages of a search follow each other, newest first', async (t) => {
  const app = await startPeople(t);
  const ids = await Promise.all(Array.from({ length: 9 }, () => app.start({ name: 'Ada' })));
  for (const [days, id] of ids.entries()) app.age(id, days);
  const { total, items } = await app.drafts.list({ search: 'ada' }, { offset: 1, limit: 2 });
  assert.deepEqual([total, items.map(({ id }) => id)], [9, ids.slice(1, 3)]);
});

test('a search for a GUID lists its playback copies too, and their copies', async (t) => {
  const app = await startPeople(t);
  const id = await app.start({ name: 'Ada' });
  const copy = await copyOf(app, id);
  const all = [id, copy, await copyOf(app, copy)].sort();
  for (const search of [id, `{${id.toUpperCase()}}`, id.slice(0, 8)])
    assert.deepEqual(await found(app, { search }), all);
});

test('a purge by person takes every record of theirs, and none of anybody else', async (t) => {
  const person = 'ada@example.com';
  let user: string | undefined;
  const app = await startPeople(t, {}, { identify: () => user });
  const unfinished = await app.visit();
  await unfinished.fill({ name: person }, 'Save and continue later');
  const offRoute = await app.visit({ name: 'Parent', parent: true }, { kid: person });
  await offRoute.open('who');
  await offRoute.fill({ parent: false });
  const archived = await app.start({ name: person });
  await app.drafts.archive(archived);
  const sensitive = await app.start({ name: 'Secret', pin: person });
  const others = [await app.start({ name: `n${person}` }), await app.start({ name: `${person}.au` })];
  others.push(await copyOf(app, others[0]));
  user = person;
  const account = await app.start({ name: 'Signed in' });
  const theirs = [idOf(unfinished), idOf(offRoute), archived, sensitive, account, await copyOf(app, account)].sort();

  assert.deepEqual(await found(app, { person }), theirs);
  const rows = parse(await text(await app.drafts.export({ person }, { format: 'csv' })), { columns: true });
  assert.deepEqual(rows.map(({ id }) => id).sort(), theirs);
  assert.deepEqual(rows.map(({ playback }) => playback).filter(Boolean), [account]);
  assert.deepEqual(await app.drafts.purge({ person }), { ...NOTHING, purged: 6 });
  assert.deepEqual(await found(app, { archives: true }), others.sort());
  await text(await app.drafts.export({ user }, { format: 'csv' }));
  assert.doesNotMatch(JSON.stringify(await collect(app.drafts.audit())), /example/);
});

test('two accounts whose ids differ in case are two people', async (t) => {
  const app = await startPeople(t, {}, { identify: () => 'aB3x' });
  const id = await app.start({ name: 'Ada' });
  assert.deepEqual([await found(app, { person: 'aB3x' }), await found(app, { person: 'ab3x' })], [[id], []]);
});

test('a purge tells of the archives and the damaged files that it leaves', async (t) => {
  const app = await startPeople(t);
  const search = 'a&a@example.com';
  const [, archived, cutArchive, cutLate, cutEarly] = await Promise.all(
    Array.from({ length: 5 }, () => app.start({ name: search })),
  );
  for (const id of [archived, cutArchive]) await app.drafts.archive(id);
  const packed = join(
    app.dataDir,
    app.files().find((file) => file.includes(cutArchive)),
  );
  writeFileSync(packed, readFileSync(packed).subarray(0, -10));
  app.edit(cutLate, cutAfter('example.com</value>'));
  app.edit(cutEarly, cutAfter('<values>'));

  const left = {};
  const onLeft = ({ id }, because) => Object.assign(left, { [id]: because });
  const report = await app.drafts.purge({ search }, { onLeft });
  assert.deepEqual(report, { ...NOTHING, purged: 1, archived: 1, damaged: 2, unreadable: 1 });
  assert.deepEqual(left, {
    [archived]: 'archived',
    [cutArchive]: 'damaged',
    [cutLate]: 'damaged',
    [cutEarly]: 'unreadable',
  });
  assert.equal((await app.drafts.purge({ user: 'user-1' })).unreadable, 3);
  assert.equal((await app.drafts.purge({ search, archives: true })).purged, 1);
  assert.equal((await app.drafts.purge({ person: search, status: 'damaged' })).purged, 2);
  assert.deepEqual(app.files(), [`people/${cutEarly}.xml`]);
});

test('a search matches sensitive answers only when asked to, and never shows them', async (t) => {
  const app = await startPeople(t);
  const visitor = await visitAsZoe(app);
  await visitor.open('who');
  await visitor.fill({ pin: 'PIN-half' }, 'Save and continue later');
  app.edit(await app.start({ name: 'Cut', pin: 'PIN-cut' }), cutAfter('PIN-cut</value>'));
  for (const search of ['PIN-4711', '2019-03-04', 'PIN-half', 'PIN-cut']) {
    assert.deepEqual(await found(app, { search }), []);
    const { items } = await app.drafts.list({ search, sensitive: true });
    assert.deepEqual(
      items.flatMap(({ matched }) => matched.map(({ text }) => text)),
      ['••••••'],
    );
  }
  assert.deepEqual(
    (await collect(app.drafts.audit())).map(({ action }) => action),
    Array(4).fill('search'),
  );
  await assert.rejects(app.drafts.purge({ sensitive: true }), /Nothing is selected/);
  await assert.rejects(app.drafts.purge({ person: ' ' }), /must not be empty/);
});
