import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import { loadWizards } from '../../src/index.ts';
import { ask, page, xgov } from '../convert/forms.ts';
// Sets the webhook's secret, as the manual says to.
import '../jobs/support.ts';
import { folder, ROOT, startApp } from '../support/app.ts';
import { run, serve } from '../support/command.ts';
import { codeBlocks, commandsIn, pages, readPage } from '../support/docs.ts';
import { PUBLIC, startMailServer } from '../support/mail.ts';
import { startPostgres } from '../support/postgres.ts';
import { linkedProject, typeErrors } from '../support/types.ts';
import { violationsIn } from '../support/xsd.ts';

function examples(wanted) {
  const found = pages.flatMap(codeBlocks).filter(({ language }) => language === wanted);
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

test('every definition in YAML loads without a warning, and its first page opens', async (t) => {
  const { mail } = await startMailServer(t);
  // The tutorial's steps continue another file, and have a test of their own.
  for (const { place, code } of examples('yaml').filter(({ code }) => !code.startsWith(' '))) {
    const path = join(folder(), 'example.yaml');
    writeFileSync(path, code.startsWith('- ') ? `name: example\ntitle: Example\nsteps:\n${code}` : code);
    const [wizard] = await loadWizards(path);
    const app = await startApp(t, { wizards: [wizard], mail, publicUrl: PUBLIC });
    assert.deepEqual(wizard.warnings, [], place);
    // A form that has yet to open, or has closed, says so with 403.
    assert.match(String((await fetch(app.url)).status), code.includes('closes:') ? /200|403/ : /200/, place);
  }
});

/** A project with the files that examples name, and a way to put servers on loopback in place of those that they name. */
async function projectForExamples(t) {
  const cwd = linkedProject();
  for (const path of ['signup.yaml', 'forms']) await run(['init', path], { cwd });
  const fields = { policy: { type: 'text', hidden: true }, postcode: { type: 'text' } };
  const quote = { name: 'quote', title: 'Quote', steps: [{ id: 'postcode', title: 'Postcode', fields }] };
  writeFileSync(join(cwd, 'forms/quote.json'), JSON.stringify(quote));
  writeFileSync(join(cwd, 'people.csv'), 'fullname\nAda\n');
  writeFileSync(join(cwd, 'licence.json'), JSON.stringify(xgov([page('/why', [ask('Text', 'why')])])));
  for (const name of ['data', 'views']) mkdirSync(join(cwd, name));

  const postgres = await startPostgres();
  t.after(() => postgres.stop());
  const [database, { mail }] = await Promise.all([postgres.createDatabase(), startMailServer(t)]);
  const onLoopback = (text) =>
    text
      .replaceAll(/postgres:\/\/[\w@./]+/g, database)
      .replaceAll(/smtps:\/\/[\w@.:]+/g, mail.smtp)
      .replaceAll('listen(3000)', "listen(0, '127.0.0.1')");
  return { cwd, onLoopback, env: { SEQUENCER_SMTP: mail.smtp, SEQUENCER_MAIL_FROM: mail.from } };
}

test('every example of code runs', async (t) => {
  const { cwd, onLoopback } = await projectForExamples(t);
  const programs = [...examples('ts'), ...examples('js')].filter(({ code }) => !/node:test|store-suite/.test(code));
  const files = programs.map(({ place, code }) => {
    const file = `${place.replace(/\W/g, '-')}${code.includes('.handler(') ? '-express' : ''}.mjs`;
    writeFileSync(join(cwd, file), transformSync(onLoopback(code), { loader: 'ts' }).code);
    return file;
  });
  copyFileSync(join(ROOT, 'test/docs/surroundings.mjs'), join(cwd, 'surroundings.mjs'));
  const { stdout, stderr } = await run(files, { bin: 'surroundings.mjs', cwd });
  assert.match(stdout, /^All ran/m, stderr);
});

test('every example of a command succeeds', async (t) => {
  const { cwd, onLoopback, env } = await projectForExamples(t);
  const ownTests = /README|tutorial|deployment/;
  for (const { line, args, into } of pages.filter((path) => !ownTests.test(path)).flatMap(commandsIn)) {
    if (args[0] === 'serve') {
      await (await serve(t, args.slice(1), { cwd, env })).stop();
      continue;
    }
    const { code, stdout, stderr } = await run(args.map(onLoopback), { cwd, env });
    assert.equal(code, 0, `${line}\n${stderr}`);
    if (into) writeFileSync(join(cwd, into), stdout);
  }
});

test('the examples of tests pass', async () => {
  const cwd = linkedProject();
  await run(['init'], { cwd });
  const tests = [...examples('ts'), ...examples('js')].filter(({ code }) => /node:test|store-suite/.test(code));
  assert.equal(tests.length, 2);
  for (const { code } of tests) {
    writeFileSync(join(cwd, 'example.mjs'), code);
    const options = { cwd, env: { PATH: process.env.PATH }, encoding: 'utf8' };
    const { stdout } = spawnSync(process.execPath, ['--test-reporter=tap', 'example.mjs'], options);
    assert.match(stdout, /^# pass [1-9]\d*\n# fail 0$/m);
  }
});

test('the example of a draft is valid', async () => {
  assert.deepEqual(await violationsIn([examples('xml')[0].code]), []);
});

test('every link leads somewhere, and the README leads to every page', () => {
  const anchorsOf = (page) =>
    [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages) {
    for (const [link, path, anchor] of readPage(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(join(ROOT, target)), `${page}: ${link}`);
      if (anchor) assert.ok(anchorsOf(target).includes(anchor), `${page}: ${link}`);
    }
  }
  for (const page of pages.slice(1)) assert.ok(readPage('README.md').includes(`](${page})`), page);
});
