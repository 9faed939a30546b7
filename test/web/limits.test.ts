import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { defineWizard } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { CONTACT, NAME, pdf, startApp, TENANCY } from '../support/app.ts';

const URLENCODED = { 'Content-Type': 'application/x-www-form-urlencoded' };
const oneStep = (fields) => [
  defineWizard({ name: 'form', title: 'Form', steps: [{ id: 'one', title: 'One', fields }] }),
];
const named = (count, field) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, field]));

test('a body that is too large, or has too many inputs, is refused', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit();
  const start = `_csrf=${visitor.page.inputs._csrf}&lastname=x&`;
  const large = `${start}firstname=${'x'.repeat(2 ** 20)}`;
  const multipart = new FormData();
  for (let index = 0; index <= 2000; index += 1) multipart.append('a', '');
  const requests = [
    { headers: URLENCODED, body: large },
    { headers: URLENCODED, body: new Blob([large]).stream(), duplex: 'half' },
    { headers: URLENCODED, body: start + 'a=&'.repeat(2000) },
    { body: multipart },
  ];
  for (const request of requests) {
    const response = await visitor.fetch('name', { method: 'POST', ...request });
    assert.equal(response.status, 413);
    assert.match(await response.text(), /more than this form can take/);
  }
  assert.deepEqual(app.files(), []);
});

test('an answer that is too long is an error at its field, and is shown again', async (t) => {
  const { page } = await (await startApp(t)).visit({ ...NAME, firstname: 'x'.repeat(100_001) });
  assert.deepEqual(
    [page.errors, page.inputs.firstname.length],
    [['First name: Use 100,000 characters or fewer'], 100_001],
  );
});

for (const [encoding, more] of [
  ['URL-encoded', {}],
  ['multipart', { scan: { type: 'file', label: 'Scan', optional: true } }],
]) {
  test(`answers that are each within their limit are saved together, ${encoding}`, async (t) => {
    const app = await startApp(t, { wizards: oneStep({ ...named(4, { type: 'textarea', label: 'F' }), ...more }) });
    const answers = named(4, '語'.repeat(100_000));
    const visitor = await app.visit({ ...answers, f0: `${answers.f0}語` });
    assert.deepEqual(visitor.page.errors, ['F: Use 100,000 characters or fewer']);
    assert.equal((await visitor.fill({ f0: answers.f0 })).path, '/form/review');
    assert.deepEqual(await app.answers(), answers);
  });
}

test('a draft holds at most 200 uploads', async (t) => {
  const app = await startApp(t, {
    wizards: oneStep({ files: { type: 'file', label: 'Files', multiple: true, maxFiles: 500 } }),
  });
  const { page } = await app.visit({ files: Array.from({ length: 201 }, (_, index) => pdf(`${index}.pdf`)) });
  assert.match(page.errors.join(), /the limit is 200/);
  assert.equal(app.files().length, 201);
});

test('new drafts are limited for each client, and drafts under way are not', async (t) => {
  const mount = (koa, middleware) => Object.assign(koa, { proxy: true }).use(middleware);
  const app = await startApp(t, { mount, newDrafts: { perHour: 1, exemptLoopback: true } });
  const startFrom = async (address) => {
    const visitor = new Visitor(app.url, { headers: { 'X-Forwarded-For': address } });
    await visitor.open();
    await visitor.fill(NAME);
    return visitor;
  };
  const first = await startFrom('2001:db8::1');
  const { page } = await startFrom('2001:db8:0:0:ffff::2');
  assert.deepEqual([page.status, page.inputs.firstname], [429, 'Ada']);
  assert.equal((await first.fill(CONTACT)).status, 200);
  for (const address of ['2001:db8:0:1::1', '127.0.0.1', '::ffff:127.0.0.1'])
    assert.equal((await startFrom(address)).page.status, 200);
});

test('names such as __proto__ are harmless', async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit();
  const body = `${new URLSearchParams({ ...visitor.page.inputs, ...NAME })}&__proto__=x&__proto__[polluted]=x&constructor[prototype][polluted]=x&_lang=__proto__`;
  assert.equal(
    (await visitor.fetch('name?__proto__=x&lang=constructor', { method: 'POST', headers: URLENCODED, body })).status,
    303,
  );
  for (const path of ['/__proto__', '/constructor/name', '__proto__'])
    assert.equal((await visitor.fetch(path)).status, 404);
  assert.deepEqual([await app.answers(), {}.polluted], [NAME, undefined]);
});

test('no form body causes a server error or a damaged file', async (t) => {
  const app = await startApp(t, { wizards: TENANCY });
  const visitor = await app.visit(
    { fullname: 'Ada', age: 30 },
    { shares: 'yes' },
    { name: 'Bo', born: '2000-01-01' },
    {},
  );
  const names = fc.constantFrom(
    'income',
    'payslip',
    'name',
    'born-year',
    'born-month',
    '_action',
    '_remove',
    '_entry',
    '_tab',
    '_at',
    '_revision',
    '_lang',
    '',
  );
  const values = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('back', 'later', 'stay', 'autosave', 'peek', 'discard', '1', '1e999', '%PDF-1'),
  );
  const bodies = fc.record({
    step: fc.constantFrom('income', 'occupants'),
    pairs: fc.array(fc.tuple(names, values, fc.boolean())),
    multipart: fc.boolean(),
    cut: fc.option(fc.tuple(fc.nat(), fc.nat(40), fc.uint8Array({ maxLength: 8 })), { freq: 2 }),
  });
  const statuses = new Set();
  const property = fc.asyncProperty(bodies, async ({ step, pairs, multipart, cut }) => {
    const form = multipart ? new FormData() : new URLSearchParams();
    form.append('_csrf', visitor.page.inputs._csrf);
    for (const [name, value, asFile] of pairs)
      form.append(name, multipart && asFile ? new File([value], value) : value);
    const encoded = new Response(form);
    let body = Buffer.from(await encoded.arrayBuffer());
    if (cut)
      body = Buffer.concat([
        body.subarray(0, cut[0] % body.length),
        cut[2],
        body.subarray((cut[0] % body.length) + cut[1]),
      ]);
    const response = await visitor.fetch(step, {
      method: 'POST',
      headers: encoded.headers,
      body,
      signal: AbortSignal.timeout(20_000),
    });
    await response.arrayBuffer();
    statuses.add(response.status);
    assert.ok(response.status < 500, `${response.status} ${app.errors[0]?.stack ?? app.logs}`);
  });
  await fc.assert(property, { seed: 4, numRuns: 400 });
  for (const status of [303, 400, 403, 422]) assert.ok(statuses.has(status), `no body was answered with ${status}`);
  assert.equal((await app.drafts.list({ status: 'damaged' })).total, 0);
});
