import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { hashPassword, isPasswordOf } from '../../src/access/password-hash.ts';
import { collect } from '../../src/common/async.ts';
import { fileStore, memoryStore } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { folder, MEMBERSHIP, pdf } from '../support/app.ts';
import { member, startClaims } from '../support/claims.ts';
import { run, serve } from '../support/command.ts';

const ROLES = ['reader', 'caseworker', 'admin'];

/** The least role for every route. The test fails if the console has one that is not here. */
const LEAST = {
  reader: [
    'GET ',
    'GET /drafts',
    'POST /drafts',
    'POST /export',
    'GET /drafts/:id',
    'GET /drafts/:id/print',
    'GET /drafts/:id/messages',
    'GET /drafts/:id/uploads/:upload',
  ],
  caseworker: [
    'POST /ticked',
    'GET /drafts/:id/answers/:answer',
    ...['answers/:answer', 'handle', 'mail', 'retry', 'archive', 'restore'].map(
      (action) => `POST /drafts/:id/${action}`,
    ),
  ],
  admin: [
    'GET /drafts/:id/download',
    'POST /purge',
    ...['reveal', 'print', 'link', 'playback'].map((action) => `POST /drafts/:id/${action}`),
    ...['person', 'sweep', 'import', 'audit'].flatMap((page) => [`GET /${page}`, `POST /${page}`]),
  ],
};
const ROUTES = Object.entries(LEAST).flatMap(([role, routes]) => routes.map((route) => [route, role]));

async function startWithClaim(t) {
  const app = await startClaims(t);
  const { id } = await app.claim('Quimby', 10, { bank: 'SECRET', passport: pdf('passport.pdf', 'SECRET') });
  const { receipt, passport } = (await app.drafts.get(id, { sensitive: true })).answers;
  const asking = async (name) => {
    const admin = await app.signIn(name);
    const { _csrf } = admin.page.inputs;
    return async (route, inputs = {}) => {
      const [method, pattern] = route.split(' ');
      const all = {
        id,
        upload: receipt.id,
        answer: 'town',
        town: 'Here',
        state: 'done',
        note: 'Seen',
        format: 'csv',
        ...inputs,
      };
      const [path, query] = [
        `/admin${pattern.replace(/:(\w+)/g, (_, part) => all[part])}`,
        new URLSearchParams({ _csrf, ...all }),
      ];
      const response = await (method === 'GET'
        ? admin.fetch(`${path}?${query}`)
        : admin.fetch(path, { method, body: query }));
      return { status: response.status, body: await response.text() };
    };
  };
  return { app, id, passport, asking };
}

test('every route lets in exactly the roles that it should, and only an admin meets a sensitive answer', async (t) => {
  const { app, passport, asking } = await startWithClaim(t);
  const registered = app.sequencer.middleware().router.stack.filter(({ path }) => /^\/admin(?!\/(_|sign-))/.test(path));
  assert.deepEqual(
    registered.map(({ methods, path }) => `${methods.at(-1)} ${path.slice('/admin'.length)}`).sort(),
    ROUTES.map(([route]) => route).sort(),
  );
  for (const role of ROLES) {
    const ask = await asking(role);
    for (const [route, least] of ROUTES) {
      const { status, body } = await ask(route, { address: 'quimby@example.com' });
      assert.equal(status === 403, ROLES.indexOf(role) < ROLES.indexOf(least), `${role}: ${route} answered ${status}`);
      assert.ok(status < 500, route);
      if (role !== 'admin') assert.doesNotMatch(body, /SECRET|passport\.pdf/, route);
    }
    for (const [route, inputs] of [
      ['GET /drafts', { search: 'SEC', searchSensitive: 'on' }],
      ['GET /drafts', { person: 'SECRET' }],
      ['POST /export', { sensitive: 'on' }],
      ['POST /export', { person: 'Quimby', format: 'zip' }],
      ['GET /drafts/:id/uploads/:upload', { upload: passport.id }],
      ['GET /drafts/:id/answers/:answer', { answer: 'bank' }],
    ])
      assert.equal(
        (await ask(route, inputs)).status === 200,
        role === 'admin',
        `${role}: ${route} ${JSON.stringify(inputs)}`,
      );
  }
  const deleting = { scope: 'filter', wizard: 'claim', counted: new Date().toISOString() };
  const admin = await app.signIn('caseworker');
  const body = new URLSearchParams({ _csrf: admin.page.inputs._csrf, ...deleting });
  assert.equal((await admin.fetch('ticked', { method: 'POST', body })).status, 403);
});

test('someone who is limited to other wizards gets nothing by any route, and changes nothing', async (t) => {
  const { app, id, asking } = await startWithClaim(t);
  const note = new Visitor(`${app.origin}/note`);
  await note.open();
  await note.fill({ text: 'Their own' });
  app.age(id, 100);
  const before = await app.xml(id);
  const unknown = randomUUID();
  for (const role of ROLES) {
    const ask = await asking(`note ${role}`);
    for (const [route] of ROUTES) {
      for (const inputs of [
        {},
        { wizard: 'claim', scope: 'filter' },
        { search: 'example.com' },
        { person: 'quimby@example.com', scope: 'filter' },
      ]) {
        const { status, body } = await ask(route, { ...inputs, counted: new Date().toISOString() });
        assert.ok(status < 500, route);
        assert.doesNotMatch(body, /Quimby|Expense|Claimant|receipt|SECRET/, `${role}: ${route}`);
        if (!inputs.wizard) assert.doesNotMatch(body, /claim/, `${role}: ${route}`);
      }
      if (!route.includes(':id')) continue;
      const [real, none] = [await ask(route), await ask(route, { id: unknown })];
      assert.deepEqual({ ...real, body: real.body.replaceAll(id, unknown) }, none, `${route} tells that it exists`);
    }
    assert.match((await ask('GET /drafts')).body, /1 record</);
    assert.equal((await ask('POST /sweep')).status, 403);
  }
  assert.equal(await app.xml(id), before);

  const limited = app.drafts.as('Desk', { wizards: ['note'] });
  const recording = await buffer((await app.drafts.download(id)).content);
  await assert.rejects(limited.import(recording), /no wizard "claim"/);
  assert.deepEqual([(await limited.list()).total, (await limited.stats('claim')).wizards[0].counts.completed], [1, 0]);
  assert.deepEqual(
    (await collect(limited.audit())).filter(({ wizard }) => wizard !== 'note'),
    [],
  );
  assert.equal((await limited.as('Wider', { wizards: ['claim'] }).list()).total, 0);
  await assert.rejects(
    app.drafts.as('Desk', { role: 'reader' }).as('Higher', { role: 'admin' }).purge(id),
    /Only an admin/,
  );
});

