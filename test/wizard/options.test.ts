import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { toMermaid } from '../../src/wizard/graph.ts';
import { startApp } from '../support/app.ts';

const wizardOf = (...steps) =>
  defineWizard({
    name: 'form',
    title: 'Form',
    steps: steps.map((step, index) => ({ id: `s${index + 1}`, title: `Page ${index + 1}`, ...step })),
  });
const start = (t, ...steps) => startApp(t, { wizards: [wizardOf(...steps)] });
const radio = (options, more) => ({ type: 'radio', label: 'Choice', options, ...more });
const rulesOn = ({ html }) =>
  [...html.matchAll(/data-when="(.*?)"/g)].map(([, rule]) => JSON.parse(rule.replaceAll('&quot;', '"')));

test('true and false are Yes and No, and No is an answer while an unticked box is none', async (t) => {
  const answered = (field) => ({ field, answered: true });
  const fields = {
    box: { type: 'checkbox', label: 'Box', optional: true },
    sure: radio([true, false]),
    why: { type: 'text', label: 'Why', when: answered('sure') },
  };
  const steps = [{ fields }, { when: answered('box') }, { title: 'You said {{sure}}', when: answered('sure') }];
  const app = await start(t, ...steps);
  const visitor = await app.visit();
  assert.match(visitor.page.text, /Choice Yes No/);
  assert.deepEqual(rulesOn(visitor.page), [{ input: 'sure', values: ['true', 'false'], blank: false }]);
  assert.equal((await visitor.fill({ sure: 'false', why: 'So' })).title, 'You said No');
  assert.deepEqual(await app.answers(), { box: false, sure: false, why: 'So' });
  assert.match((await visitor.open('s1?lang=de')).text, /Ja Nein/);
  assert.match(toMermaid(wizardOf(...steps)), /\{"sure is answered"\}/);
});

test('an option quotes an earlier answer, and what was typed is never a quotation', async (t) => {
  const app = await start(
    t,
    { fields: { name: { type: 'text', label: 'Name' }, day: { type: 'date', label: 'Day' } } },
    {
      fields: {
        who: radio([{ value: 'self', label: 'For {{name}}', hint: 'On {{day}}' }, '{{unknown}}']),
        copy: radio((answers) => [answers.name], { optional: true }),
      },
    },
  );
  const visitor = await app.visit({ name: '<b>{{day}}', day: '2030-03-01' });
  assert.match(visitor.page.text, /For <b>\{\{day\}\} On 1 March 2030 \{\{unknown\}\} .* <b>\{\{day\}\}/);
  assert.match((await visitor.fill({ who: 'self' })).text, /Choice For <b>\{\{day\}\}/);
});

test('gt counts the entries of a repeat, and ticks', async (t) => {
  const app = await start(
    t,
    { repeat: { name: 'people', label: 'person' }, fields: { name: { type: 'text', label: 'Name' } } },
    {
      when: { field: 'people', gt: 1 },
      fields: {
        pets: { type: 'checkboxes', label: 'Pets', options: ['Cat', 'Dog'] },
        peace: { type: 'text', label: 'Peace', when: { field: 'pets', gt: 1 } },
      },
    },
  );
  const visitor = await app.visit({ name: 'Ada' });
  assert.equal((await visitor.fill()).title, 'Check your answers');
  await visitor.open('s1');
  await visitor.click('Add another person');
  await visitor.fill({ name: 'Bo' });
  assert.deepEqual(rulesOn(await visitor.fill({}, 'Continue')), ['ask']);
  assert.deepEqual((await visitor.fill({ pets: ['Cat', 'Dog'] })).errors, ['Peace: Enter an answer']);
});

test('an async condition or list of options stops start-up, and names its step', () => {
  assert.throws(() => wizardOf({ when: { not: async () => false } }), /"when" of step "s1" is async/);
  assert.throws(
    () => wizardOf({ fields: { a: radio(['x'], { when: async () => false }) } }),
    /"when" of field "a" in step "s1" is async/,
  );
  assert.throws(
    () => wizardOf({ fields: { a: radio(async () => ['x']) } }),
    /"options" of field "a" in step "s1" is async/,
  );
});

for (const [step, expected] of [
  [{ when: () => Promise.resolve(false) }, /^"when" of step "s1" returned a promise/],
  [
    { fields: { a: radio(() => Promise.reject(new Error('Down.'))) } },
    /^"options" of field "a" in step "s1" returned a promise/,
  ],
  [{ fields: { a: radio(() => undefined) } }, /^"options" of field "a" in step "s1" must return a list/],
]) {
  test(`a request fails with ${expected}`, async (t) => {
    const app = await start(t, step);
    assert.equal((await fetch(`${app.url}/s1`)).status, 500);
    assert.match(app.errors[0].message, expected);
  });
}

test('the work for many ticks grows with their number, and not with its square', async (t) => {
  async function readsFor(size) {
    let reads = 0;
    const counted = (target) =>
      new Proxy(target, {
        get(...access) {
          reads += 1;
          return Reflect.get(...access);
        },
      });
    const values = Array.from({ length: size }, (_, index) => `v${index}`);
    const options = values.map((value) => counted({ value, label: value }));
    const when = { field: 'many', in: counted(values.slice(size / 2)) };
    const app = await start(t, {
      fields: { many: { type: 'checkboxes', label: 'Many', options }, more: { type: 'text', label: 'More', when } },
    });
    const ticks = values.slice(0, size * 0.95);
    const visitor = await app.visit({ many: ticks, more: 'x' });
    assert.deepEqual((await visitor.open('s1')).inputs.many, ticks);
    return reads;
  }
  const [few, many] = [await readsFor(200), await readsFor(2000)];
  assert.ok(many < few * 11, `${few} reads, then ${many}`);
});
