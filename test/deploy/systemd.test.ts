import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { example, install, lacking } from './installation.ts';

const skip = lacking('systemd-analyze');

async function analyze(t, args, names) {
  const { root, local } = await install(t);
  for (const name of names) writeFileSync(join(root, name), local(example(name)));
  return spawnSync('systemd-analyze', [...args, ...names.map((name) => join(root, name))], { encoding: 'utf8' });
}

test('systemd finds no fault in the units', { skip }, async (t) => {
  const { status, stderr } = await analyze(
    t,
    ['verify'],
    ['forms.service', 'forms-backup.service', 'forms-backup.timer'],
  );
  // A misspelt key is only a warning. Other lines are about the machine's own units.
  assert.doesNotMatch(stderr, /forms/);
  assert.equal(status, 0, stderr);
});

test("systemd rates the server's exposure at 2 of 10 or less", { skip }, async (t) => {
  const { status, stdout, stderr } = await analyze(
    t,
    ['security', '--offline=yes', '--threshold=20'],
    ['forms.service'],
  );
  assert.equal(status, 0, stdout + stderr);
});

test("the unit's command serves, and SIGTERM ends it", { skip: lacking() }, async (t) => {
  const { origin, startServer } = await install(t);
  const server = await startServer();
  assert.deepEqual(await (await fetch(`${origin}/_/health`)).json(), { status: 'ok' });
  assert.equal((await server.stop()).code, 0);
  await assert.rejects(fetch(origin));
});
