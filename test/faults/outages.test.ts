import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { Visitor } from '../../src/testing/index.ts';
import { CONTACT, folder, idOf, MEMBERSHIP, NAME, startApp } from '../support/app.ts';
import { run, serve } from '../support/command.ts';
import { storages } from './support.ts';

/** Someone presses Continue while the store is out of order, and again when it is back. */
async function survives(t, place, { fail, mend }) {
  const server = await serve(t, [MEMBERSHIP, '--store', place]);
  const health = async () => (await fetch(`${server.origin}/_/health`)).status;
  const visitor = new Visitor(server.url);
  await visitor.open();
  await visitor.fill(NAME);
  const document = async () => (await run(['show', id, '--xml', '--store', place])).stdout;
  const id = idOf(visitor);
  const before = await document();

  await fail(server.child);
  const page = await visitor.fill(CONTACT);
  assert.deepEqual([page.status, page.inputs.email, await health()], [503, CONTACT.email, 503]);
  await mend(server.child);
  assert.equal(await document(), before);
  assert.deepEqual([(await visitor.fill()).path, await health()], ['/membership/address', 200]);
  assert.match(await document(), /Ada.*ada@example\.com/s);
  assert.doesNotMatch((await server.stop()).stderr, /ada@|Example/);
}

test('PostgreSQL restarts', async (t) => {
  const { place, postgres } = await storages.PostgreSQL(t);
  await survives(t, place, { fail: () => postgres.stop({ crash: true }), mend: () => postgres.start() });
});

// A limit on the size of files makes the kernel refuse each write as a full disk does, and needs no mount.
test('the disk is full', { skip: Boolean(spawnSync('prlimit').error) && 'prlimit was not found.' }, async (t) => {
  const allow = (bytes) => (child) => execFileSync('prlimit', [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
  await survives(t, folder(), { fail: allow(1), mend: allow('unlimited') });
});

test('the folder is read-only', { skip: process.platform === 'win32' }, async (t) => {
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  const before = await app.xml();
  // Permissions do not hold for root.
  if (process.getuid() === 0) {
    chmodSync(dirname(app.dataDir), 0o711);
    execFileSync('chown', ['-R', '65534', app.dataDir]);
    process.seteuid(65534);
    t.after(() => process.seteuid(0));
  }
  execFileSync('chmod', ['-R', 'u-w', app.dataDir]);
  const page = await visitor.fill(CONTACT);
  assert.deepEqual([page.status, page.inputs.email, await app.xml()], [503, CONTACT.email, before]);
  assert.equal((await visitor.newTab().open('name')).inputs.firstname, 'Ada');
  execFileSync('chmod', ['-R', 'u+w', app.dataDir]);
  assert.equal((await visitor.fill()).path, '/membership/address');

  const unreadable = await app.start(NAME);
  chmodSync(app.pathOf(unreadable), 0);
  const { items } = await app.drafts.list({ status: 'damaged' });
  assert.deepEqual([items.map(({ id }) => id), (await app.drafts.sweep()).failed], [[unreadable], 0]);
});
