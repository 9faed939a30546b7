import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { Visitor } from '../../src/testing/index.ts';
import { CONTACT, folder, NAME, noteWizard, startApp } from '../support/app.ts';

const cookieOf = (visitor) => visitor.page.headers.getSetCookie()[0].split(';')[0];
const SECRETS = ['old', 'new'].map((word) => word.repeat(12));

test('the cookie is signed, permanent, scoped to the wizard and renewed on use', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  const [cookie] = visitor.page.headers.getSetCookie();
  assert.match(
    cookie,
    new RegExp(
      `^sequencefile=${await app.latest()}\\.[\\w-]{22}; Path=/membership; Max-Age=34560000; HttpOnly; SameSite=Lax$`,
    ),
  );
  assert.equal(visitor.page.headers.get('Cache-Control'), 'no-store');
  assert.match(visitor.page.headers.get('Content-Security-Policy'), /^default-src 'none'/);
});

test('with session tracking the cookie ends with the browser', async (t) => {
  const visitor = await (await startApp(t, { tracking: 'session' })).visit(NAME);
  assert.doesNotMatch(visitor.page.headers.getSetCookie()[0], /Max-Age|Expires/);
});

test('a crawler leaves no file', async (t) => {
  const app = await startApp(t);
  for (const path of ['', 'name', 'contact', 'review', 'done', '_/restart', '_/saved', '_/choose']) {
    assert.equal((await new Visitor(app.url).open(path)).status, 200);
  }
  assert.deepEqual(app.files(), []);
});

test('a forged, unsigned or malformed cookie is no cookie', async (t) => {
  const app = await startApp(t);
  const real = cookieOf(await app.visit(NAME)).replace('sequencefile=', '');
  const [id, signature] = real.split('.');
  const landing = async (value) =>
    (await fetch(app.url, { headers: { Cookie: `sequencefile=${value}` }, redirect: 'manual' })).headers.get(
      'Location',
    );
  assert.equal(await landing(real), '/membership/contact');
  assert.equal(await landing(`stale; sequencefile=${real}`), '/membership/contact');

  const changed = fc
    .tuple(fc.nat(real.length - 1), fc.stringMatching(/^[!-:<-~]{0,3}$/))
    .map(([at, text]) => real.slice(0, at) + text + real.slice(at + 1));
  const known = [id, `${id}.`, `${id.toUpperCase()}.${signature}`, `../../etc/passwd.${signature}`, '%00', ''];
  const forged = fc.oneof(changed, fc.stringMatching(/^[!-:<-~]*$/)).filter((value) => value !== real);
  await fc.assert(
    fc.asyncProperty(forged, async (value) => assert.equal(await landing(value), '/membership/name')),
    { seed: 1, numRuns: 200, examples: known.map((value) => [value]) },
  );
});

test('a page that stood open is accepted after a restart', async (t) => {
  const first = await startApp(t);
  const visitor = await first.visit(NAME);
  first.age(await first.latest(), 1);
  await first.close();
  await startApp(t, { dataDir: first.dataDir, port: first.port });
  assert.equal((await visitor.fill(CONTACT)).path, '/membership/address');
});

test('a secret can be rotated without losing cookies, tokens or links', async (t) => {
  const dataDir = folder();
  const first = await startApp(t, { dataDir, secret: SECRETS[0] });
  const [visitor, absent] = [await first.visit(NAME), await first.visit(NAME)];
  const { path } = await first.drafts.link(await first.latest());
  await first.close();

  const second = await startApp(t, { dataDir, port: first.port, secret: SECRETS.toReversed() });
  assert.equal((await visitor.fill(CONTACT)).path, '/membership/address');
  assert.equal((await new Visitor(second.url).open(path)).status, 200);
  await second.close();

  await startApp(t, { dataDir, port: first.port, secret: SECRETS[1] });
  assert.equal((await visitor.open()).path, '/membership/address');
  assert.equal((await absent.open()).path, '/membership/name');
});

test("a POST without the draft's own token saves nothing, and keeps what was typed", async (t) => {
  const app = await startApp(t);
  const [visitor, other] = [await app.visit(), await app.visit()];
  for (const _csrf of ['', other.page.inputs._csrf]) {
    const page = await visitor.fill({ ...NAME, _csrf });
    assert.deepEqual([page.status, page.inputs.firstname, app.files()], [403, 'Ada', []]);
  }
  assert.equal((await visitor.fill()).path, '/membership/contact');
});

test("another site's POST neither replaces the cookie nor gets its text shown", async (t) => {
  const app = await startApp(t);
  for (const headers of [{ 'Sec-Fetch-Site': 'cross-site' }, { Origin: 'https://elsewhere.example' }]) {
    const response = await fetch(`${app.url}/name`, { method: 'POST', headers, body: new URLSearchParams(NAME) });
    assert.deepEqual([response.status, response.headers.getSetCookie()], [403, []]);
    assert.doesNotMatch(await response.text(), /Ada/);
  }
});

