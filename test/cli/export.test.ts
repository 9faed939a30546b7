import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { test } from 'node:test';
import { MEMBERSHIP, NAME, startApp } from '../support/app.ts';
import { BIN, run } from '../support/command.ts';
import { sheetsOf, unzip } from '../support/office.ts';

test('export writes a workbook and a ZIP to a pipe, with definitions or without', async (t) => {
  const app = await startApp(t);
  await app.start(NAME);
  const output = (...args) => spawn(process.execPath, [BIN, 'export', '--data', app.dataDir, ...args]).stdout;
  const [row] = (await sheetsOf(output('--format', 'xlsx', '--definitions', MEMBERSHIP))).membership.rows;
  assert.equal(row['Last name'], 'Example');
  assert.match(Object.values(await unzip(output('--format', 'zip')))[0], /lastname.*Example/);
});

test('export refuses to write either to a terminal, and says what to do', async (t) => {
  const app = await startApp(t);
  const env = { NODE_OPTIONS: '--import=data:text/javascript,process.stdout.isTTY=true' };
  for (const format of ['xlsx', 'zip']) {
    const { code, stdout, stderr } = await run(['export', '--data', app.dataDir, '--format', format], { env });
    assert.deepEqual([code, stdout], [2, '']);
    assert.match(stderr, new RegExp(`add > export\\.${format}`));
  }
});
