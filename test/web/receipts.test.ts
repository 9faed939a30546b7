import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Visitor } from '../../src/testing/index.ts';
import { startPeople, visitAsZoe } from '../support/people.ts';

const DAY = 86_400_000;

async function sent(t, daysAgo, options) {
  const app = await startPeople(t, { done: { title: 'Thank you, {{name}}' } }, options);
  const visitor = await visitAsZoe(app);
  const upload = /href="([^"]*_\/files[^"]*)"/.exec(visitor.page.html)[1];
  const link = /http\S+/.exec((await visitor.newTab().click('Save and continue later')).text)[0];
  const reference = /\w{5}-\w{5}/.exec((await visitor.click('Submit')).text)[0];
  const time = new Date(Date.now() - daysAgo * DAY).toISOString();
  app.edit(await app.latest(), (xml) => xml.replace(/(updated|completed)="[^"]*"/g, `$1="${time}"`));
  return { app, visitor, upload, link, reference };
}

test('after a day, a browser without an account sees only the reference, and can leave it', async (t) => {
  const { visitor, upload, reference } = await sent(t, 60);
  for (const path of ['', 'done', '_/answers', '_/answers?download=txt', upload]) {
    const page = await visitor.open(path);
    assert.ok(page.text.includes(reference), path);
    assert.doesNotMatch(page.html, /Zoë|scan/, path);
  }
  await visitor.click('Not you?');
  assert.equal((await visitor.click('Start my own form')).path, '/people/who');
});

for (const [name, daysAgo, options] of [
  ['within the day', 0.5, {}],
  ['for as long as the option says', 60, { receiptsExpireAfter: '90d' }],
  ['to an account for good', 60, { identify: () => 'zoe' }],
]) {
  test(`the answers show ${name}`, async (t) => {
    const { visitor, upload } = await sent(t, daysAgo, options);
    const done = await visitor.open();
    assert.deepEqual([done.title, done.text.includes('Not you?')], ['Thank you, Zoë Example', !options.identify]);
    assert.match((await visitor.open('_/answers')).text, /Zoë Example/);
    assert.equal((await visitor.fetch(upload)).status, 200);
  });
}

test('a resume link from before submission shows the reference and opens nothing', async (t) => {
  const { app, link, reference } = await sent(t, 0);
  const stranger = new Visitor(app.url);
  const { _csrf } = (await stranger.open()).inputs;
  assert.ok((await stranger.open(link)).text.includes(reference));
  const posted = await stranger.fetch(link, { method: 'POST', body: new URLSearchParams({ _csrf }) });
  assert.doesNotMatch(await posted.text(), /Zoë/);
  assert.equal((await stranger.open('_/answers')).path, '/people/who');
});

test("a repeat has its title on the receipt and in an admin's view", async (t) => {
  const { app, visitor } = await sent(t, 0);
  assert.match((await visitor.open('_/answers')).text, /Your children – Child 2 Name Cy/);
  const { sections } = await app.drafts.get(await app.latest());
  assert.ok(sections.answers.some(({ title }) => title === 'Your children – Child 1'));
});
