import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bodyParser } from '@koa/bodyparser';
import multer from '@koa/multer';
import Router from '@koa/router';
import Koa from 'koa';
import { koaBody } from 'koa-body';
import mount from 'koa-mount';
import { createSequencer, memoryStore } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { ADDRESS, CONTACT, folder, MEMBERSHIP, NAME, pdf, startApp, TENANCY } from '../support/app.ts';

const prefixed = {
  'koa-mount': (app, middleware) => app.use(mount('/a/b', middleware)),
  'two koa-mounts': (app, middleware) => app.use(mount('/a', new Koa().use(mount('/b', middleware)))),
  'a prefixed router': (app, middleware) => app.use(new Router({ prefix: '/a' }).use('/b', middleware).routes()),
  "a router's wildcard": (app, middleware) =>
    app.use(new Router({ prefix: '/a/b' }).all('/*rest', middleware).routes()),
};

for (const [name, place] of Object.entries(prefixed)) {
  test(`links, redirects and the cookie carry the prefix under ${name}`, async (t) => {
    const app = await startApp(t, { prefix: '/a/b', mount: place, admin: { authorize: () => true } });
    const visitor = await app.visit(NAME, CONTACT, ADDRESS);
    assert.equal(visitor.page.path, '/a/b/membership/review');
    assert.match(visitor.page.headers.getSetCookie()[0], /Path=\/a\/b\/membership;/);
    const pages = [visitor.page, await visitor.open('/a/b/admin')];
    for (const [, href] of pages.flatMap(({ html }) => [...html.matchAll(/(?:href|src)="(\/[^"&]*)/g)])) {
      assert.match(href, /^\/a\/b\//);
      assert.equal((await visitor.fetch(href)).status, 200, href);
    }
  });
}

test('publicUrl supplies the prefix and the scheme of a proxy', async (t) => {
  const app = await startApp(t, { publicUrl: 'https://example.com/forms/' });
  const response = await fetch(app.url, { redirect: 'manual' });
  assert.equal(response.headers.get('Location'), '/forms/membership/name');
  assert.match(response.headers.getSetCookie()[0], /Path=\/forms\/membership;.*; Secure$/);
});

test('a trusted proxy that ends TLS gets a Secure cookie', async (t) => {
  const app = await startApp(t, { mount: (koa, middleware) => Object.assign(koa, { proxy: true }).use(middleware) });
  const response = await fetch(`${app.url}/name`, { headers: { 'X-Forwarded-Proto': 'https' } });
  assert.match(response.headers.getSetCookie()[0], /; Secure$/);
  assert.deepEqual(app.logs, []);
});

for (const headers of [{ 'X-Forwarded-Proto': 'https' }, { 'X-Forwarded-Prefix': '/forms' }]) {
  test(`one log line names the setting that ${Object.keys(headers)} calls for`, async (t) => {
    const app = await startApp(t);
    const visitor = new Visitor(app.url, { headers });
    await visitor.open();
    await visitor.fill(NAME);
    assert.equal(app.logs.length, 1);
    assert.match(app.logs[0], /publicUrl/);
  });
}

test('other paths pass to the next middleware untouched', async (t) => {
  const echo = (ctx) => {
    ctx.body = `app ${ctx.path} ${ctx.req.readableDidRead}`;
  };
  const app = await startApp(t, { mount: (koa, middleware) => koa.use(middleware).use(echo) });
  for (const path of ['/', '/admin', '/memberships', '/membership/other', '/membership/name/more', '/x/membership']) {
    const response = await fetch(app.origin + path, { method: 'POST', body: new URLSearchParams(NAME) });
    assert.equal(await response.text(), `app ${path} false`);
    assert.deepEqual([response.headers.get('Cache-Control'), response.headers.getSetCookie()], [null, []]);
  }
});

const parsers = {
  '@koa/bodyparser': () => bodyParser(),
  'koa-body': () =>
    koaBody({ multipart: true, formidable: { uploadDir: folder(), allowEmptyFiles: true, minFileSize: 0 } }),
  '@koa/multer': () => multer().any(),
  '@koa/multer for one file, on disk': () => multer({ dest: folder() }).single('payslip'),
  '@koa/multer for named files': () => multer().fields([{ name: 'payslip' }]),
};

