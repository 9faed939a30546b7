import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { startApp } from '../support/app.ts';

const number = (label, more) => ({ type: 'number', label, ...more });
const start = (t, steps, more) =>
  startApp(t, { wizards: [defineWizard({ name: 'form', title: 'Form', steps, ...more })] });

const ORDER = [
  { id: 'order', title: 'Order', fields: { price: number('Price'), people: number('People') } },
  {
    id: 'share',
    title: 'Share',
    fields: {
      each: number('Each pays', { value: 'price / people' }),
      deposit: number('Deposit', { max: 'each', optional: true }),
      large: { type: 'checkbox', label: 'Large order', hidden: true, value: 'price >= 100' },
    },
  },
  { id: 'delivery', title: 'Delivery', when: 'large' },
];

test('a computed answer is shown, reviewed and stored, never posted, and never stale', async (t) => {
  const app = await start(t, ORDER);
  const visitor = await app.visit({ price: '0.3', people: 3 });
  assert.match(visitor.page.text, /Each pays 0.1 /);
  const body = new URLSearchParams({ ...visitor.page.inputs, each: '5', large: 'true' });
  await visitor.fetch('share', { method: 'POST', body });
  assert.match((await visitor.open('review')).text, /Each pays 0.1 /);
  assert.doesNotMatch(visitor.page.text, /Large order/);

  await visitor.click('Change Order');
  assert.equal((await visitor.fill({ price: 300 })).title, 'Delivery');
  assert.match(await app.xml(), /format="1".*<value name="each" type="number">100</s);
  await visitor.fill();
  await visitor.click('Submit');
  assert.deepEqual(await app.answers(), { price: 300, people: 3, each: 100, large: true });
  assert.doesNotMatch((await visitor.open('_/answers')).text, /large/i);
});

test('a division by zero has no value, and a limit without one does not apply', async (t) => {
  const app = await start(t, ORDER);
  const visitor = await app.visit({ price: 10, people: 0 });
  assert.match(visitor.page.text, /Each pays Not known yet/);
  assert.equal((await visitor.fill({ deposit: 99 })).path, '/form/review');
  assert.deepEqual(await app.answers(), { price: 10, people: 0, deposit: 99, large: false });
});

test('a limit names its value, and an answer is asked again when its limit moves past it', async (t) => {
  const visitor = await (await start(t, ORDER)).visit({ price: 90, people: 3 });
  assert.deepEqual((await visitor.fill({ deposit: 31 })).errors, ['Deposit: Enter 30 or less']);
  await visitor.fill({ deposit: 30 });
  await visitor.click('Change Order');
  assert.deepEqual((await visitor.fill({ people: 9 })).errors, ['Deposit: Enter 10 or less']);
});

test('a hidden answer comes from prefill, survives its page, and is delivered', async (t) => {
  const fields = { name: { type: 'text', label: 'Name' }, account: { type: 'text', label: 'Account', hidden: true } };
  const app = await start(t, [{ id: 'you', title: 'You', fields }], { prefill: () => ({ account: 'A-17' }) });
  const visitor = await app.visit();
  assert.doesNotMatch(visitor.page.html, /A-17/);
  const body = new URLSearchParams({ ...visitor.page.inputs, name: 'Ada', account: 'forged' });
  await visitor.fetch('you', { method: 'POST', body });
  assert.doesNotMatch((await visitor.open()).html, /A-17/);
  await visitor.click('Submit');
  assert.deepEqual(await app.answers(), { name: 'Ada', account: 'A-17' });
});

test('a note stands where it is written, quotes answers as text, and shows only when it applies', async (t) => {
  const fields = {
    young: { type: 'note', text: 'Ask an adult, {{name}}.', when: 'age < 18' },
    town: { type: 'text', label: 'Town' },
    why: { type: 'note', text: 'We ask for the post.' },
  };
  const first = { id: 'you', title: 'You', fields: { name: { type: 'text', label: 'Name' }, age: number('Age') } };
  const app = await start(t, [first, { id: 'home', title: 'Home', fields }]);
  assert.match((await app.visit({ name: '<i>', age: 9 })).page.text, /Ask an adult, <i>\. Town We ask for the post/);
  const adult = await app.visit({ name: 'Ada', age: 30 });
  assert.doesNotMatch(adult.page.text, /adult/);
  assert.doesNotMatch(adult.page.html, /live\.js/);
  await adult.fill({ town: 'Leeds' });
  assert.deepEqual(await app.answers(), { name: 'Ada', age: 30, town: 'Leeds' });
});

test('an option is offered and accepted only while it applies', async (t) => {
  const options = ['Tea', { value: 'Wine', label: 'Wine', when: 'age >= 18' }];
  const app = await start(t, [
    { id: 'you', title: 'You', fields: { age: number('Age') } },
    { id: 'drink', title: 'Drink', fields: { drink: { type: 'radio', label: 'Drink', options } } },
  ]);
  const visitor = await app.visit({ age: 30 }, { drink: 'Wine' });
  await visitor.click('Change You');
  assert.doesNotMatch((await visitor.fill({ age: 9 })).text, /Wine/);
  assert.equal((await visitor.fill({ drink: 'Wine' })).status, 422);
});
