import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { fileStore } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { CONTACT, eventually, filesUnder, folder, idOf, MEMBERSHIP, NAME, ROOT, startApp } from '../support/app.ts';
import { BIN, run, serve } from '../support/command.ts';
import { smallDisk } from '../support/mount.ts';
import { startPeople, visitAsZoe } from '../support/people.ts';
import { sql, startPostgres } from '../support/postgres.ts';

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
    ['export --format pdf', 2, /csv, xlsx, zip, jsonl, xml/],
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

test('a purge shows what matched before it asks, and says what it left and how to take it', async (t) => {
  const app = await startApp(t);
  const emails = ['nada@example.com', 'ada@example.com.au', ...Array(3).fill('ada@example.com')];
  const [nada, au, live, archived, cut] = await Promise.all(emails.map((email) => app.start(NAME, { email })));
  await app.drafts.archive(archived);
  app.edit(cut, (xml) => xml.slice(0, 200));
  const command = commandFor(app);
  const match = new RegExp(`${live}  membership .* email: ada@example\\.com\n`);

  const dry = await command('purge --search ada@example.com --dry-run');
  assert.match(dry.stdout, new RegExp(`^${match.source}Would delete 1 draft`));
  const { items } = JSON.parse((await command('purge --search ada@example.com --dry-run --json')).stdout);
  assert.deepEqual(items[0].matched, [{ name: 'email', text: 'ada@example.com' }]);
  const { stdout, stderr } = await command('purge --search ada@example.com', { input: 'y\n' });
  assert.equal(stdout, 'Deleted 1 draft.\n');
  assert.match(stderr, new RegExp(`${match.source}Delete 1 draft for good`));
  assert.match(stderr, new RegExp(`Left 1 matching archive.*--archives.\n  ${archived}`));
  assert.match(stderr, new RegExp(`Left 1 damaged file.*name its GUID.*\n  ${cut}`));

  assert.match((await command('list --person ada@example.com')).stdout, new RegExp(`MATCHED\n${archived}.*email: ada`));
  assert.equal(JSON.parse((await command('export --person ada@example.com --format jsonl')).stdout).id, archived);
  assert.equal((await command('purge --person ada@example.com --yes')).stdout, 'Deleted 1 draft.\n');
  assert.deepEqual(app.files(), [nada, au, cut].map((id) => `membership/${id}.xml`).sort());
});

test('Ctrl-C in a purge says how many went', async (t) => {
  const app = await startApp(t);
  const id = await app.start(NAME);
  await app.close();
  for (let count = 1; count < 2000; count += 1) copyFileSync(app.pathOf(id), app.pathOf(randomUUID()));
  const child = spawn(process.execPath, [BIN, 'purge', '--wizard', 'membership', '--yes', '--data', app.dataDir]);
  const ended = Promise.all([text(child.stderr), once(child, 'close')]);
  await eventually(() => existsSync(join(app.dataDir, '.sequencer/audit.jsonl')));
  child.kill('SIGINT');
  const [stderr, [code]] = await ended;
  const gone = 2000 - app.files().length;
  assert.ok(gone > 0 && gone < 2000, `${gone} went`);
  assert.match(stderr, new RegExp(`^Interrupted. Deleted ${gone.toLocaleString('en')} drafts? of 2,000`));
  assert.equal(code, 130);
});

test('a read-only backup can be read, and the command says that nothing was audited', async (t) => {
  const disk = smallDisk(t);
  if (!disk) return;
  const app = await startApp(t, { dataDir: disk.path });
  const id = await app.start(NAME);
  await app.close();
  disk.makeReadOnly();
  const command = commandFor(app);
  for (const line of [
    `show ${id}`,
    'export',
    'list --search ada --sensitive',
    'purge --search ada --sensitive --dry-run',
  ]) {
    const { code, stdout, stderr } = await command(line);
    assert.deepEqual([code, stderr], [0, 'The store is read-only, so nothing was audited.\n'], line);
    assert.match(stdout, /Ada/);
  }
  assert.equal((await command(`purge ${id} --yes`)).code, 1);
});

test('commands find the data folder in --config, refuse a misspelt key, and create nothing by reading', async (t) => {
  const app = await startApp(t);
  const id = await app.start(NAME);
  const cwd = folder();
  const withConfig = (yaml, ...args) => {
    writeFileSync(join(cwd, 'config.yaml'), yaml);
    return run([...args, '--config', 'config.yaml'], { cwd });
  };
  assert.match((await withConfig(`dataDir: ${app.dataDir}`, 'list')).stdout, new RegExp(id));
  assert.match((await withConfig(`datadir: ${app.dataDir}`, 'list')).stderr, /Did you mean "dataDir"/);
  assert.match((await withConfig('dataDir: typo', 'stats')).stderr, /no data folder at typo/);
  assert.equal((await withConfig(`dataDir: ${app.dataDir}`, 'list', '--data', cwd)).stderr, 'No drafts.\n');
  assert.deepEqual(filesUnder(cwd), ['config.yaml']);
});

test('commands reach a store with its own schema by --config, and make no other', async (t) => {
  const postgres = await startPostgres();
  t.after(postgres.close);
  const url = await postgres.createDatabase();
  const config = join(folder(), 'config.mjs');
  writeFileSync(
    config,
    `import { postgresStore } from '${pathToFileURL(join(ROOT, 'dist/store/postgres/index.js'))}';
    export default { store: postgresStore({ url: '${url}', schema: 'forms' }) };`,
  );
  const server = await serve(t, [MEMBERSHIP, '--config', config]);
  const visitor = new Visitor(server.url);
  await visitor.open();
  await visitor.fill(NAME);
  const id = idOf(visitor);
  await server.stop();

  const command = (line, options) => run([...line.split(' '), '--config', config], options);
  for (const line of ['list', `show ${id}`, 'export']) assert.match((await command(line)).stdout, new RegExp(id), line);
  assert.match((await command(`migrate --to ${folder()}`)).stdout, /^Copied 1 draft/);
  const readOnly = await command('export', { env: { PGOPTIONS: '-c default_transaction_read_only=on' } });
  assert.deepEqual(
    [readOnly.stdout.includes(id), readOnly.stderr],
    [true, 'The store is read-only, so nothing was audited.\n'],
  );
  assert.equal((await command('purge --person Ada --yes')).stdout, 'Deleted 1 draft.\n');

  for (const line of ['list', 'stats', 'sweep', `purge ${id} --yes`])
    assert.equal((await run([...line.split(' '), '--store', url])).code, 1, line);
  assert.deepEqual(await sql(url, "select from pg_namespace where nspname = 'koa_sequencer'"), []);
});

test('a purge takes the uploads of a draft that was never saved, after asking', async () => {
  const [dataDir, id] = [folder(), randomUUID()];
  await fileStore(dataDir).writeUpload({ wizard: 'people', id }, randomUUID(), [Buffer.from('scanned')]);
  const command = commandFor({ dataDir });
  const isKept = () => filesUnder(dataDir).join().includes(id);
  assert.deepEqual([(await command(`purge ${id}`)).code, isKept()], [1, true]);
  assert.deepEqual([(await command(`purge ${id} --yes`)).stdout, isKept()], ['Deleted 1 draft.\n', false]);
});
