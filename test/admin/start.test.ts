import assert from 'node:assert/strict';
import { test } from 'node:test';
import { z } from 'zod';
import { defineWizard } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { eventually, startApp } from '../support/app.ts';

const text = (label, more) => ({ type: 'text', label, ...more });
const quote = (more) =>
  defineWizard({
    name: 'quote',
    title: 'Quote',
    steps: [
      { id: 'intro', title: 'Intro', text: 'Welcome', fields: { policy: { type: 'text', hidden: true } } },
      {
        id: 'car',
        title: 'Car',
        fields: {
          plate: text('Plate', { schema: z.string().max(8, 'Too long for a plate') }),
          value: { type: 'money', currency: 'GBP', label: 'Value', min: 100 },
        },
        lookup: { name: 'price', from: ['value'], run: ({ value }) => value / 100 },
      },
      {
        id: 'drivers',
        title: 'Drivers',
        repeat: { name: 'drivers', label: 'driver' },
        steps: [
          { id: 'driver', title: 'Driver', fields: { name: text('Name') } },
          { id: 'born', title: 'Born', fields: { born: { type: 'date', label: 'Born' } } },
        ],
      },
      {
        id: 'extras',
        title: 'Extras',
        fields: { premium: { type: 'money', currency: 'GBP', label: 'Premium', value: 'price' } },
      },
    ],
    ...more,
  });

const POLICY = {
  policy: 'P-1',
  plate: 'AB12',
  value: 5000,
  drivers: [{ name: 'Ada', born: '1990-02-03' }],
  premium: 1,
};

async function follow(app, { path }, User = '') {
  const visitor = new Visitor(app.url, { headers: { User } });
  await visitor.open(path);
  if (visitor.page.path.includes('/_/resume/')) await visitor.fill();
  return visitor;
}

test('a whole record opens at the review page, and its hidden id is delivered', async (t) => {
  const onComplete = t.mock.fn();
  const app = await startApp(t, { wizards: [quote({ onComplete })], publicUrl: 'http://forms.example' });
  const started = await app.drafts.start('quote', { answers: POLICY, done: true });
  assert.equal(started.url, `http://forms.example${started.path}`);
  const visitor = await follow(app, started);
  assert.match(visitor.page.text, /Check your answers.*AB12.*3 February 1990.*Premium £50.00/);
  await visitor.click('Submit');
  const [{ id, answers }] = await eventually(() => onComplete.mock.calls[0]?.arguments);
  assert.deepEqual([id, answers], [started.id, { ...POLICY, premium: 50 }]);
});

test('without done the answers only fill their pages, and with it the person starts at what is missing', async (t) => {
  const app = await startApp(t, { wizards: [quote()] });
  const invited = await follow(app, await app.drafts.start('quote', { answers: { plate: ' AB12 ', value: '£1,200' } }));
  assert.equal(invited.page.title, 'Intro');
  assert.equal((await invited.fill()).inputs.plate, 'AB12');

  const partly = await follow(
    app,
    await app.drafts.start('quote', { answers: { drivers: POLICY.drivers }, done: true }),
  );
  assert.equal(partly.page.title, 'Car');
  assert.equal((await partly.fill({ plate: 'AB12', value: 500 })).title, 'Extras');
});

for (const [kind, options] of Object.entries({
  'a careful function': ({ houses = [] }) => houses,
  'a function that throws': ({ houses }) => houses.slice(),
  conditions: ['1 Lane', '2 Lane'].map((value) => ({ value, when: ({ houses }) => houses?.includes(value) })),
})) {
  test(`an answer whose options come from a look-up is judged once that has run (${kind})`, async (t) => {
    const lookup = { name: 'houses', from: ['postcode'], run: () => ['1 Lane'] };
    const steps = [
      { id: 'postcode', title: 'Postcode', fields: { postcode: text('Postcode') }, lookup },
      { id: 'house', title: 'House', fields: { house: { type: 'radio', options } } },
    ];
    const app = await startApp(t, { wizards: [quote({ steps })] });
    const opensAt = async (house) => {
      const started = await app.drafts.start('quote', { answers: { postcode: 'EX1', house }, done: true });
      return (await follow(app, started)).page.path;
    };
    assert.deepEqual([await opensAt('1 Lane'), await opensAt('2 Lane')], ['/quote/review', '/quote/house']);
  });
}

for (const drafts of ['one', 'many']) {
  test(`a second record opens as itself, and only for its account (drafts: ${drafts})`, async (t) => {
    const app = await startApp(t, { wizards: [quote({ drafts })], identify: (ctx) => ctx.get('User') });
    const start = (plate) => app.drafts.start('quote', { user: 'ada', answers: { ...POLICY, plate }, done: true });
    const [first, second] = [await start('FIRST'), await start('SECOND')];
    assert.match((await follow(app, second, 'ada')).page.text, /SECOND/);
    assert.match((await follow(app, first, 'ada')).page.text, /FIRST/);
    const opened = await new Visitor(app.url, { headers: { User: 'ada' } }).open(first.path);
    assert.equal(opened.path.startsWith('/quote/review'), drafts === 'many');
    assert.equal((await new Visitor(app.url, { headers: { User: 'eve' } }).open(first.path)).status, 403);
  });
}

for (const [answers, reason] of [
  [{ plat: 'AB12' }, /"plat" is no field of this form. Did you mean "plate"/],
  [{ value: 50 }, /"value" is not accepted.*£100/],
  [{ value: true }, /"value" must be a number/],
  [{ plate: 'FAR TOO LONG' }, /"plate" is not accepted. Too long for a plate/],
  [{ drivers: [{ name: 'Ada' }, { born: '03/02/1990' }] }, /"drivers.2.born" .* a date such as 2030-12-31/],
  [{ drivers: 'Ada' }, /"drivers" must be a list/],
  [{ price: 1 }, /"price" is no field/],
]) {
  test(`${JSON.stringify(answers)} is refused with its name, and nothing is stored`, async (t) => {
    const app = await startApp(t, { wizards: [quote()] });
    await assert.rejects(app.drafts.start('quote', { answers }), reason);
    assert.deepEqual(app.files(), []);
  });
}
