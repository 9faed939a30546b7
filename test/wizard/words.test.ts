import assert from 'node:assert/strict';
import { test } from 'node:test';
import { english } from '../../src/common/locale.ts';
import { toMermaid } from '../../src/wizard/graph.ts';
import { quote } from '../../src/wizard/wording.ts';
import { load, yamlOf } from '../support/definitions.ts';

const ASKED = yamlOf(
  'id: home, title: Home, fields: { home: { type: address, parts: [postcode, region, country] } }',
  'id: costs, title: Costs, repeat: { name: costs, label: cost }, fields: { amount: { type: money, currency: GBP } }',
  'id: scan, title: Scan, fields: { scan: { type: file, label: Scan }, amount: { type: number, label: Amount } }',
);
const withFields = (fields) => yamlOf(`id: a, title: A, fields: { ${fields} }`);

for (const [definition, expected] of [
  [withFields('a: { type: text }, b: { type: text, label: B }'), /:4: field "a" needs "label"\..* has 2 questions/],
  [withFields('a: { type: number, value: 1 }'), /field "a" needs "label"\..* a computed answer is not a question/],
  [withFields('a: { type: text, short: "{{b}}" }'), /field "a" quotes "b"/],
  [`${ASKED}done: { text: "{{home.postcod}}" }`, /"home" has no part "postcod"\. Did you mean "postcode"/],
  [`${ASKED}review: { text: "{{reference}}" }`, /the review page quotes "reference"/],
  [`${ASKED}review: { titel: Check }`, /unknown key "review.titel"\. Did you mean "title"/],
  [`${ASKED}review: Check`, /must be true, false or \{ title, text \}/],
  [`${ASKED}look:\n  accent: #5b2a86`, /must be a colour in quotes/],
  [`${ASKED}look: { accent: "red; }" }`, /must be a colour in quotes/],
  [`${ASKED}look: { logo: "https://example.org/a.png" }`, /"look.logo" .* beside the definition, or a path/],
  [`${ASKED}look: { logo: //example.org/a.png }`, /"look.logo"/],
  [`${ASKED}look: { logo: page.html }`, /"look.logo"/],
  [`${ASKED}look: { footer: [{ text: A, href: "javascript:a" }] }`, /must be a path, or an http/],
]) {
  test(`a definition is refused with ${expected}`, () => assert.rejects(load(definition), expected));
}

test('notes, hidden fields and computed answers leave a question its heading', async () => {
  const others = 'n: { type: note, text: N }, h: { type: text, hidden: true }, c: { type: number, label: C, value: 1 }';
  const { steps } = await load(withFields(`${others}, a: { type: text, short: 01 }`));
  assert.deepEqual(
    steps[0].fields.map(({ label, short }) => short ?? label),
    ['h', 'C', '01'],
  );
  assert.equal(steps[0].fields[2].label, 'A');
});

const answers = {
  home: { postcode: 'EX1 1EX', country: 'FR' },
  costs: [{ amount: 1200 }, {}, { amount: 0.5 }],
  scan: { filename: 'a.pdf' },
  amount: 7,
};
for (const [text, expected, more] of [
  ['{{home.postcode}}, {{ home.country }}{{home.region}}', 'EX1 1EX, France'],
  ['{{costs.amount}}', '£1,200.00, £0.50'],
  ['{{costs.amount}}', '', { answers: {} }],
  ['{{scan.filename}}', 'a.pdf'],
  ['{{amount}}', '7'],
  ['{{amount}}', '£7.00', { list: 'costs' }],
  ['{{home.postcode}}', '', { answers: {} }],
  ['{{home.constructor}}', ''],
  ['{{amount.due}} {{user.name}} {{user}}', '{{amount.due}} {{user.name}} {{user}}'],
  ['{{reference}}', 'ABC', { reference: 'ABC' }],
]) {
  test(`${text} is quoted as "${expected}"`, async () => {
    assert.equal(quote(text, { wizard: await load(ASKED), locale: english, answers, ...more }), expected);
  });
}

test('an option can quote a part', async () => {
  const step = 'id: z, title: Z, fields: { z: { type: radio, options: [{ value: 1, label: "To {{home.country}}" }] } }';
  const wizard = await load(`${ASKED}  - { ${step} }`);
  assert.equal(quote('{{z}}', { wizard, locale: english, answers: { ...answers, z: 1 } }), 'To France');
});

test('braces with a dot that quote nothing do not stop a definition', async () => {
  const { warnings } = await load(`${ASKED}done: { text: "{{user.name}} {{amount.due}}" }`);
  assert.match(warnings.join('\n'), /warning: .* quotes "user".*\n.*warning: .* "amount" has no parts/);
});

test('a field called reference wins, even unanswered', async () => {
  const wizard = await load(withFields('reference: { type: text, optional: true }'));
  const quoted = (given) => quote('{{reference}}', { wizard, locale: english, answers: given, reference: 'ABC' });
  assert.deepEqual([quoted({ reference: 'mine' }), quoted({})], ['mine', '']);
});

test("the chart has the review page's own title", async () => {
  assert.match(toMermaid(await load(`${ASKED}review: { title: Look again }`)), /review\["Look again"\]/);
});
