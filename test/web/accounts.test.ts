import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Visitor } from '../../src/testing/index.ts';
import { ADDRESS, CONTACT, NAME, noteWizard, startApp } from '../support/app.ts';

const start = (t) => startApp(t, { identify: (ctx) => ctx.get('X-User') });

async function device(app, user, ...fillings) {
  const visitor = new Visitor(app.url, { headers: { 'X-User': user } });
  await visitor.open();
  for (const filling of fillings) await visitor.fill(filling);
  return visitor;
}

test('a draft follows its account across devices, through submitting and starting again', async (t) => {
  const app = await start(t);
  const laptop = await device(app, 'ada', NAME);
  const phone = await device(app, 'ada', CONTACT, ADDRESS, {});
  assert.equal((await laptop.open()).path, '/membership/done');
  await phone.click('Start again');
  await phone.fill();
  assert.equal((await laptop.open()).path, '/membership/name');
  assert.deepEqual(
    (await app.drafts.list()).items.map(({ user, status }) => [user, status]),
    [
      ['ada', 'draft'],
      ['ada', 'completed'],
    ],
  );
});

test('an anonymous draft is adopted at sign-in', async (t) => {
  const app = await start(t);
  const visitor = await app.visit(NAME);
  visitor.headers['X-User'] = 'ada';
  assert.equal((await visitor.open()).path, '/membership/contact');
  assert.equal((await device(app, 'ada')).page.path, '/membership/contact');
});

test('adoption destroys no draft that the account has, and the person chooses', async (t) => {
  const app = await start(t);
  const phone = await device(app, 'ada', NAME, CONTACT);
  const owned = await app.latest();
  const visitor = await app.visit({ ...NAME, firstname: 'Augusta' });
  visitor.headers['X-User'] = 'ada';
  assert.equal((await visitor.open()).title, 'Which form do you want to continue?');
  assert.equal((await phone.open()).path, '/membership/address');
  assert.equal((await visitor.fill({ draft: owned })).path, '/membership/address');

  await visitor.click('Your other saved forms');
  const other = (await app.drafts.list()).items.find(({ id }) => id !== owned);
  await visitor.fill({ draft: other.id });
  assert.equal((await phone.open('name')).inputs.firstname, 'Augusta');
  assert.equal(app.files().filter((path) => path.endsWith('.xml')).length, 2);
});

test('after sign-out, or for another user of the browser, the draft does not open', async (t) => {
  const app = await start(t);
  for (const user of ['', 'eve']) {
    const visitor = await device(app, `ada${user}`, NAME);
    const [id, before] = [await app.latest(), await app.xml()];
    visitor.headers['X-User'] = user;
    const refused = await visitor.fill(CONTACT);
    assert.equal(refused.status, 403);
    assert.match(refused.text, /ada@example.com/);
    assert.equal((await visitor.open()).inputs.firstname, '');
    assert.equal((await visitor.open((await app.drafts.link(id)).path)).title, 'Sign in to continue');
    assert.equal((await app.xml(id)).match(/<values>.*<\/values>/s)[0], before.match(/<values>.*<\/values>/s)[0]);
    visitor.headers['X-User'] = `ada${user}`;
    assert.equal((await visitor.open()).path, '/membership/contact');
  }
});

test('an identify that returns an object is an error, not one shared account', async (t) => {
  const app = await startApp(t, { identify: () => ({ id: 1 }) });
  assert.equal((await app.visit()).page.status, 500);
  assert.match(app.errors[0].message, /"identify" must return/);
});

test("after a pause, signing in does not take a stranger's draft", async (t) => {
  const app = await startApp(t, { identify: (ctx) => ctx.get('X-User') });
  const browser = await app.visit(NAME);
  const id = await app.latest();
  app.age(id, 3);
  browser.headers['X-User'] = 'second';
  await browser.open();
  await browser.click('Not you?');
  assert.equal((await browser.fill()).inputs.firstname, '');
  assert.equal((await app.drafts.get(id)).user, undefined);
});

test('an earlier submission does not pass for a draft that was swept, nor displace one when it is restored', async (t) => {
  const app = await startApp(t, { wizards: [noteWizard({ review: true })], identify: () => 'user-1' });
  const visitor = await app.visit({ text: 'First' }, {});
  const first = await app.latest();
  await visitor.click('Start again');
  for (const filling of [{}, { text: 'Second' }]) await visitor.fill(filling);
  const second = await app.latest();
  await app.drafts.archive(first);
  await app.drafts.restore(first);
  assert.match((await visitor.open()).text, /Second/);
  await app.drafts.archive(second);
  assert.equal((await visitor.open()).status, 410);
});

test('starting again is prefilled for an account too', async (t) => {
  const wizards = [noteWizard({ prefill: () => ({ text: 'Dear office' }) })];
  const visitor = await (await startApp(t, { wizards, identify: () => 'user-1' })).visit({});
  await visitor.click('Start again');
  assert.equal((await visitor.fill()).inputs.text, 'Dear office');
});
