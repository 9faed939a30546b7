import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { filesUnder, MEMBERSHIP, ROOT } from '../support/app.ts';

/** As in docs/architecture.md. The files directly in `src/` stand at "top". */
const LAYERS =
  'common fields expression wizard draft store load convert access jobs journey admin http web console top cli testing'.split(
    ' ',
  );
const PURE = ['fields', 'expression', 'wizard', 'draft', 'convert'];
const layerOf = (path) => (path.includes('/') ? path.split('/')[0] : 'top');

/** Every import in `src/`, as the importing file and what it names: a path from `src/`, or a package. */
const imports = filesUnder(join(ROOT, 'src')).flatMap((file) =>
  [
    ...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(
      /^(?:import|export|}).* from '(.+)';$|import\('(.+?)'\)/gm,
    ),
  ]
    .map(([, atStart, onUse]) => atStart ?? onUse)
    .map((name) => ({
      file,
      isOwn: name.startsWith('.'),
      name: name.startsWith('.') ? join(dirname(file), name) : name,
    })),
);

/** Fails with the imports from these folders that `isForbidden`. */
function assertNone(folders, isForbidden) {
  const from = imports.filter(({ file }) => folders.includes(layerOf(file)));
  assert.deepEqual(new Set(from.map(({ file }) => layerOf(file))), new Set(folders));
  assert.deepEqual(from.filter(isForbidden), []);
}

test('a folder imports only from those before it', () => {
  assert.deepEqual(new Set(imports.map(({ file }) => layerOf(file))), new Set(LAYERS));
  const rank = (path) => LAYERS.indexOf(layerOf(path));
  assertNone(LAYERS, ({ file, name, isOwn }) => isOwn && rank(name) > rank(file));
});

test('the forms and the console stand side by side', () => {
  assertNone(['console'], ({ name }) => name.startsWith('web/'));
  assertNone(['web', 'http'], ({ name }) => name.startsWith('admin/'));
});

test('what people and admins can do knows no HTTP', () => {
  assertNone(['access', 'jobs', 'journey', 'admin'], ({ name }) => /^(koa|@koa\/.*|node:http)$/.test(name));
});

test('the pure folders do no I/O', () => {
  assertNone(PURE, ({ name }) => /^node:(fs|net|http|child_process)/.test(name));
});

test('only its command loads the converter, and only when it runs', () => {
  const users = imports.filter(({ file, name }) => name.startsWith('convert/') && layerOf(file) !== 'convert');
  assert.deepEqual(new Set(users.map(({ file }) => file)), new Set(['cli/commands/convert.ts']));
  assert.doesNotMatch(
    readFileSync(join(ROOT, 'src/cli/commands/convert.ts'), 'utf8'),
    /^import (?!type).*\/convert\//m,
  );
});

test('every export is a promise, so none comes or goes unnoticed', async () => {
  const promised = {
    'koa-sequencer':
      'SequencerError createSequencer defineFieldType defineSteps defineWizard fileStore loadWizards memoryStore',
    'koa-sequencer/postgres': 'postgresStore',
    'koa-sequencer/store': 'ORPHAN_AGE addToTally emptyTally matches newestFirst orphansAmong summarise',
    'koa-sequencer/store-suite': 'testStore',
    'koa-sequencer/testing': 'Visitor',
  };
  for (const [entry, names] of Object.entries(promised))
    assert.equal(Object.keys(await import(entry)).join(' '), names);
});

/** The files that a script loads, from the root of the package or from `node_modules/`. */
function loadedBy(script) {
  const watched = `import { Session } from 'node:inspector';
    const session = new Session();
    session.connect();
    ${script};
    const urls = [];
    session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    session.post('Debugger.enable');
    console.log(urls.join('\\n'));`;
  const urls = execFileSync(process.execPath, ['--input-type=module', '-e', watched], { cwd: ROOT, encoding: 'utf8' });
  return [...urls.matchAll(/^file:.*\/(node_modules\/.*)$|^file:.*\/(dist\/.*)$/gm)].map(
    ([, library, own]) => library ?? own,
  );
}

const foldersOf = (files) => [...new Set(files.map((file) => /^[^/]+\/(@[^/]+\/)?[^/]+/.exec(file)[0]))].sort();

test('importing the package loads only what defines a wizard or names a store', () => {
  assert.deepEqual(foldersOf(loadedBy(`await import('koa-sequencer')`)), [
    ...['common', 'draft', 'expression', 'fields', 'index.js', 'load', 'store', 'wizard'].map((own) => `dist/${own}`),
    ...['big.js', 'lru-cache', 'zod'].map((library) => `node_modules/${library}`),
  ]);
});

test('a server loads the console, mail, watching and the commands only if it uses them', () => {
  const loaded = foldersOf(
    loadedBy(`const { createSequencer, memoryStore } = await import('koa-sequencer');
      await (await createSequencer({ wizards: ${JSON.stringify(MEMBERSHIP)}, store: memoryStore() })).close()`),
  );
  assert.ok(loaded.includes('dist/web'));
  const unwanted = /\/(console|cli|convert|chokidar|commander|nodemailer|file-type|pg)$/;
  assert.deepEqual(
    loaded.filter((name) => unwanted.test(name)),
    [],
  );
});
