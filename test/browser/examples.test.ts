import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../support/app.ts';
import { assertAccessible, browserTest, heading, openBrowser, press } from '../support/browser.ts';

/** Runs what `npm run example:NAME` does, on a free port, and opens the address that it prints. */
async function openExample(t, name) {
  const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const [, main] = scripts[`example:${name}`].split(' ');
  const env = { ...process.env, PORT: '0' };
  const child = spawn(process.execPath, ['--import', 'tsx', main], {
    cwd: ROOT,
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  t.after(() => child.kill());
  const [printed] = await Promise.race([once(child.stdout, 'data'), once(child, 'exit')]);
  const browser = await openBrowser(t);
  await browser.page.goto(String(printed).trim());
  return browser;
}

const textOf = (page) => page.locator('main').innerText();

/** Types into each input of that label, or with `true` chooses it, and continues. */
async function answer(page, answers) {
  for (const [label, value] of Object.entries(answers)) {
    const input = page.getByLabel(label, { exact: true });
    await (value === true ? input.check() : input.fill(value));
  }
  await press(page, 'Continue');
}

async function signIn(page, name) {
  await page.getByLabel('Any name').fill(name);
  await press(page, 'Sign in');
}

test('the quote app compiles', () => {
  const { status, stdout } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), ['-p', 'examples'], { cwd: ROOT });
  assert.equal(status, 0, String(stdout));
});

browserTest('the quote app: two quotes at once, a price, payment, and a change to the policy', async (t) => {
  const { page, context, complaints } = await openExample(t, 'quote');
  await assertAccessible(page);
  await signIn(page, 'Ada <b>');
  await press(page, 'Get a quote');
  await answer(page, { 'Make and model': 'Red Roadster', 'What is it worth?': '£10,000' });
  assert.match(await page.locator('header').innerText(), /Ada <b>/);

  const second = await context.newPage();
  await second.goto(new URL('/quote', page.url()).href);
  await press(second, 'Start a new form');
  await answer(second, { 'Make and model': 'Blue Van', 'What is it worth?': '5000' });
  await answer(second, { Postcode: 'ZZ9 9ZZ' });
  await assertAccessible(second);
  await press(second, 'Type the address');
  assert.equal(await heading(second), 'What is the address?');
  await second.close();

  await answer(page, { Postcode: 'EX1 1EX' });
  await answer(page, { '2 High Street, Exampleton': true });
  await answer(page, { 'Full name': 'Ada Example', Day: '1', Month: '2', Year: '1990' });
  await answer(page, { Full: true, 'Claims in the last five years': '0' });
  await press(page, 'Add another driver');
  await answer(page, { 'Full name': 'Bo Example', Day: '3', Month: '4', Year: '2000' });
  await answer(page, { Provisional: true, 'Claims in the last five years': '1' });
  await assertAccessible(page);
  await press(page, 'Continue');
  await press(page, 'Continue');
  assert.match(await textOf(page), /Cover: .*Theft of your Red Roadster/s);
  await assertAccessible(page);
  await answer(page, { Full: true });
  assert.match(await textOf(page), /£690\.00/);
  await press(page, 'Continue');
  await assertAccessible(page);
  await page.getByRole('button', { name: 'Submit' }).click();
  await page.waitForURL(/\/pay\//);
  await assertAccessible(page);
  await press(page, 'Pay £690');
  const [number] = /Policy \S+/.exec(await textOf(page));
  await assertAccessible(page);

  await press(page, 'Change Red Roadster');
  assert.equal(await heading(page), 'Check your answers');
  await Promise.all([page.waitForEvent('load'), page.getByRole('link', { name: /Change.*Which car/ }).click()]);
  await answer(page, { 'What is it worth?': '20000' });
  assert.match(await textOf(page), /£890\.00/);
  await page.getByRole('button', { name: 'Submit' }).click();
  await page.waitForURL(/\/pay\//);
  await press(page, 'Pay £890');
  assert.deepEqual((await textOf(page)).match(/£.*/g), [`£890 a year. ${number}`]);

  await press(page, 'Your quotes');
  assert.match(await textOf(page), /Blue Van, £5,000.00, ZZ9 9ZZ/);
  await assertAccessible(page);
  await press(page, 'Sign out');
  await signIn(page, 'Cy');
  assert.match(await textOf(page), /You have none yet/);
  assert.deepEqual(complaints, []);
});

browserTest('the page that drives a form through the JSON API', async (t) => {
  const { page, context, complaints } = await openExample(t, 'api');
  const sees = (text) => page.getByText(text).waitFor();
  const go = async (name, text) => {
    await page.getByRole('button', { name }).click();
    await sees(text);
  };
  await go('Continue', /Choose|Select/);
  await assertAccessible(page);
  await page.getByLabel('Poor').check();
  await page.getByLabel('What should we know?').fill('<b>Cold</b> soup');
  await context.setOffline(true);
  await go('Continue', 'could not be reached');
  await context.setOffline(false);
  await go('Continue', 'Where can we reach you?');
  await page.getByLabel('Email address').fill('ada@');
  await go('Back', 'How was your visit?');
  await page.reload();
  assert.equal(await page.getByLabel('Email address').inputValue(), 'ada@');
  await page.getByLabel('Email address').fill('ada@example.com');
  await go('Continue', '<b>Cold</b> soup');
  await assertAccessible(page);
  await go('Submit', /Your reference is \w{5}-\w{5}/);
  await assertAccessible(page);
  assert.deepEqual(complaints, []);
});
