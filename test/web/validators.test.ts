import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as v from 'valibot';
import { z } from 'zod';
import { defineFieldType, defineWizard } from '../../src/index.ts';
import { noteWizard, startApp } from '../support/app.ts';

const start = (t, step, settings) =>
  startApp(t, {
    wizards: [
      defineWizard({
        name: 'form',
        title: 'Form',
        steps: [
          { id: 'one', title: 'One', fields: { user: { type: 'text', label: 'User' } }, ...step },
          { id: 'two', title: 'Two' },
        ],
        ...settings,
      }),
    ],
  });

test('zod and valibot schemas check fields, and own messages replace built-in ones', async (t) => {
  const fields = {
    code: {
      type: 'text',
      label: 'Code',
      schema: z.string().refine(async (code) => code.startsWith('X'), 'Start with X'),
    },
    even: { type: 'number', label: 'Even', schema: v.pipe(v.number(), v.multipleOf(2, 'Make it even')) },
    name: { type: 'text', label: 'Name', messages: { required: 'Tell us your name' } },
  };
  const visitor = await (await start(t, { fields })).visit({ code: 'A1', even: 3 });
  assert.deepEqual(visitor.page.errors, ['Start with X', 'Make it even', 'Tell us your name']);
  assert.equal((await visitor.fill({ code: 'X1', even: 4, name: 'Ada' })).path, '/form/two');
});

test("a step's validator runs on its POST and on submission, and never on a page view", async (t) => {
  const taken = new Set(['root']);
  const validate = t.mock.fn(async ({ user }) => ({ user: taken.has(user) ? 'That name is taken' : undefined }));
  const app = await start(t, { validate });
  const visitor = await app.visit({ user: 'root' });
  assert.deepEqual(visitor.page.errors, ['That name is taken']);
  await visitor.fill({ user: 'ada' });
  await visitor.fill();
  for (const path of ['one', 'two', 'review']) await visitor.open(path);
  assert.equal(validate.mock.callCount(), 2);

  taken.add('ada');
  const refused = await visitor.click('Submit');
  assert.deepEqual([refused.status, refused.title, refused.errors], [422, 'One', ['That name is taken']]);
  assert.equal((await visitor.fill({ user: 'ada2' })).path, '/form/review');
  assert.equal((await visitor.click('Submit')).path, '/form/done');
});

test("the wizard's validator stops a submission, and leads to the answer at fault", async (t) => {
  const validate = ({ user }) => (user === 'root' ? { user: 'Not root' } : undefined);
  const visitor = await (await start(t, {}, { validate })).visit({ user: 'root' }, {}, {});
  assert.deepEqual([visitor.page.status, visitor.page.errors], [422, ['Not root']]);
  await visitor.click('Not root');
  await visitor.fill({ user: 'ada' });
  assert.equal((await visitor.click('Submit')).path, '/form/done');

  const strict = await (await start(t, {}, { validate, order: 'strict' })).visit({ user: 'root' }, {}, {});
  assert.deepEqual([strict.page.title, strict.page.errors], ['One', ['Not root']]);
  assert.equal((await strict.fill({ user: 'ada' })).path, '/form/review');
});

test('a validator that throws costs the person nothing, and puts no answer in the log', async (t) => {
  const app = await start(t, { validate: ({ user }) => Promise.reject(new Error(`No service for ${user}`)) });
  const { page } = await app.visit({ user: 'secret-name' });
  assert.deepEqual([page.status, page.inputs.user], [503, 'secret-name']);
  assert.match(app.logs.join(), /validators\.test\.ts/);
  assert.doesNotMatch(app.logs.join(), /secret-name/);
});

test('an author can add a field type', async (t) => {
  const money = defineFieldType({
    name: 'money',
    parse: (text) =>
      /^£?\d+(\.\d\d)?$/.test(text) ? { value: Math.round(text.replace('£', '') * 100) } : { error: 'Enter pounds' },
    format: (pence) => `£${(pence / 100).toFixed(2)}`,
  });
  const app = await start(t, { fields: { price: { type: money, label: 'Price' } } });
  const visitor = await app.visit({ price: 'lots' });
  assert.deepEqual(visitor.page.errors, ['Enter pounds']);
  await visitor.fill({ price: '12' });
  assert.match((await visitor.fill()).text, /Price £12.00/);
  assert.deepEqual(await app.answers(), { price: 1200 });
});

test('defaults and prefill fill the page, and count only once it is submitted', async (t) => {
  const fields = {
    user: { type: 'text', label: 'User' },
    note: { type: 'text', label: 'Note', optional: true, default: 'None' },
  };
  const app = await start(t, { fields }, { prefill: (ctx) => ({ user: ctx.query.user }) });
  const visitor = await app.visit();
  const { inputs } = await visitor.open('?user=ada');
  assert.deepEqual([inputs.user, inputs.note, app.files()], ['ada', 'None', []]);
  await visitor.fill({ note: '' });
  assert.equal((await visitor.open('one')).inputs.note, '');
  assert.deepEqual(await app.answers(), { user: 'ada' });
});

test('a validator that returns a boolean accepts nothing, and the log says why', async (t) => {
  const app = await startApp(t, { wizards: noteWizard({ validate: () => false }) });
  assert.equal((await app.visit({ text: 'Hello' })).page.status, 503);
  assert.match(app.logs.join(), /"validate" returned false/);
});