for (const [name, parser] of Object.entries(parsers)) {
  test(`it works behind ${name}`, async (t) => {
    const app = await startApp(t, { wizards: TENANCY, mount: (koa, middleware) => koa.use(parser()).use(middleware) });
    await app.visit(
      { fullname: 'Zoë', age: 30 },
      { shares: 'no', pets: ['Dog', 'Cat'] },
      { income: 2000, payslip: pdf('März "1".pdf') },
    );
    const { fullname, pets, income, payslip } = await app.answers();
    assert.deepEqual([fullname, pets, income, payslip.type], ['Zoë', ['Dog', 'Cat'], 2000, 'application/pdf']);
    assert.equal(payslip.filename, 'März "1".pdf');
  });
}

const elsewhere = {
  _handleFile: (_request, { stream }, done) => stream.resume().on('end', () => done(null, { key: 'in a bucket' })),
  _removeFile: (_request, _file, done) => done(null),
};

for (const [parser, file, status, told, logged] of [
  [
    () => koaBody({ multipart: true, formidable: { uploadDir: folder() } }),
    new File([], ''),
    400,
    /not saved.*choose a file/,
    /allowEmptyFiles/,
  ],
  [() => multer().single('avatar'), pdf(), 400, /did not take its file/, /LIMIT_UNEXPECTED_FILE/],
  [() => multer({ limits: { fileSize: 4 } }).any(), pdf(), 413, /more than this form/, /too large/],
  [() => multer({ storage: elsewhere }).any(), pdf(), 503, /Choose it again/, /neither in memory nor on disk/],
]) {
  test(`when a body parser stands in the way, the person is told and the log says ${logged}`, async (t) => {
    const app = await startApp(t, { wizards: TENANCY, mount: (koa, middleware) => koa.use(parser()).use(middleware) });
    const visitor = await app.visit({ fullname: 'Ada', age: 30 }, { shares: 'no' });
    const body = new FormData();
    body.append('_csrf', visitor.page.inputs._csrf);
    body.append('payslip', file);
    const response = await visitor.fetch('income', { method: 'POST', body });
    assert.equal(response.status, status);
    assert.match(await response.text(), told);
    assert.match(app.logs.join(), logged);
    assert.match(app.logs.join(), /Put the sequencer before the body parser/);
  });
}

test("a parser's error on the app's own address is left alone", async (t) => {
  const app = await startApp(t, { mount: (koa, middleware) => koa.use(multer().none()).use(middleware) });
  await app.visit();
  const body = new FormData();
  body.append('photo', pdf());
  assert.deepEqual([(await fetch(`${app.origin}/profile`, { method: 'POST', body })).status, app.logs], [500, []]);
});

test('several wizards keep their own drafts in one browser', async (t) => {
  const app = await startApp(t, { wizards: [MEMBERSHIP, TENANCY], store: memoryStore() });
  const visitor = await app.visit(NAME);
  await visitor.open('/tenancy');
  await visitor.fill({ fullname: 'Ada', age: 30 });
  assert.equal((await visitor.open('/membership')).path, '/membership/contact');
  assert.equal((await visitor.open('/tenancy')).path, '/tenancy/household');
});

test('assets are compressed and cached for good, and a page with them is under 30 KB', async (t) => {
  const visitor = await (await startApp(t)).visit();
  let size = Buffer.byteLength(visitor.page.html);
  const assets = [...visitor.page.html.matchAll(/"([^"]*_\/assets[^"]*)"/g)].map(([, href]) => href);
  assert.equal(assets.length, 3);
  for (const href of assets) {
    const { headers } = await visitor.fetch(href, { headers: { 'Accept-Encoding': 'gzip' } });
    assert.deepEqual(
      [headers.get('Content-Encoding'), headers.get('Cache-Control')],
      ['gzip', 'public, max-age=31536000, immutable'],
    );
    size += Number(headers.get('Content-Length'));
  }
  assert.ok(size < 30_000, `${size} bytes`);
});

test('wrong options are all named at once', async () => {
  const options = {
    wizards: MEMBERSHIP,
    datadir: 'x',
    retention: { schedule: 'nightly', drafts: { archiveAfter: '30 days' } },
    mail: { from: 'a@example.com', smtp: 'localhost' },
  };
  await assert.rejects(createSequencer(options), ({ message }) => {
    for (const expected of [
      /unknown key "datadir". Did you mean "dataDir"/,
      /"retention.schedule" .* cron expression/,
      /"retention.drafts.*30d/,
      /"mail.smtp" .* smtp:/,
    ]) {
      assert.match(message, expected);
    }
    return true;
  });
  await assert.rejects(createSequencer({ wizards: [MEMBERSHIP, MEMBERSHIP] }), /Two wizards are named "membership"/);
  await assert.rejects(createSequencer({ wizards: MEMBERSHIP, admin: {} }), /no default password/);
});
