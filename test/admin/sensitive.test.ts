import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { defineWizard, memoryStore } from '../../src/index.ts';
import { eventually, folder, startApp } from '../support/app.ts';
import { run } from '../support/command.ts';

const NAME = { name: { type: 'text', label: 'Name' } };
const definition = (fields) => ({ name: 'clinic', title: 'Clinic', steps: [{ id: 'you', title: 'You', fields }] });
const clinic = (sensitive) => definition({ ...NAME, illness: { type: 'text', label: 'Illness', sensitive } });
const ANSWERS = { name: 'Ada', illness: 'measles' };

/** A draft from before its field was marked, and a way to restart the server with another definition. */
async function answeredEarlier(t) {
  const app = await startApp(t, { wizards: defineWizard(clinic(false)) });
  const id = await app.start(ANSWERS);
  await app.close();
  const { dataDir } = app;
  return {
    app,
    id,
    restartWith: (changed) => startApp(t, { dataDir, wizards: defineWizard(changed) }),
    command: (line) => run([...line.split(' '), '--data', dataDir]),
  };
}

test('a field that is marked later is sensitive to commands without the definition', async (t) => {
  const { id, restartWith, command } = await answeredEarlier(t);
  await restartWith(clinic(true));
  const formats = ['csv', 'jsonl', 'xml'].map((format) => `export --format ${format}`);
  const lines = [...formats, `show ${id}`, `show ${id} --xml`, `show ${id} --json`];
  for (const { stdout } of await Promise.all(lines.map(command))) {
    assert.match(stdout, /Ada/);
    assert.doesNotMatch(stdout, /measles/);
  }
  assert.equal((await command('list --search measles')).stdout, '');
  assert.match((await command('list --search measles --sensitive')).stdout, /illness: ••••••/);
  assert.match((await command('export --sensitive')).stdout, /measles/);
});

test('the mark outlasts its field and travels with a recording, and it can be taken off', async (t) => {
  const { id, restartWith } = await answeredEarlier(t);
  await (await restartWith(clinic(true))).close();
  const without = await restartWith(definition(NAME));
  assert.equal((await without.drafts.get(id)).offRoute.illness, '••••••');

  const elsewhere = await startApp(t, { wizards: defineWizard(clinic(false)) });
  const copy = await elsewhere.drafts.import((await without.drafts.download(id)).content);
  assert.equal((await elsewhere.drafts.get(copy.id)).answers.illness, '••••••');
  assert.deepEqual((await (await restartWith(clinic(false))).drafts.get(id)).answers, ANSWERS);
});

test('a running server stores the mark again when a restored backup lacks it', async (t) => {
  const { restartWith, command } = await answeredEarlier(t);
  const app = await restartWith(clinic(true));
  rmSync(join(app.dataDir, '.sequencer/sensitive.json'));
  await app.start(ANSWERS);
  await eventually(() => app.logs.join().includes('"sensitive" record'));
  assert.match((await command('export')).stdout, /,name\r\n(.*,Ada\r\n){2}$/);
});

test('a reload records the mark too', async (t) => {
  const file = join(folder(), 'clinic.json');
  writeFileSync(file, JSON.stringify(clinic(false)));
  const app = await startApp(t, { wizards: file, watch: true });
  await app.start(ANSWERS);
  writeFileSync(file, JSON.stringify(clinic(true)));
  await eventually(() => app.logs.join().includes('Reloaded'));
  assert.match((await run(['export', '--data', app.dataDir])).stdout, /,name\r\n.*,Ada\r\n$/);
});

test('a file that is cut short is printed only with --sensitive', async (t) => {
  const app = await startApp(t, { wizards: defineWizard(clinic(true)) });
  const id = await app.start(ANSWERS);
  app.edit(id, (xml) => xml.slice(0, xml.indexOf('</values>')));
  const show = (...flags) => run(['show', id, '--xml', '--data', app.dataDir, ...flags]);
  const { stdout, stderr } = await show();
  assert.equal(stdout, '');
  assert.match(stderr, /--sensitive/);
  assert.match((await show('--sensitive')).stdout, /measles/);

  const without = await startApp(t, { dataDir: app.dataDir, wizards: defineWizard(definition(NAME)) });
  assert.equal((await without.drafts.get(id)).xml, '');

  await app.close();
  // As a server of the first release leaves the folder.
  rmSync(join(app.dataDir, '.sequencer/sensitive.json'));
  assert.equal((await show()).stdout, '');
  assert.doesNotMatch((await run(['list', '--search', 'meas', '--data', app.dataDir])).stdout, /measles/);
});

test('a store that refuses the record still serves, and the log says what that means', async (t) => {
  const store = memoryStore();
  const onlyKnown = (method) => async (name, change) => {
    if (!['secret', 'retention', 'sweep', 'admin'].includes(name)) throw new Error(`No record ${name}.`);
    return store[method](name, change);
  };
  const strict = { ...store, readRecord: onlyKnown('readRecord'), updateRecord: onlyKnown('updateRecord') };
  const app = await startApp(t, { store: strict, wizards: defineWizard(clinic(true)) });
  await app.start(ANSWERS);
  assert.match(app.logs.join(), /--definitions/);
  assert.deepEqual(JSON.parse(await text(await app.drafts.export({}, { format: 'jsonl' }))).answers, { name: 'Ada' });
});

test('a record that cannot be read stops an export', async (t) => {
  const { app, command } = await answeredEarlier(t);
  writeFileSync(join(app.dataDir, '.sequencer/sensitive.json'), '{ "wiz');
  const { code, stdout, stderr } = await command('export');
  assert.deepEqual([code, stdout], [1, '']);
  assert.match(stderr, /"sensitive" record is not valid JSON/);
});
