import assert from 'node:assert/strict';
import { test } from 'node:test';
import { configOf } from '../../src/cli/config.ts';
import { Visitor } from '../../src/testing/index.ts';
import { folder, MEMBERSHIP } from '../support/app.ts';
import { run, serve } from '../support/command.ts';
import { fileWith, yamlOf } from '../support/definitions.ts';

const read = (yaml) => configOf({ optsWithGlobals: () => ({ config: fileWith(yaml) }) });

test('credentials that look like numbers keep their spelling, and other numbers stay numbers', async () => {
  assert.deepEqual(await read('secret: 1e10\nnewDrafts: { perHour: 5 }'), {
    secret: '1e10',
    newDrafts: { perHour: 5 },
  });
  assert.deepEqual(await read('secret: [0x1F, 1.10, word]'), { secret: ['0x1F', '1.10', 'word'] });
  const { mail } = await read('mail: { smtp: { port: 25, auth: { user: 007, pass: 0123 } } }');
  assert.deepEqual(mail.smtp, { port: 25, auth: { user: '007', pass: '0123' } });
  await assert.rejects(read('admin: { password: false }'), /"admin/);
});

test('serve takes the password as it is written in the configuration', async (t) => {
  const config = fileWith('admin:\n  password: 0123\n');
  const { origin } = await serve(t, [MEMBERSHIP, '--data', folder(), '--config', config]);
  const admin = new Visitor(`${origin}/admin`);
  await admin.open();
  assert.equal((await admin.fill({ password: '0123' })).title, 'Overview');
});

test('check and graph know the field types of the configuration', async () => {
  const config = fileWith(
    `import { defineFieldType } from '${new URL('../../dist/index.js', import.meta.url)}';
    export default { fieldTypes: [defineFieldType({ name: 'colour', parse: (text) => ({ value: text }) })] };`,
    'options.mjs',
  );
  const form = fileWith(yamlOf('id: paint, title: Paint, fields: { wall: { type: colour, label: Wall } }'));
  assert.match((await run(['check', form])).stderr, /colour/);
  assert.equal((await run(['check', form, '--config', config])).stdout, 'form: 1 step, 1 field, no mistakes\n');
  assert.match((await run(['--config', config, 'graph', form])).stdout, /^flowchart TD.*Paint/s);
});
