import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import fc from 'fast-check';
import { normalise } from '../../src/common/text.ts';
import { newDraft } from '../../src/draft/draft.ts';
import { DamagedDraftError } from '../../src/draft/element.ts';
import { fromXml, tryFromXml } from '../../src/draft/read-xml.ts';
import { skim, summarise } from '../../src/draft/summary.ts';
import { toElement, toXml } from '../../src/draft/write-xml.ts';
import { toValue } from '../../src/fields/value.ts';
import { violationsIn } from '../support/xsd.ts';

const key = { wizard: 'form', id: '0b9f6c1e-5d0a-4c57-9a53-1f2e3d4c5b6a' };
const NOW = new Date('2030-01-01T00:00:00Z');
const draftWith = (values, more) => ({
  ...newDraft(key, NOW),
  revision: 1,
  sequence: ['a', 'b'],
  values: new Map(Object.entries(values)),
  ...more,
});

const AWKWARD = [
  '&amp;',
  'AT&T;',
  '&#0;',
  ']]>',
  '<b>',
  '<!--',
  '"',
  "'",
  '\r\n',
  '\n',
  '\t',
  ' ',
  '\0',
  '\ud800',
  '\uffff',
  '\x85',
  '\u2028',
  '\u00a0',
  '😀',
];
const anyText = fc.string({ unit: fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: 'binary', maxLength: 2 })) });
const typedText = anyText.map(normalise);
const anyValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    anyText,
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.boolean(),
    fc.constant(null),
    fc.record({ id: fc.uuid(), filename: typedText, type: fc.constant('image/png'), size: fc.nat() }),
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.oneof(typedText, fc.constant('__proto__')), tie('value'), { maxKeys: 3 }),
  ),
})).value;
const timeIfAny = fc.constantFrom(undefined, NOW.toISOString());
const anyDraft = fc
  .record({
    value: anyValue,
    typed: typedText,
    user: fc.option(typedText, { nil: undefined }),
    status: fc.constantFrom('draft', 'completed'),
    current: fc.integer({ min: 1, max: 3 }),
    target: fc.constantFrom('webhook', 'reminder', 'email-0a1b-2c3d'),
    delivered: timeIfAny,
    refused: timeIfAny,
    waiting: timeIfAny,
    postponed: timeIfAny,
  })
  .map(({ value, typed, target, delivered, refused, waiting, ...head }) =>
    draftWith(
      { value: toValue('value', value) },
      {
        ...head,
        submitted: new Set(['a', 'gone']),
        sensitive: ['value'],
        unfinished: new Map([['b', { tab: 't', at: 5, revision: 1, language: 'de', typed: { input: [typed] } }]]),
        edits: new Map([['a', { tab: 't', at: 0, revision: 1 }]]),
        links: [{ hash: 'ab', expires: NOW.toISOString() }],
        mailed: [NOW.toISOString()],
        deliveries: [{ target, attempts: 2, delivered, refused, waiting, next: undefined, error: typed || undefined }],
      },
    ),
  );

test('any text round-trips through the file', () => {
  fc.assert(
    fc.property(typedText, (text) => assert.equal(fromXml(key, toXml(draftWith({ text }))).values.get('text'), text)),
    { seed: 3, numRuns: 3000 },
  );
});

test('so does every part of a draft', () => {
  fc.assert(
    fc.property(anyDraft, (draft) => assert.deepEqual(fromXml(key, toXml(draft)), draft)),
    { seed: 4, numRuns: 1000 },
  );
});

test('an export spells a draft exactly as its file does', () => {
  const isSame = (draft) => assert.equal(toElement(draft), String(toXml(draft)).replace(/^.*\n/, ''));
  fc.assert(fc.property(anyDraft, isSame), { seed: 7, numRuns: 500 });
});

test('libxml2 finds what is written valid against the XSD, and would notice if it were not', async () => {
  const documents = fc.sample(anyDraft, { seed: 5, numRuns: 100 }).map(toXml);
  assert.deepEqual(await violationsIn(documents), []);
  assert.match((await violationsIn([String(documents[0]).replace('status="', 'status="x')])).join(), /status/);
});

test('skimming agrees with parsing', () => {
  let skimmed = 0;
  for (const document of fc.sample(anyDraft, { seed: 6, numRuns: 500 }).map(toXml)) {
    const summary = skim(document);
    if (summary) assert.deepEqual(summary, summarise(key, document, NOW));
    if (summary) skimmed += 1;
  }
  assert.ok(skimmed > 100);
});

