import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { loadWizards } from '../../src/index.ts';
import { ROOT } from '../support/app.ts';
import { run } from '../support/command.ts';
import { codeBlocks, pages, readPage } from '../support/docs.ts';
import { linkedProject, typeErrors } from '../support/types.ts';
import { violationsIn } from '../support/xsd.ts';

function examples(wanted, among = pages) {
  const found = among.flatMap(codeBlocks).filter(({ language }) => language === wanted);
  assert.notEqual(found.length, 0);
  return found;
}

/** What a short example takes for granted. */
const CONTEXT = `
  declare module 'koa-mount';
  declare const createSequencer: typeof import('koa-sequencer').createSequencer;
  declare const sequencer: import('koa-sequencer').Sequencer;
  declare const app: import('koa');`;

test('every TypeScript example compiles', () => {
  const modules = examples('ts').map(({ place, code }) => [`${place.replace(/\W/g, '-')}.mts`, code]);
  assert.deepEqual(typeErrors({ ...Object.fromEntries(modules), 'context.d.ts': CONTEXT }), []);
});

test('every definition in an example loads', async () => {
  const project = linkedProject();
  const yaml = examples('yaml').map(({ place, code }) => ({
    file: `${place}.yaml`,
    code: code.startsWith('- ') ? `name: example\ntitle: Example\nsteps:\n${code}` : code,
  }));
  const modules = examples('ts')
    .filter(({ code }) => code.includes('export default'))
    .map(({ place, code }) => ({ file: `${place}.mjs`, code }));
  for (const { file, code } of [...yaml, ...modules]) {
    const path = join(project, file.replace(/[/:]/g, '-'));
    writeFileSync(path, code);
    assert.equal((await loadWizards(path)).length, 1);
  }
});

test('the example of a test passes', async () => {
  const cwd = linkedProject();
  await run(['init'], { cwd });
  writeFileSync(join(cwd, 'form.mjs'), examples('js', ['docs/testing.md'])[0].code);
  const env = { PATH: process.env.PATH };
  const { stdout } = spawnSync(process.execPath, ['--test-reporter=tap', 'form.mjs'], { cwd, env, encoding: 'utf8' });
  assert.match(stdout, /^# pass 1\n# fail 0$/m);
});

test('the example of a draft is valid', async () => {
  assert.deepEqual(await violationsIn([examples('xml')[0].code]), []);
});

test('every link leads somewhere, and the README leads to every page', () => {
  const anchorsOf = (page) =>
    [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading.toLowerCase().replaceAll(' ', '-'));
  for (const page of pages) {
    for (const [link, path, anchor] of readPage(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(join(ROOT, target)), `${page}: ${link}`);
      if (anchor) assert.ok(anchorsOf(target).includes(anchor), `${page}: ${link}`);
    }
  }
  for (const page of pages.slice(1)) assert.ok(readPage('README.md').includes(`](${page})`), page);
});
