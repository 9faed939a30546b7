import assert from 'node:assert/strict';
import { eventually, folder, MEMBERSHIP, startApp } from '../support/app.ts';
import { browserTest, heading, openBrowser, press } from '../support/browser.ts';
import { serve } from '../support/command.ts';

async function fill(page, answers, button = 'Continue') {
  for (const [label, text] of Object.entries(answers)) await page.getByLabel(label).fill(text);
  if (button) await press(page, button);
}

const NAME = { 'First name': 'Ada', 'Last name': 'Example' };

browserTest('a person closes the browser, the server restarts, and they go on where they stopped', async (t) => {
  const args = [MEMBERSHIP, '--data', folder()];
  const server = await serve(t, args);
  const first = await openBrowser(t, { profile: folder() });
  await first.page.goto(server.url);
  await fill(first.page, NAME);
  await first.context.close();
  await server.stop();

  await serve(t, [...args, '--port', server.port]);
  const { page, complaints } = await openBrowser(t, { profile: first.profile });
  await page.goto(server.url);
  assert.equal(await heading(page), 'How can we reach you?');
  await fill(page, { 'Email address': 'ada@example.com' });
  await fill(page, { Street: '1 High Street', 'Town or city': 'Exampleton', Postcode: 'EX1 1EX' });
  assert.match(await page.locator('main').innerText(), /Ada.*ada@example\.com.*EX1 1EX/s);
  await press(page, 'Submit');
  assert.equal(await heading(page), 'Your form has been sent');
  assert.deepEqual([...first.complaints, ...complaints], []);
});

browserTest('what was typed survives a closed tab, and completes no step', async (t) => {
  const app = await startApp(t);
  const { page, context } = await openBrowser(t);
  const tab = await context.newPage();
  await tab.goto(app.url);
  await fill(tab, { 'First name': 'Ada' }, null);
  await tab.getByText('Saved automatically').waitFor();
  await fill(tab, { 'Last name': 'Last moment' }, null);
  await tab.close({ runBeforeUnload: true });
  await eventually(async () => (await app.xml()).includes('Last moment'));

  await page.goto(app.url);
  assert.equal(await page.getByLabel('Last name').inputValue(), 'Last moment');
  assert.deepEqual(await app.answers(), {});
});

browserTest('a resume link moves a draft to a second profile', async (t) => {
  const app = await startApp(t);
  const [{ page: home }, { page: work }] = [await openBrowser(t), await openBrowser(t)];
  await home.goto(app.url);
  await fill(home, NAME);
  await fill(home, { 'Email address': 'ada@' }, 'Save and continue later');
  await work.goto(/http\S+/.exec(await home.locator('main').innerText())[0]);
  await press(work, 'Continue this form');
  assert.equal(await work.getByLabel('Email address').inputValue(), 'ada@');
});

browserTest("a correction after the browser's Back button is no conflict, but one from another tab is", async (t) => {
  const app = await startApp(t);
  const { page, context } = await openBrowser(t);
  await page.goto(app.url);
  await fill(page, NAME);
  await page.goBack();
  await fill(page, { ...NAME, 'First name': 'Augusta' });
  assert.equal(await heading(page), 'How can we reach you?');

  const other = await context.newPage();
  for (const tab of [page, other]) await tab.goto(`${app.url}/name`);
  await fill(page, { 'First name': 'One' });
  await fill(other, { 'First name': 'Two' });
  assert.match(await other.locator('main').innerText(), /changed in another tab.*One.*Two/s);
  await press(other, 'Keep my version');
  assert.equal((await app.answers()).firstname, 'Two');
});
