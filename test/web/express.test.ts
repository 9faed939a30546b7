import assert from 'node:assert/strict';
import { test } from 'node:test';
import express5 from 'express';
import express4 from 'express4';
import { defineWizard } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { listen, NAME, pdf, startApp } from '../support/app.ts';

const many = Array.from({ length: 30 }, (_, index) => `o${index}`);
const fields = {
  name: { type: 'text', label: 'Name' },
  born: { type: 'date', label: 'Born' },
  ticks: { type: 'checkboxes', label: 'Ticks', options: many },
};
const steps = [
  { id: 'you', title: 'You', fields },
  { id: 'scan', title: 'Scan', fields: { scan: { type: 'file', label: 'Scan' } } },
];
const YOU = { name: 'Zoë & co', born: '2000-01-02', ticks: many };

async function fillIn(app, url) {
  const visitor = new Visitor(url);
  assert.equal((await visitor.open()).path, '/forms/form/you');
  await visitor.fill(YOU);
  await visitor.fill({ scan: pdf() });
  assert.equal((await visitor.click('Submit')).path, '/forms/form/done');
  const { scan, ...answers } = await app.answers();
  assert.deepEqual([answers, scan.filename], [YOU, 'payslip.pdf']);
}

const start = (t, options) =>
  startApp(t, { wizards: [defineWizard({ name: 'form', title: 'Form', steps })], ...options });

for (const [version, express] of Object.entries({ 4: express4, 5: express5 })) {
  for (const [name, parsers] of Object.entries({
    'no parser': [],
    'simple parsers': [express.urlencoded({ extended: false }), express.json()],
    'extended parsers': [express.urlencoded({ extended: true }), express.json()],
  })) {
    test(`Express ${version} with ${name} serves a form under a prefix, and its own routes beside it`, async (t) => {
      const app = await start(t);
      const server = express();
      for (const parser of parsers) server.use(parser);
      server.use('/forms', app.sequencer.handler());
      server.get(['/forms/help', '/forms/form/terms'], (request, response) => response.send(request.url));
      const { origin } = await listen(t, server);
      await fillIn(app, `${origin}/forms/form`);
      for (const path of ['/forms/help', '/forms/form/terms']) {
        const response = await fetch(origin + path);
        assert.deepEqual([response.status, await response.text()], [200, path]);
      }
    });
  }

  test(`Express ${version} lends its sign-in, its trust in a proxy and its error handler`, async (t) => {
    const identify = (ctx) => (ctx.query.fail ? Promise.reject(new Error('No directory')) : ctx.state.user);
    const app = await startApp(t, { identify });
    const server = express().set('trust proxy', 'loopback');
    server.use((_, response, next) => {
      response.locals.user = 'ada';
      next();
    });
    server.use(app.sequencer.handler());
    server.use((error, _request, response, _next) => response.status(500).send(error.message));
    const { origin } = await listen(t, server);
    const visitor = new Visitor(`${origin}/membership`, { headers: { 'X-Forwarded-Proto': 'https' } });
    assert.match((await visitor.open()).headers.get('Set-Cookie'), /; Secure/);
    await visitor.fill(NAME);
    assert.equal((await app.drafts.list()).items[0].user, 'ada');
    assert.equal((await visitor.open('?fail=1')).html, 'No directory');
  });
}

test('node:http serves a form under a prefix, and answers 404 or calls next for the rest', async (t) => {
  const app = await start(t);
  const handler = app.sequencer.handler({ prefix: '/forms' });
  const alone = await listen(t, handler);
  await fillIn(app, `${alone.origin}/forms/form`);
  assert.equal((await fetch(`${alone.origin}/form`)).status, 404);
  const shared = await listen(t, (request, response) => handler(request, response, () => response.end(request.url)));
  const response = await fetch(`${shared.origin}/forms/help?x=1`);
  assert.deepEqual([response.status, await response.text()], [200, '/forms/help?x=1']);
  assert.throws(() => app.sequencer.handler({ prefx: '/forms' }), /Did you mean "prefix"/);
});
