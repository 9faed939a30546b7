import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { stringify } from 'yaml';
import { convert } from '../../src/convert/convert.ts';
import { Visitor } from '../../src/testing/index.ts';
import { folder, startApp } from '../support/app.ts';
import { run } from '../support/command.ts';
import { fileWith } from '../support/definitions.ts';
import { ask, comparison, condition, converted, convertText, defra, list, page, say, xgov } from './forms.ts';
import { complete, randomJourney, seeded } from './journeys.ts';

const towns = list(
  'towns',
  Array.from({ length: 40 }, (_, index) => ({ text: `Town, "${index}"`, value: `0${index}` })),
);
const FORM = xgov(
  [
    page(
      '/town',
      [ask('Autocomplete', 'town', { list: 'towns' }), ask('Select', 'other', { list: 'towns' })],
      [['/why', 'first'], '/why'],
    ),
    page('/why', [ask('FreeText', 'why')]),
  ],
  { lists: [towns], conditions: [condition('first', comparison('town', 'is', '01'))] },
);
const JSON_TEXT = JSON.stringify(FORM, null, 2);

test('the definition goes to stdout and the losses to stderr, which --strict makes a failure', async () => {
  const file = fileWith(JSON_TEXT, 'form.json');
  const { code, stdout, stderr } = await run(['convert', file]);
  assert.deepEqual([code, stdout], [0, converted(FORM).yaml]);
  assert.match(stderr, /form\.json: \/why, why: loss: its answer is rich text/);
  assert.equal((await run(['convert', file, '--strict'])).code, 1);
  assert.equal((await run(['convert', fileWith(stringify(xgov([page('/a', [say('Hi')])]))), '--strict'])).code, 0);
});

test('--out writes long lists beside a definition that can be completed, and writes over nothing', async (t) => {
  const [file, out] = [fileWith(JSON_TEXT, 'move.json'), join(folder(), 'forms')];
  assert.equal((await run(['convert', file, '--out', out])).code, 0);
  assert.deepEqual(readdirSync(out), ['move-town.csv', 'move.yaml']);
  assert.match(readFileSync(join(out, 'move-town.csv'), 'utf8'), /^value,label\n00,"Town, ""0"""\n/);
  const again = await run(['convert', file, '--out', out]);
  assert.deepEqual([again.code, /exists already/.test(again.stderr)], [1, true]);

  const app = await startApp(t, { wizards: out });
  const { wizard } = converted(FORM);
  assert.match((await complete(new Visitor(app.url), wizard, randomJourney(wizard, FORM, seeded(1)))).path, /done$/);
});

test('a refusal names the file and the line', async () => {
  const { code, stdout, stderr } = await run(['convert', fileWith('{\n"pages": [', 'cut.json')]);
  assert.deepEqual([code, stdout], [1, '']);
  assert.match(stderr, /cut\.json:2: the file is cut short/);
});

const selfReferring = { conditions: [condition('a', { conditionName: 'b' }), condition('b', { conditionName: 'a' })] };
const REFUSALS = [
  ['', /is empty/],
  ['<html></html>', /not a form of XGovFormBuilder or of DEFRA's forms engine/],
  ['{ "pages": [{ "name": "a", "elements": [] }] }', /its pages have no "path"/],
  ['Dear all: see: this\n"', /neither JSON nor YAML/],
  ['```json\n{ "pages": [] }\n```', /starts with a code fence/],
  ['name: a\nsteps: []', /a definition of koa-sequencer already/],
  ['{ "pages": [1 2 "a"}, 3 }', /not valid JSON/],
  ['pages:\n  - path: "/a', /not valid YAML.*cut short/],
  ['pages: &a [*a]', /aliases cannot be expanded/],
  [stringify(FORM).replace(/^lists:.*/ms, ''), /names the list "towns", but has no "lists". Is the file cut short/],
  [
    defra([page('/a', [say('Hi')]), page('/b', [], [], { condition: 'c' })]),
    /\/b names the condition "c", which is missing/,
  ],
  [
    xgov([page('/a', [say('Hi')], ['/b']), page('/b', [say('Hi')], ['/a'])]),
    /loop that nobody can leave: \/a → \/b → \/a/,
  ],
  [xgov([page('/a', [say('Hi')], [['/summary', 'a']])], selfReferring), /in a loop: "a" → "b" → "a"/],
];

for (const [given, message] of REFUSALS) {
  test(`it is refused: ${message.source}`, () =>
    assert.throws(() => convertText(typeof given === 'string' ? given : JSON.stringify(given)), message));
}

test('JSON that is cut anywhere is said to be cut short', () => {
  for (let length = 1; length < JSON_TEXT.length; length += 7)
    assert.throws(() => convertText(JSON_TEXT.slice(0, length)), /cut short/, `at ${length}`);
});

test('a file gives the same definition however it is saved', () => {
  const { yaml } = convertText(JSON_TEXT);
  const saved = [
    `\ufeff${JSON_TEXT}`,
    JSON_TEXT.replaceAll('\n', '\r\n'),
    stringify(FORM),
    Buffer.from(`\ufeff${JSON_TEXT}`, 'utf16le'),
  ];
  for (const file of saved) assert.equal(convert(Buffer.from(file), 'form').yaml, yaml);
});

test('no value in the wrong place makes it crash', () => {
  const paths = (value, at = []) =>
    typeof value === 'object' && value
      ? [
          at,
          ...Object.keys(value)
            .slice(0, 8)
            .flatMap((key) => paths(value[key], [...at, key])),
        ]
      : [at];
  const form = { ...FORM, lists: [list('towns', ['00', '01'])] };
  for (const path of paths(form).slice(1)) {
    for (const odd of [null, 5, 'x\n{{', [[]]]) {
      const copy = structuredClone(form);
      path.slice(0, -1).reduce((owner, key) => owner[key], copy)[path.at(-1)] = odd;
      try {
        assert.match(convertText(JSON.stringify(copy)).yaml, /^steps:/m);
      } catch (error) {
        assert.equal(error.name, 'SequencerError', `${path} = ${odd}: ${error.stack}`);
      }
    }
  }
});
