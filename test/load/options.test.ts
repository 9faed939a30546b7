import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { loadWizards } from '../../src/index.ts';
import { eventually, folder, startApp } from '../support/app.ts';
import { serve } from '../support/command.ts';
import { yamlOf } from '../support/definitions.ts';
import { linkedProject } from '../support/types.ts';

const form = (options, ...steps) =>
  yamlOf(`id: a, title: A, fields: { court: { type: select, label: Court, options: { ${options} } } }`, ...steps);

function write(files, root = folder()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

async function optionsIn(name, content, more = '') {
  const wizards = await loadWizards(write({ 'form.yaml': form(`file: ${name}${more}`), [name]: content }));
  assert.equal(wizards.length, 1);
  return wizards[0].steps[0].fields[0].options;
}

const COURTS = [
  { value: '01', label: 'Köln, Mitte' },
  { value: 'x', label: 'York' },
];
const CSV = 'value,label\n01,"Köln, Mitte"\nx,York\n';

for (const [what, name, content, more] of [
  ['a CSV', 'courts.csv', CSV],
  ['one in a folder', 'lists/courts.csv', CSV],
  ["Excel's semicolons", 'c.CSV', '\ufeffsep=;\r\nCourts;\r\n;\r\nValue;Label\r\n01;Köln, Mitte\r\n;\r\nx; York '],
  ['UTF-16 with tabs', 'c.tsv', Buffer.from('\ufefflabel\tvalue\nKöln, Mitte\t01\nYork\tx', 'utf16le')],
  ['spaces after commas', 'c.csv', '"value", "label"\n01, "Köln, Mitte"\nx, York'],
  ['other columns', 'c.csv', 'Code,Name,Seats\n01,"Köln, Mitte",3\nx,York,4', ', value: code, label: name'],
  ['Markdown', 'c.csv', `\`\`\`csv\n${CSV}\`\`\`\n`],
  ['JSON with stray spaces', 'c.json', JSON.stringify(COURTS).replace('York', ' York ')],
  ['JSON', 'courts.json', JSON.stringify(COURTS)],
  ['YAML', 'courts.yaml', '- value: 01\n  label: Köln, Mitte\n- { value: x, label: York }'],
]) {
  test(`options are read from ${what}`, async () => assert.deepEqual(await optionsIn(name, content, more), COURTS));
}

test('a file may have one column, or hints, languages and exclusive options', async () => {
  assert.deepEqual(await optionsIn('c.csv', 'label\nYork'), [{ value: 'York', label: 'York' }]);
  assert.deepEqual(await optionsIn('c.yaml', '[1, 1.10, York]'), [{ value: 1 }, { value: '1.10' }, { value: 'York' }]);
  assert.deepEqual(await optionsIn('c.csv', 'value,label,label.de,hint,exclusive\nn,None,Keins,Skip,TRUE'), [
    { value: 'n', label: { en: 'None', de: 'Keins' }, hint: 'Skip', exclusive: true },
  ]);
});

for (const [name, content, expected] of [
  ['c.csv', 'code,name\n1,York', /c\.csv:1: the first line must name the columns/],
  ['c.csv', 'value,name\n1,York', /c\.csv:2: .* write label: name beside "file"/],
  ['c.csv', 'value,label\n', /c\.csv:1: the file has no options/],
  ['c.csv', 'value,label\n1,"Two\nlines"\n\n1,York', /c\.csv:5: the value "1" is also at .*c\.csv:2\./],
  ['c.csv', 'value,label\n1,Hull\n,York', /c\.csv:3: this option has no "value"/],
  ['c.csv', 'value,label\n1,Köln, Mitte', /c\.csv:2: "Mitte" is in no column/],
  ['c.csv', 'value,label\n1,Hull\n2,"York\n3,Leeds', /c\.csv:3: a quotation mark is not closed/],
  ['c.csv', Buffer.from(CSV, 'latin1'), /c\.csv:2: the file is not valid UTF-8/],
  ['c.csv', `value\n${Array.from({ length: 20_001 }, (_, index) => index).join('\n')}`, /:20002: .* more than 20,000/],
  ['c.csv', 'x'.repeat(2 ** 22 + 1), /form\.yaml:4: .* larger than 4 MB/],
  ['c.json', '[\n"a",\n["b"]]', /c\.json:3: "value" of this option must be text/],
  ['c.json', '{ "a": "b" }', /c\.json:1: the file must be a list/],
  ['c.json', '["a",\n"b', /c\.json:2: /],
  ['c.xlsx', '', /form\.yaml:4: .* not a \.csv/],
]) {
  test(`a broken file stops start-up with ${expected}`, () =>
    assert.rejects(optionsIn(name, content), ({ message }) => {
      assert.match(message, expected);
      assert.doesNotMatch(message, /\n/);
      return true;
    }));
}

test('a missing file is told with the other mistakes, and conditions are held against a file', async () => {
  const later = 'id: b, titel: B, title: B, when: { field: court, equals: y }';
  const root = write({ 'form.yaml': form('file: c.csv', later) });
  await assert.rejects(
    loadWizards(root),
    /:4: "options" of field "court" names .*c\.csv, which does not exist\.\n.*"titel".*$/,
  );
  await assert.rejects(loadWizards(write({ 'c.csv': CSV }, root)), /expects "y", which is not an option/);
});

test('a file inside a group is read, and its value is the answer', async (t) => {
  const field = 'court: { type: select, label: Court, options: { file: c.csv } }';
  const group = yamlOf(`id: g, title: G, steps: [{ id: a, title: A, fields: { ${field} } }]`);
  const app = await startApp(t, { wizards: write({ 'form.yaml': group, 'c.csv': CSV }) });
  assert.match((await app.visit({ court: '01' })).page.text, /Köln, Mitte/);
  assert.deepEqual(await app.answers(), { court: '01' });
});

const inCode = (file) =>
  `{ name: 'form', title: 'F', steps: [{ id: 'a', title: 'A', fields: { c: { type: 'radio', label: 'C', options: { file: ${file} } } } }] }`;
const defined = (file) => `import { defineWizard } from 'koa-sequencer'; export default defineWizard(${inCode(file)});`;

test('a module finds its file beside it, by path or by URL', async () => {
  for (const module of [`export default ${inCode("'c.json'")}`, defined("new URL('c.json', import.meta.url)")]) {
    const root = write({ 'form.mjs': module, 'c.json': JSON.stringify(COURTS) }, join(linkedProject(), 'forms'));
    assert.deepEqual((await loadWizards(root))[0].steps[0].fields[0].options, COURTS);
  }
});

for (const [name, definition] of [
  ['form.yaml', form('file: ../lists/c.csv')],
  ['form.mjs', defined("'../lists/c.csv'")],
]) {
  test(`a server takes up a change to the options of ${name}, also after the file was gone`, async (t) => {
    const root = write({ [`my forms (new)/${name}`]: definition, 'lists/c.csv': CSV }, linkedProject());
    const server = await serve(t, ['my forms (new)'], { cwd: root });
    const shows = (label) => eventually(async () => (await (await fetch(`${server.url}/a`)).text()).includes(label));
    rmSync(join(root, 'lists/c.csv'));
    await eventually(() => /c\.csv, which does not exist/.test(server.output.stderr + server.output.stdout));
    await shows('York');
    write({ 'lists/c.csv': 'value\nHull' }, root);
    await shows('Hull');
  });
}
