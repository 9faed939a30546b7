import assert from 'node:assert/strict';
import { mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { eventually, folder } from '../support/app.ts';
import { serve } from '../support/command.ts';

const json = (title) => JSON.stringify({ name: 'form', title: 'Form', steps: [{ id: 'a', title }] });
const FORMATS = {
  json,
  cjs: (title) => `module.exports = ${json(title)}`,
  mjs: (title) => `export default ${json(title)}`,
};

/** A folder to serve from, in a process of its own: the tests' loader keeps modules in its own way. */
function site(t) {
  const root = folder();
  let url = '';
  return {
    write(path, content) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), content);
    },
    link(path, target) {
      symlinkSync(target, join(root, 'next'));
      renameSync(join(root, 'next'), join(root, path));
    },
    async serve(path) {
      const server = await serve(t, [path], { cwd: root });
      url = server.url;
      return server;
    },
    shows: (title) => eventually(async () => (await (await fetch(`${url}/a`)).text()).includes(title)),
  };
}

describe('a running server', { concurrency: 2 }, () => {
  test('takes up each edit of a CommonJS definition', async (t) => {
    const { write, serve, shows } = site(t);
    write('forms/form.cjs', FORMATS.cjs('First'));
    await serve('forms');
    for (const title of ['Second', 'Third']) {
      write('forms/form.cjs', FORMATS.cjs(title));
      await shows(title);
    }
  });

  for (const [format, path] of [
    ['json', 'current'],
    ['mjs', 'current/form.mjs'],
  ]) {
    test(`follows ${path} to another release, and watches that`, async (t) => {
      const { write, link, serve, shows } = site(t);
      write(`one/form.${format}`, FORMATS[format]('First'));
      write(`two/form.${format}`, FORMATS[format]('Second'));
      link('current', 'one');
      await serve(path);
      link('current', 'two');
      await shows('Second');
      write(`two/form.${format}`, FORMATS[format]('Third'));
      await shows('Third');
    });
  }

  test('follows a file that is a link through a link, as in a mounted configuration', async (t) => {
    const { write, link, serve, shows } = site(t);
    write('forms/..one/form.json', json('First'));
    write('forms/..two/form.json', json('Second'));
    link('forms/..data', '..one');
    link('forms/form.json', '..data/form.json');
    await serve('forms');
    link('forms/..data', '..two');
    await shows('Second');
    write('forms/..two/form.json', json('Third'));
    await shows('Third');
  });

  test('says that it cannot reload what a definition imports', async (t) => {
    const { write, serve } = site(t);
    write('forms/words.cjs', 'exports.title = "First"');
    write('forms/form.cjs', `module.exports = { ...${json('A')}, title: require('./words.cjs').title }`);
    const { output } = await serve('forms');
    write('forms/words.cjs', 'exports.title = "Second"');
    await eventually(() => output.stderr.includes('Reloaded'));
    assert.match(output.stderr, /words\.cjs cannot be reloaded .* Restart/);
  });
});
