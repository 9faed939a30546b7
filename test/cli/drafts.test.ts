import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { Visitor } from '../../src/testing/index.ts';
import { CONTACT, folder, idOf, MEMBERSHIP, NAME, ROOT, startApp } from '../support/app.ts';
import { run, serve } from '../support/command.ts';
import { startPeople, visitAsZoe } from '../support/people.ts';
import { startPostgres } from '../support/postgres.ts';

const commandFor =
  ({ dataDir }) =>
  (line, options) =>
    run([...line.split(' '), '--data', dataDir], options);

test('list, show, sweep, restore and purge act on the file of a running server', async (t) => {
  const app = await startApp(t);
  const command = commandFor(app);
  const visitor = await app.visit(NAME);
  const id = idOf(visitor);
  const [head, row] = (await command('list')).stdout.split('\n');
  assert.equal(row.indexOf('contact'), head.indexOf('STEP'));
  assert.equal(JSON.parse((await command('list --json --step contact')).stdout)[0].id, id);
  assert.equal((await command(`show ${id} --xml`)).stdout, await app.xml(id));
  assert.deepEqual(JSON.parse((await command(`show ${id} --json`)).stdout).answers, NAME);
  assert.match((await command(`show ${id} --definitions ${MEMBERSHIP}`)).stdout, /Last name +Example/);
  assert.match((await command('stats')).stdout, /contact +1 +1/);

  app.age(id, 31);
  assert.match((await command('sweep --dry-run')).stdout, new RegExp(`${id}.*archive\nWould archive 1 draft`));
  assert.match((await command('sweep')).stdout, /^Archived 1 draft/);
  assert.equal((await command('list --json')).stdout, '[]\n');
  assert.equal((await command(`restore ${id}`)).code, 0);
  assert.equal((await visitor.fill(CONTACT)).path, '/membership/address');

  assert.match((await command(`purge ${id} --dry-run`)).stdout, /Would delete 1 draft/);
  for (const input of ['', 'n\n']) assert.equal((await command(`purge ${id}`, { input })).code, 1);
  assert.equal(app.files().length, 1);
  assert.equal((await command(`purge ${id}`, { input: 'y\n' })).stdout, 'Deleted 1 draft.\n');
  assert.deepEqual(app.files(), []);
});

test('a wrong call ends with 2, a failure with 1, and neither prints a result', async (t) => {
  const app = await startApp(t);
  const id = await app.start(NAME);
  app.edit(id, (xml) => xml.slice(0, 300));
  const cases = [
    ['purge --yes', 2, /nothing is selected/],
    ['purge --older-than 30', 2, /length of time/],
    ['show ../secret', 2, /not a GUID/],
    ['lisst', 2, /Did you mean list/],
    ['export --format pdf', 2, /csv, jsonl, xml/],
    [`show ${id}`, 1, /damaged at line \d+/],
    ['restore 00000000-0000-4000-8000-000000000000', 1, /There is no draft/],
    ['import missing.xml', 1, /missing\.xml: ENOENT/],
  ];
  for (const [line, code, message] of cases) {
    const result = await commandFor(app)(line);
    assert.deepEqual([result.code, result.stdout], [code, ''], line);
    assert.match(result.stderr, message);
  }
  assert.match((await commandFor({ dataDir: join(app.dataDir, 'typo') })('list')).stderr, /no data folder/);
});

test('without definitions, sensitive answers are still masked and control characters are harmless', async (t) => {
  const app = await startPeople(t);
  const id = idOf(await visitAsZoe(app));
  app.edit(id, (xml) => xml.replace('Example', '&#x9b;2J\u202e'));
  const command = commandFor(app);
  for (const line of [`show ${id}`, `show ${id} --json`]) {
    const { stdout } = await command(line);
    assert.ok(stdout.includes('Zoë \\u009b2J\\u202e'), stdout);
    assert.doesNotMatch(stdout, /PIN-/);
  }
  assert.doesNotMatch((await command('export --wizard people --format csv')).stdout, /PIN-/);
  assert.match((await command('export --wizard people --format jsonl --sensitive')).stdout, /PIN-4711/);
});

test('import takes the classic layout, as a copy or under its own GUID', async () => {
  const id = '3f2c8a90-6b1d-4e7a-8c45-9d0e1f2a3b4c';
  const command = commandFor({ dataDir: folder() });
  const line = `import ${join(ROOT, `test/fixtures/${id}.xml`)}`;
  assert.match((await command(line)).stderr, /--wizard/);
  assert.match((await command(`${line} --wizard membership`)).stdout, new RegExp(`playback of ${id}`));
  assert.equal((await command(`${line} --wizard membership --keep-id`)).stdout, `${id}  membership\n`);
  assert.equal((await command(`${line} --wizard membership --keep-id`)).code, 1);
});

test('migrate moves to PostgreSQL and back, and cookies and links keep working', async (t) => {
  const postgres = await startPostgres();
  t.after(postgres.close);
  const store = await postgres.createDatabase();
  const app = await startApp(t);
  const visitor = await app.visit(NAME);
  const { path } = await app.drafts.link(idOf(visitor));
  await app.close();

  assert.match((await run(['migrate', '--data', app.dataDir, '--to', store])).stdout, /^Copied 1 draft/);
  const server = await serve(t, [MEMBERSHIP, '--store', store, '--port', String(app.port)]);
  assert.equal((await visitor.fill(CONTACT)).path, '/membership/address');
  await server.stop();

  const dataDir = join(folder(), 'new');
  assert.equal((await run(['migrate', '--store', store, '--to', dataDir])).code, 0);
  const other = new Visitor((await startApp(t, { dataDir })).url);
  await other.open(path);
  assert.equal((await other.fill()).path, '/membership/address');
});