test('removing someone or changing their password ends their sign-in, and a new role holds at once', async (t) => {
  const names = ['Gone', 'Changed', 'Demoted'];
  const app = await startClaims(
    t,
    {},
    { admin: { staff: names.map((name) => member(name, 'admin')), password: 'shared' } },
  );
  const admins = [
    ...(await Promise.all(names.map((name) => app.signIn(` ${name.toUpperCase()}`)))),
    await app.signIn('', 'shared'),
  ];
  assert.deepEqual(
    admins.map(({ page }) => page.title),
    [...names.map(() => 'Expense claim'), 'Overview'],
  );
  const staff = [
    { ...member('Changed', 'admin'), hash: await hashPassword('another one') },
    member('Demoted', 'reader'),
  ];
  const restarted = await startClaims(t, {}, { dataDir: app.dataDir, admin: { staff, password: 'shared' } });
  const answers = await Promise.all(admins.map((admin) => admin.fetch(`${restarted.origin}/admin/audit`)));
  assert.deepEqual(
    answers.map(({ status }) => status),
    [302, 302, 403, 200],
  );
});

test("signing in as oneself buys no more guesses at a colleague's password, and the log has no typed name", async (t) => {
  const app = await startClaims(t);
  for (const guess of 'abcde') assert.equal((await app.signIn('admin', guess)).page.status, 401);
  assert.equal((await app.signIn('reader')).page.status, 200);
  assert.equal((await app.signIn('admin')).page.status, 429);
  for (const name of ['', 'my-own-password']) assert.equal((await app.signIn(name)).page.status, 401);
  assert.doesNotMatch(JSON.stringify(await collect(app.drafts.audit())), /my-own/);
});

test('mistakes in the staff are named, and a password in place of a hash is not repeated', async (t) => {
  const start = (admin) => startClaims(t, {}, { admin });
  const desk = member('Desk', 'reader');
  for (const [staff, reason] of [
    [[{ ...desk, hash: 'hunter2' }], /^(?!.*hunter2).*hash.*koa-sequencer password/],
    [[{ ...desk, role: 'casework' }], /role.*caseworker/],
    [[{ ...desk, wizard: ['claim'] }], /wizards/],
    [[desk, { ...desk, name: 'desk ' }], /two people/],
    [[], /no default password/],
  ])
    await assert.rejects(start({ staff }), reason);
  await assert.rejects(start({ staff: [desk], authorize: () => true }), /not both/);
  assert.match(
    (await start({ staff: [member('Desk', 'reader', ['clam'])] })).logs.join(),
    /"clam".*Did you mean "claim"/,
  );
});

test('a hash from the command signs someone in to serve --config, which then makes no password', async (t) => {
  const { stdout } = await run(['password'], { input: '\ufeffcafe\u0301 au lait\r\n' });
  assert.ok(await isPasswordOf(stdout.trim(), 'café au lait'));
  assert.match((await run(['password'], { input: 'short\n' })).stderr, /at least 8/);
  const config = join(folder(), 'server.yaml');
  writeFileSync(config, `admin:\n  staff:\n    - { name: Front desk, role: reader, hash: ${stdout.trim()} }\n`);
  const { origin, output } = await serve(t, [MEMBERSHIP, '--data', folder(), '--config', config]);
  const admin = new Visitor(`${origin}/admin`);
  await admin.open();
  assert.match((await admin.fill({ name: 'Front desk', password: 'café au lait' })).html, /Front desk.*0 submissions/s);
  assert.doesNotMatch(output.stdout, /Password/);
});

test('the audit log is trimmed only under a rule, which the command follows too', async (t) => {
  const old = { id: randomUUID(), time: '2020-01-01T00:00:00.000Z', actor: 'code', action: 'view' };
  const actions = async ({ drafts }) => (await collect(drafts.audit())).map(({ action }) => action);
  const [dataDir, retention] = [folder(), { audit: { deleteAfter: '1y' } }];
  const store = fileStore(dataDir);
  const keeping = await startClaims(t, {}, { store });
  await store.appendAudit([old, { ...old, time: new Date().toISOString(), action: 'export' }]);
  await keeping.drafts.sweep();
  assert.deepEqual(await actions(keeping), ['view', 'export']);
  await keeping.close();
  const trimming = await startClaims(t, {}, { dataDir, retention });
  await run(['sweep', '--data', dataDir]);
  assert.deepEqual(await actions(trimming), ['export', 'trim the audit log']);

  const unable = await startClaims(t, {}, { store: { ...memoryStore(), trimAudit: undefined }, retention });
  await unable.drafts.sweep();
  assert.match(unable.logs.join(), /"retention.audit" has no effect/);
});
