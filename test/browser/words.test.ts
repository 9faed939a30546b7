import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ROOT, startApp } from '../support/app.ts';
import { assertAccessible, browserTest, openBrowser, press } from '../support/browser.ts';

browserTest('Markdown, questions as headings and a look are accessible, and within the security policy', async (t) => {
  const app = await startApp(t, { wizards: join(ROOT, 'test/fixtures/words.yaml') });
  const { page, complaints } = await openBrowser(t);
  const goOn = async (button = 'Continue') => {
    await assertAccessible(page);
    await press(page, button);
  };
  const group = (name) => page.getByRole('group', { name, exact: true });
  await page.goto(app.url);
  assert.equal(await page.getByText('People who live here').isVisible(), false);
  await page.getByText('Why we ask').press('Enter');
  assert.equal(await page.getByText('People who live here').isVisible(), true);
  await goOn();
  await group('Do you live in the parish?').getByLabel('Yes').check();
  await goOn();
  await page.getByRole('textbox', { name: 'What is your name?', exact: true }).fill('Ada');
  await goOn();
  await page.getByLabel('Runner beans').check();
  await page.getByLabel('I accept the rules').check();
  await goOn();
  await group('Do you need a tap?').getByLabel('No').check();
  await goOn();
  await page.getByLabel('Is all of this true?').check();
  await goOn();
  await goOn('Submit');
  await assertAccessible(page);
  assert.deepEqual(complaints, []);
});
