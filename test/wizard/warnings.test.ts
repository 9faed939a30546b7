import assert from 'node:assert/strict';
import { test } from 'node:test';
import { messageKeys } from '../../src/common/locale.ts';
import { loadWizards } from '../../src/index.ts';
import { ROOT, startApp } from '../support/app.ts';
import { run } from '../support/command.ts';
import { fileWith, load, yamlOf } from '../support/definitions.ts';

const ASKED = `id: a, title: A, fields: { n: { type: number, label: N }, box: { type: checkbox, label: B },
    pet: { type: radio, label: P, options: [Cat] }, day: { type: date, label: D }, cv: { type: file, label: C } }`;
const LIST = 'id: list, title: L, repeat: { name: people, label: person }, fields: { who: { type: text, label: W } }';
const later = (step) => yamlOf(ASKED, LIST, `id: b, ${step}`);
const when = (condition) => later(`title: B, when: ${condition}`);
const options = (list) => later(`title: B, fields: { o: { type: radio, label: O, options: ${list} } }`);
const BLOCK = 'name: form\ntitle: F\nsteps:\n- id: a\n  title: A\n';
const ALL = messageKeys.length;
const DUTCH = `${BLOCK}languages: [en, nl]\nmessages: { nl: { back: Terug, continue: Verder, app.own: x } }`;

for (const [definition, expected] of [
  [when('{ field: people, equals: 2 }'), /never holds: "people" is a list of entries\. Count them with gt/],
  [when('{ field: people, gt: many }'), /compare it with a number of items/],
  [when('{ field: box, gt: 0 }'), /"box" is true or false/],
  [when('{ field: pet, gt: 1 }'), /no option of "pet" is a number/],
  [when('{ field: n, equals: many }'), /"n" is a number/],
  [when('{ field: day, equals: today }'), /"day" is a date/],
  [when('{ field: cv, equals: true }'), /"cv" is a file/],
  [later('title: "{{people.whom}}"'), /"people" has no part "whom"\. Did you mean "who"/],
  [later('title: B, text: "{{ n | round }}"'), /\{\{ n \| round \}\} is shown as it stands/],
  [later('title: B').replace('Form', '"For {{n}}"'), /:2: warning: \{\{n\}\} is shown as it stands/],
  [options('[{ value: 1, label: "{{pett}}" }]'), /quotes "pett".*Did you mean "pet"/],
  [options('[1,5 kg, 2 kg]'), /comma splits 1,5 kg into 2 items/],
  [options('[Up to 1,500]'), /comma splits Up to 1,500/],
  [options('[10,200, 300]'), /comma splits 10,200/],
  [`${BLOCK}  text: Room #5`, /:6: warning: .* write "Room #5"/],
  [`${BLOCK}  text: !important note`, /"!important" is left out/],
  [
    `${BLOCK}  fields:\n    o:\n      type: radio\n      label: O\n      options:\n      - A\n        B`,
    /"A B" is one option.*: - B$/,
  ],
  [DUTCH, new RegExp(`:6: warning: the language "nl" lacks ${ALL - 2} of the ${ALL} built-in messages`)],
  [`${BLOCK}  text: { en: Hi, it: Ciao }`, /:6: warning: the language "it" lacks/],
  [`${BLOCK}  text: { en: Hi, de: Hallo }\nlanguages: [en]`, /:6: warning: there is text in "de", which is not among/],
  [`${BLOCK}  text: { english: Hi }`, /text in "english".* Use a language tag/],
]) {
  test(`a definition loads with the one warning ${expected}`, async () => {
    const { warnings } = await load(definition);
    assert.match(warnings[0], expected);
    assert.deepEqual(warnings.slice(1), []);
  });
}

test('what is meant gets no warning', async () => {
  for (const definition of [
    when('{ field: people, gt: 1 }'),
    options('[100,200,300]'),
    options('[0-99,100-199]'),
    options('["Up to £1,000", "{{pet}}"]'),
    `${BLOCK}  text: { en: Hi, de: Hallo } # 2 languages\nlanguages: [en-US, de-CH]`,
  ])
    assert.deepEqual((await load(definition)).warnings, [], definition);
  for (const { warnings } of await loadWizards(`${ROOT}/examples/forms`)) assert.deepEqual(warnings, []);
});

test('check prints warnings and succeeds, and a server logs them once', async (t) => {
  const file = fileWith(DUTCH);
  const { code, stdout } = await run(['check', file]);
  assert.equal(code, 0);
  assert.match(stdout, /^.*form\.yaml:6: warning: the language "nl" .*\nform: 1 step, 0 fields, 1 warning\n$/);
  const app = await startApp(t, { wizards: file });
  await app.visit({});
  assert.equal(app.logs.filter((line) => line.includes('"nl" lacks')).length, 1);
});