const ZOE = draftWith({ name: 'Zoë’s <€>', notes: 'one\ntwo', kids: [{ age: 3 }] });
const CLEAN = String(toXml(ZOE));
const declared = (encoding) => CLEAN.replace('UTF-8', encoding);

for (const [how, document] of Object.entries({
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': Buffer.from(`\ufeff${declared('UTF-16')}`, 'utf16le'),
  'big-endian UTF-16 under the old declaration': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
  'a declared code page': Buffer.from(declared('windows-1252').replace('’', '\x92').replace('€', '\x80'), 'latin1'),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  'no indentation': CLEAN.replace(/>\s+</g, '><'),
  'text on lines of its own': CLEAN.replace(/>([^<\s][^<]*)</g, '>\n\t\t$1\n\t<'),
  comments: CLEAN.replace('<values>', '<!-- <value name="x">y</value> --><values><!-- checked -->'),
  CDATA: CLEAN.replace('&lt;€&gt;', '<![CDATA[<€>]]>'),
  'an upper-case GUID': CLEAN.replace(key.id, key.id.toUpperCase()),
})) {
  test(`a file saved with ${how} reads as the clean one`, () => {
    assert.notDeepEqual(Buffer.from(document), Buffer.from(CLEAN));
    assert.deepEqual(fromXml(key, Buffer.from(document)), fromXml(key, Buffer.from(CLEAN)));
  });
}

for (const [document, line, reason] of [
  ['', 1, /empty/],
  [CLEAN.slice(0, CLEAN.indexOf('one')), 8, /not well-formed/],
  [Buffer.from(CLEAN, 'latin1'), 7, /not valid UTF-8/],
  [CLEAN.replace('\n', '\n<!DOCTYPE a [<!ENTITY b "c">]>\n'), 2, /DOCTYPE/],
  [CLEAN.replace('format="1"', 'format="99"'), 2, /newer koa-sequencer/],
  [CLEAN.replace('name="notes"', 'name="name"'), 8, /given twice/],
  [CLEAN.replace('name="notes"', 'name="notes" tpye="null"'), 8, /Did you mean "type"/],
  [CLEAN.replace('>3<', '>3,5<'), 12, /a number such as/],
  [CLEAN.replace('one', '<value>'.repeat(10_000)), 8, /nested/],
  [CLEAN.replace('one', 'x'.repeat(9 * 2 ** 20)), 1, /larger than 8 MB/],
]) {
  test(`a damaged file is refused with its line and ${reason}`, () => {
    const error = tryFromXml(key, Buffer.from(document));
    assert.match(error.reason, reason);
    assert.equal(error.line, line);
  });
}

test('a file that is cut short anywhere is never read as a smaller draft', () => {
  const document = Buffer.from(CLEAN.trimEnd());
  for (let length = 0; length < document.length; length += 1)
    assert.ok(tryFromXml(key, document.subarray(0, length)) instanceof DamagedDraftError, `${length} bytes`);
});

test('a mangled file is either damaged, or a draft that can be saved again without loss', () => {
  const splice = fc.tuple(fc.nat(), fc.nat(12), fc.oneof(anyText, fc.constantFrom('<value/>', ' type="list"', '-1')));
  fc.assert(
    fc.property(anyDraft, splice, (draft, [at, length, text]) => {
      const characters = [...String(toXml(draft))];
      const read = tryFromXml(key, Buffer.from(characters.toSpliced(at % characters.length, length, text).join('')));
      if (!(read instanceof DamagedDraftError)) assert.deepEqual(fromXml(key, toXml(read)).values, read.values);
    }),
    { seed: 7, numRuns: 2000 },
  );
});

test('a document is the same if xmlbuilder2 escapes every ampersand, or none', (t) => {
  const constants = createRequire(import.meta.url)('xmlbuilder2/lib/constants.js');
  const installed = constants.nonEntityAmpersandRegex;
  assert.ok(installed instanceof RegExp);
  t.after(() => Object.assign(constants, { nonEntityAmpersandRegex: installed }));
  const draft = draftWith({ text: ' R&D &amp; &#38;\r\n ' }, { user: 'a&b;\t' });
  const expected = toXml(draft).toString();
  assert.deepEqual(fromXml(key, Buffer.from(expected)).values, draft.values);
  for (const escaped of [/&/g, /(?!)/g]) {
    constants.nonEntityAmpersandRegex = escaped;
    assert.equal(toXml(draft).toString(), expected);
  }
});
