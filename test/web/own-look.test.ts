import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { folder, NAME, startApp } from '../support/app.ts';

function viewsWith(templates) {
  const views = folder();
  for (const [name, text] of Object.entries(templates)) writeFileSync(join(views, `${name}.eta`), text);
  return views;
}

const LAYOUT = '<body>[<%= it.locals.title %>] <%= it.title %> <%~ it.body %></body>';

test("every page gets the app's data beside its own, and a redirect does not ask for it", async (t) => {
  const locals = t.mock.fn(async (ctx) => ({ title: `<${ctx.method}>`, csrf: 'mine', body: 'mine' }));
  const visitor = await (await startApp(t, { views: viewsWith({ layout: LAYOUT }), locals })).visit();
  assert.match(visitor.page.text, /^\[<GET>\] What is your name\?/);
  assert.match((await visitor.fill({ _csrf: 'wrong' })).text, /^\[<POST>\]/);
  assert.equal((await visitor.fill(NAME)).path, '/membership/contact');
  await visitor.fetch('_/api');
  assert.equal(locals.mock.callCount(), 3);
});

test('if locals fails, that is logged and the page still shows what was typed', async (t) => {
  const app = await startApp(t, { locals: () => Promise.reject(new Error('Down')) });
  assert.match((await app.visit({ firstname: 'Ada' })).page.html, /value="Ada"/);
  assert.match(app.logs.join('\n'), /membership: "locals" failed/);
});

const FIELDS = {
  code: { type: 'text', label: 'Voucher' },
  bought: { type: 'date', label: 'Bought on' },
  remark: { type: 'text', label: 'Remark', optional: true },
};
const BOUGHT = '2020-02-03';

async function start(t, handler, { views, ...step } = {}) {
  const steps = [
    {
      id: 'first',
      title: 'First',
      fields: { shop: { type: 'text', label: 'Shop' } },
      lookup: { name: 'town', from: ['shop'], run: ({ shop }) => `${shop}ton` },
    },
    { id: 'own', title: 'Your voucher', fields: FIELDS, handler, ...step },
    { id: 'last', title: 'Last' },
  ];
  const app = await startApp(t, { views, wizards: defineWizard({ name: 'form', title: 'Form', steps }) });
  return { app, visitor: await app.visit({ shop: 'Ex' }) };
}

async function voucher(_ctx, draft) {
  const answers = await draft.readFields();
  if (!answers) return draft.render();
  if (answers.code !== 'GOOD') return draft.render({ errors: { code: 'We know no such voucher' } });
  draft.next();
}

test("a handler draws and reads the step's fields as the built-in page does, and adds errors of its own", async (t) => {
  const validate = ({ remark }) => (remark === 'rude' ? 'Be kind' : undefined);
  const { app, visitor } = await start(t, voucher, { validate });
  assert.deepEqual([visitor.page.status, visitor.page.title, visitor.page.errors], [200, 'Your voucher', []]);
  assert.deepEqual((await visitor.fill({ bought: BOUGHT })).errors, ['Voucher: Enter an answer']);
  assert.deepEqual((await visitor.fill({ code: '"BAD"', remark: 'rude' })).errors, ['Be kind']);
  const refused = await visitor.fill({ remark: 'fine' });
  assert.deepEqual([refused.status, refused.errors], [422, ['We know no such voucher']]);
  assert.match((await visitor.open('own')).html, /value="&quot;BAD&quot;"/);
  assert.deepEqual(await app.answers(), { shop: 'Ex' });

  assert.equal((await visitor.fill({ code: 'GOOD' })).path, '/form/last');
  assert.deepEqual(await app.answers(), { shop: 'Ex', code: 'GOOD', bought: BOUGHT, remark: 'fine' });
  assert.doesNotMatch((await visitor.open('own')).html, /BAD/);
  await visitor.fill({ remark: '' });
  assert.deepEqual(await app.answers(), { shop: 'Ex', code: 'GOOD', bought: BOUGHT });
});

test('Back and saving for later keep what was typed, and count none of it', async (t) => {
  const { app, visitor } = await start(t, voucher);
  assert.equal((await visitor.fill({ code: 'GOOD', bought: BOUGHT }, 'Back')).path, '/form/first');
  assert.match((await visitor.fill()).html, /value="GOOD"/);
  assert.equal((await visitor.fill({ code: 'LATER' }, 'Save')).title, 'Your form is saved');
  assert.match((await visitor.open()).html, /value="LATER"/);
  assert.deepEqual(await app.answers(), { shop: 'Ex' });
});

test('a template of the app draws its own inputs, with their errors and what was typed', async (t) => {
  const views = viewsWith({
    pin: `<p><%= it.data.town %> <%= it.fieldErrors.pin ?? '' %></p>
      <input name="pin" id="pin" value="<%= it.typed.get('pin') ?? '' %>">
      <input name="code" id="code" value="<%= it.typed.get('code') ?? '' %>">`,
  });
  const handler = (ctx, draft) => {
    const errors = ctx.method === 'POST' ? { pin: 'Wrong <PIN>' } : undefined;
    draft.render({ template: 'pin', data: { town: draft.answers.town }, fields: false, errors });
  };
  const { app, visitor } = await start(t, handler, { views });
  assert.doesNotMatch(visitor.page.text, /Bought on/);
  const { html, text } = await visitor.fill({ pin: 'secret-pin', code: 'KEPT' });
  assert.match(text, /Exton Wrong <PIN>/);
  assert.match(html, /<a href="#pin">Wrong &lt;PIN&gt;<\/a>.*value="secret-pin"/s);
  assert.match((await visitor.open('own')).html, /value="KEPT"/);
  assert.doesNotMatch(await app.xml(), /secret-pin/);
});

test("a handler's HTML stands above the fields, in a form that is guarded", async (t) => {
  const { visitor } = await start(t, (_ctx, draft) => draft.render({ html: '<p>Half price</p>' }));
  assert.match(visitor.page.text, /Your voucher Half price Voucher/);
  assert.equal((await visitor.fill({ _csrf: 'wrong' })).status, 403);
});

test('a template that is not there is named', async (t) => {
  const { app } = await start(t, (_ctx, draft) => draft.render({ template: 'nowhere' }));
  assert.match(app.errors[0].message, /Step "own" renders "nowhere", but the views folder has no nowhere.eta/);
});
