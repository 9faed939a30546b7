import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { loadWizards } from '../../src/index.ts';
import { startApp } from '../support/app.ts';
import { fileWith, yamlOf } from '../support/definitions.ts';

const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>';

function definitionBeside(logo) {
  const path = fileWith(`${yamlOf('id: a, title: A')}look: { logo: Our mark.SVG }`);
  if (logo) writeFileSync(join(dirname(path), 'Our mark.SVG'), logo);
  return path;
}

test('a logo beside the definition is served, and can run no script', async (t) => {
  const visitor = await (await startApp(t, { wizards: definitionBeside(SVG) })).visit();
  const { html, headers } = await visitor.open(/class="logo" src="(.*?)"/.exec(visitor.page.html)[1]);
  assert.equal(html, SVG);
  assert.match(headers.get('Content-Type'), /^image\/svg\+xml/);
  assert.match(headers.get('Content-Security-Policy'), /default-src 'none'.*sandbox/);
});

test('a logo that is missing or too large stops start-up with its line', async () => {
  await assert.rejects(loadWizards(definitionBeside()), /:5: "look.logo" names .*Our mark.SVG, which does not exist/);
  await assert.rejects(loadWizards(definitionBeside(Buffer.alloc(2 ** 20 + 1))), /which is larger than 1 MB/);
});
