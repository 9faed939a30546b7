import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { defineWizard } from '../../src/index.ts';
import { folder, ROOT, startApp } from '../support/app.ts';

/** A wizard whose middle step is its own handler: a GET draws a form, and a POST runs `onPost`. */
function start(t, onPost, onGet = () => {}) {
  const handler = (ctx, draft) => {
    if (ctx.method === 'POST') return onPost(draft, ctx);
    onGet(draft);
    ctx.body = `<h1>Own</h1><form method="post" action="${draft.action}"><input type="hidden" name="_csrf" value="${draft.csrf}"><input name="note"><button>Go</button></form>`;
  };
  const steps = [
    { id: 'first', title: 'First', fields: { skip: { type: 'checkbox', label: 'Skip', optional: true } } },
    { id: 'own', title: 'Own', handler, when: { field: 'skip', equals: false } },
    { id: 'last', title: 'Last' },
  ];
  return startApp(t, { wizards: [defineWizard({ name: 'form', title: 'Form', steps })] });
}

test('a handler gets, sets, removes and lists values, reads the XML and goes on', async (t) => {
  const basket = { items: [{ sku: 'A', count: 2 }], gift: false, code: null };
  const seen = {};
  const app = await start(t, (draft) => {
    draft.set('basket', basket);
    draft.set('note', draft.form.get('note'));
    draft.set('scratch', 1);
    draft.remove('scratch');
    Object.assign(seen, {
      values: draft.values(),
      basket: draft.get('basket'),
      xml: draft.xml(),
      isNew: draft.isNew,
      back: draft.back,
    });
    draft.next();
  });
  const visitor = await app.visit({}, { note: ' AT&T; \x00' });
  assert.equal(visitor.page.path, '/form/last');
  const { xml, ...rest } = seen;
  assert.deepEqual(rest, { values: { skip: false, basket, note: 'AT&T;' }, basket, isNew: false, back: '/form/first' });
  assert.match(xml, /<value name="note" step="own"[^>]*>AT&amp;T;/);
  assert.deepEqual(await app.answers(), rest.values);

  await visitor.open('first');
  await visitor.fill({ skip: true });
  assert.deepEqual(await app.answers(), { skip: true });
});

test("the sequencer still guards a handler's order and token", async (t) => {
  const [onPost, onGet] = [t.mock.fn(), t.mock.fn()];
  const visitor = await (await start(t, onPost, onGet)).visit();
  assert.equal((await visitor.open('own')).path, '/form/first');
  assert.equal(onGet.mock.callCount(), 0);
  await visitor.fill();
  assert.equal((await visitor.fill({ _csrf: 'wrong' })).status, 403);
  assert.equal(onPost.mock.callCount(), 0);
});

test('a handler can save without going on, save for later, and abandon the draft', async (t) => {
  const app = await start(t, (draft, ctx) => {
    const note = draft.form.get('note');
    if (note === 'stop') return draft.abandon();
    if (note === 'later') return draft.saveForLater();
    draft.set('note', note);
    ctx.redirect(draft.action);
  });
  const visitor = await app.visit({}, { note: 'kept' });
  assert.match(await app.xml(), /<current>2<.*kept/s);
  assert.equal((await visitor.newTab().fill({ note: 'later' })).title, 'Your form is saved');
  assert.deepEqual([(await visitor.fill({ note: 'stop' })).path, app.files()], ['/form/first', []]);
});

test('a value that cannot be stored is refused with its name', async (t) => {
  const loop = {};
  loop.self = loop;
  const refusals = [];
  const app = await start(t, (draft) => {
    for (const [name, value] of Object.entries({
      when: new Date(),
      count: Number.NaN,
      deep: { run: () => {} },
      none: undefined,
      loop,
    })) {
      try {
        draft.set(name, value);
      } catch ({ message }) {
        refusals.push(/^Cannot store "(\w+(\.run)?)/.exec(message)[1]);
      }
    }
    draft.next();
  });
  await app.visit({}, {});
  assert.deepEqual(refusals, ['when', 'count', 'deep.run', 'none', 'loop']);
});

test('a GET cannot change the draft', async (t) => {
  const app = await start(
    t,
    () => {},
    (draft) => draft.set('seen', true),
  );
  assert.equal((await app.visit({})).page.status, 500);
  assert.match(app.errors[0].message, /Step "own" called draft.set\(\) on a GET/);
});

test('an app can replace the layout or any template, and restyle through variables', async (t) => {
  const views = folder();
  for (const name of ['fields', 'assets']) mkdirSync(join(views, name));
  writeFileSync(
    join(views, 'layout.eta'),
    '<link href="<%= it.asset("theme.css") %>"><body>Club: <%~ it.body %></body>',
  );
  writeFileSync(join(views, 'fields/input.eta'), '[<%= it.field.label %>]');
  writeFileSync(join(views, 'assets/theme.css'), ':root { --accent: teal }');
  const visitor = await (await startApp(t, { views })).visit();
  assert.match(visitor.page.text, /^Club: .*What is your name\? \[First name\]/);
  assert.match(await (await visitor.fetch(/href="([^"]+)"/.exec(visitor.page.html)[1])).text(), /teal/);
});

test('the example with its own page can be finished', async (t) => {
  t.mock.method(console, 'log', () => {});
  const app = await startApp(t, { wizards: join(ROOT, 'examples/forms/workshop.js') });
  const visitor = await app.visit({ course: 'Bread' }, { day: 'Sunday', children: 3 });
  assert.deepEqual(visitor.page.errors, ['Bring one adult for every two children']);
  await visitor.fill({ children: 2 });
  assert.match((await visitor.click('B2')).text, /Seat B2/);
  assert.equal((await visitor.click('Submit')).path, '/workshop/done');
});