test('without cookies a page explains, with the input still there and no loop', async (t) => {
  const app = await startApp(t);
  const form = await fetch(app.url);
  assert.equal(form.status, 200);
  const _csrf = /name="_csrf" value="([^"]+)"/.exec(await form.text())[1];
  for (const [step, typed, kept] of [
    ['name', NAME, /value="Ada"/],
    ['contact', CONTACT, /ada@example.com/],
  ]) {
    const response = await fetch(`${app.url}/${step}`, {
      method: 'POST',
      body: new URLSearchParams({ _csrf, ...typed }),
    });
    const html = await response.text();
    assert.equal(response.status, 403);
    assert.match(html, /This form needs cookies/);
    assert.match(html, kept);
  }
  assert.deepEqual(app.files(), []);
});

test('after a sweep or a purge a page says so, and offers a fresh start', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  const id = await app.latest();
  rmSync(app.pathOf(id));
  const posted = await visitor.newTab().fill(CONTACT);
  assert.deepEqual([posted.status, app.files()], [410, []]);
  assert.match(posted.text, /ada@example.com/);
  assert.equal((await visitor.open()).title, 'Your saved form is no longer available');
  await visitor.click('Start a new form');
  await visitor.fill(NAME);
  assert.notEqual(await app.latest(), id);
});

for (const [name, damage] of Object.entries({
  empty: () => '',
  'cut short': (xml) => xml.slice(0, -40),
  newer: (xml) => xml.replace('format="1"', 'format="99"'),
})) {
  test(`a file that is ${name} is kept, and the person can start afresh`, async (t) => {
    const app = await startApp(t);
    const visitor = await app.visit(NAME);
    const id = await app.latest();
    app.edit(id, damage);
    const damaged = readFileSync(app.pathOf(id), 'utf8');
    assert.equal((await visitor.fill(CONTACT)).title, 'Your saved form cannot be opened');
    assert.equal((await visitor.click('Start a new form')).path, '/membership/name');
    await visitor.fill(NAME);
    assert.equal(await app.xml(id), damaged);
    assert.ok((await app.drafts.get(id)).damage.line >= 1);
    assert.doesNotMatch(app.logs.join(), /Ada/);
  });
}

test('the next request sees an edit by hand', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  writeFileSync(app.pathOf(await app.latest()), (await app.xml()).replace('Ada', 'Eve'));
  assert.equal((await visitor.open('name')).inputs.firstname, 'Eve');
});

test('after a pause the person is told, and "Not you?" leaves the draft stored', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  assert.doesNotMatch((await visitor.open()).text, /Welcome back/);
  app.age(await app.latest(), 2);
  const before = await app.xml();
  assert.match((await visitor.open()).text, /Welcome back/);
  await visitor.click('Not you?');
  const page = await visitor.click('Start my own form');
  assert.deepEqual([page.path, page.inputs.firstname], ['/membership/name', '']);
  assert.equal(await app.xml(), before);
});

test('with url tracking the id travels in the address, from the first save on', async (t) => {
  const app = await startApp(t, { tracking: 'url' });
  const visitor = await app.visit();
  assert.equal(visitor.page.url, `${app.url}/name`);
  const page = await visitor.fill(NAME);
  assert.match(page.url, new RegExp(`/contact\\?sequencefile=${await app.latest()}\\.`));
  assert.deepEqual([page.headers.getSetCookie(), page.headers.get('Referrer-Policy')], [[], 'no-referrer']);
  assert.equal((await visitor.open(`${page.url}&lang=de`)).path, '/membership/contact');
  assert.equal((await visitor.click('Zurück')).inputs.firstname, 'Ada');
  assert.equal((await new Visitor(app.url).open(page.url)).path, '/membership/contact');
});

test('with url tracking an expired or unknown id is replaced, never reused', async (t) => {
  const app = await startApp(t, { tracking: 'url' });
  const visitor = await app.visit(NAME);
  const [id, { url }] = [await app.latest(), visitor.page];
  await app.drafts.purge([id]);
  assert.equal((await visitor.open(url)).status, 410);
  await visitor.click('Start a new form');
  await visitor.fill(NAME);
  await visitor.open(`?sequencefile=${id}.${'a'.repeat(22)}`);
  await visitor.fill(NAME);
  assert.equal(app.files().length, 2);
  assert.doesNotMatch(app.files().join(), new RegExp(id));
});

test('with url tracking five clicks on the first page reach one draft', async (t) => {
  const app = await startApp(t, { wizards: [noteWizard()], tracking: 'url' });
  const visitor = await app.visit();
  const pages = await Promise.all(Array.from({ length: 5 }, () => visitor.newTab().fill({ text: 'Once' })));
  assert.deepEqual([new Set(pages.map(({ text }) => text)).size, pages[0].path], [1, '/note/done']);
  assert.equal((await visitor.fill({ text: 'Once' })).path, '/note/done');
  assert.equal(app.files().length, 1);
});

test('a POST does not send an unchanged cookie back, so a slow one cannot undo "Not you?"', async (t) => {
  const visitor = await (await startApp(t)).visit(NAME);
  const response = await visitor.fetch('contact', {
    method: 'POST',
    body: new URLSearchParams({ ...visitor.page.inputs, email: 'ada@example.com' }),
  });
  assert.deepEqual([response.status, response.headers.getSetCookie()], [303, []]);
});
