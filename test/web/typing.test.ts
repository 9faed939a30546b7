import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineFieldType, defineWizard } from '../../src/index.ts';
import { Visitor } from '../../src/testing/index.ts';
import { startApp } from '../support/app.ts';

async function serve(t, field, language = 'en') {
  const steps = [{ id: 'one', title: 'One', fields: { f: { label: 'F', ...field } } }];
  const app = await startApp(t, {
    wizards: [defineWizard({ name: 'form', title: 'Form', languages: [language], steps })],
  });
  const open = async (browser = language) => {
    const visitor = new Visitor(app.url, { headers: { 'Accept-Language': browser } });
    await visitor.open();
    return visitor;
  };
  /** The stored answer, or the error. */
  const type = async (typed, browser) => {
    const { errors } = await (await open(browser)).fill({ f: typed });
    return errors[0] ?? (await app.answers()).f;
  };
  return { app, open, type };
}

const question = (large, small) => `F: This could be read as two different numbers. Enter either ${large} or ${small}`;

test("a number that the page's and the browser's languages read differently is asked about", async (t) => {
  const { type } = await serve(t, { type: 'number' });
  for (const [typed, browser, expected] of [
    ['1,500', 'de-DE,de;q=0.9,en;q=0.8', question(1500, 1.5)],
    ['1.500', 'de', question(1500, 1.5)],
    ['-1,234', 'fr', question(-1234, '-1.2340')],
    ['1,500', 'en-ZA', question(1500, 1.5)],
    ['1,500', 'ja,de;q=0.5', question(1500, 1.5)],
    ['1,500', 'en-US,en;q=0.9,de;q=0.8', 1500],
    ['1,500', 'ja', 1500],
    ['1,500', '*, not_a_tag, zz', 1500],
    ['1,500.25', 'de', 1500.25],
    ['1,5', 'de', 1.5],
    ['1,50,000', 'en-IN', 150_000],
  ])
    assert.equal(await type(typed, browser), expected, `${typed} from ${browser}`);
});

test('either answer to that question is taken, and is not asked about when its page is opened again', async (t) => {
  const { app, open } = await serve(t, { type: 'number', default: 2.125 });
  const visitor = await open('de');
  await visitor.fill();
  assert.equal((await app.answers()).f, 2.125);
  for (const [typed, expected] of [
    ['1234', 1234],
    ['1.2340', 1.234],
  ]) {
    await visitor.open('one');
    await visitor.fill({ f: typed });
    await visitor.open('one');
    assert.deepEqual([(await visitor.fill()).path, (await app.answers()).f], ['/form/review', expected]);
  }
});

test("a month may be in the browser's language", async (t) => {
  const { app, open } = await serve(t, { type: 'date' });
  await (await open('pl')).fill({ f: '1992-marca-٥' });
  assert.equal((await app.answers()).f, '1992-03-05');
});

test("an app's own field type gets clean text, and the plain spelling of what it refuses", async (t) => {
  const parse = (text) => (/^[\p{L}'\d-]+$/u.test(text) ? { value: text } : { error: 'No' });
  const { type } = await serve(t, { type: defineFieldType({ name: 'code', parse }) });
  for (const [typed, expected] of [
    ['\u200b', 'F: Enter an answer'],
    ['AB\u200b12\u200e', 'AB12'],
    ['O’Dell–٤٢', "O'Dell-42"],
    ['Zoe\u0308', 'Zoë'],
    ['45²', 'No'],
  ])
    assert.equal(await type(typed), expected);
});
