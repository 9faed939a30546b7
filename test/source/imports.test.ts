import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { filesUnder, ROOT } from '../support/app.ts';

/** As in docs/architecture.md. The files directly in `src/` stand at "top". */
const LAYERS = [
  'common',
  'fields',
  'expression',
  'wizard',
  'draft',
  'store',
  'jobs',
  'load',
  'web',
  'admin',
  'top',
  'cli',
  'testing',
];
const layerOf = (path) => (path.includes('/') ? path.split('/')[0] : 'top');

test('a folder imports only from those before it', () => {
  const imports = filesUnder(join(ROOT, 'src')).flatMap((file) =>
    [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, path]) => [
      file,
      join(dirname(file), path),
    ]),
  );
  assert.deepEqual(new Set(imports.flat().map(layerOf)), new Set(LAYERS));
  assert.deepEqual(
    imports.filter(([from, to]) => LAYERS.indexOf(layerOf(to)) > LAYERS.indexOf(layerOf(from))),
    [],
  );
});

test('every export is a promise, so none comes or goes unnoticed', async () => {
  const promised = {
    'koa-sequencer': 'SequencerError createSequencer defineFieldType defineWizard fileStore loadWizards memoryStore',
    'koa-sequencer/postgres': 'postgresStore',
    'koa-sequencer/store': 'ORPHAN_AGE addToTally emptyTally matches newestFirst orphansAmong summarise',
    'koa-sequencer/store-suite': 'testStore',
    'koa-sequencer/testing': 'Visitor',
  };
  for (const [entry, names] of Object.entries(promised))
    assert.equal(Object.keys(await import(entry)).join(' '), names);
});
