import assert from 'node:assert/strict';
import { noteWizard, startApp } from '../support/app.ts';
import { assertAccessible, browserTest, openBrowser, press } from '../support/browser.ts';
import { PASSWORD } from '../support/people.ts';

browserTest('the console frames a message with its styles, and the message is accessible', async (t) => {
  const email = [{ to: 'office@example.org', text: 'A **new** note.', include: ['answers'] }];
  const app = await startApp(t, { wizards: noteWizard({ markdown: true, email }), admin: { password: PASSWORD } });
  const id = await app.start({ text: `<img src=x>\n${'long'.repeat(80)}` });
  const { page, complaints } = await openBrowser(t);
  await page.goto(`${app.origin}/admin`);
  await page.getByLabel('Password').fill(PASSWORD);
  await press(page, 'Sign in');
  await page.goto(`${app.origin}/admin/drafts/${id}`);
  await press(page, 'Show the messages');
  const cell = page.frameLocator('iframe').locator('td');
  assert.match(await cell.innerText(), /^<img src=x>\nlong/);
  assert.deepEqual(complaints, []);

  await page.goto('about:blank');
  await page.setContent((await app.drafts.messages(id))[0].html);
  await assertAccessible(page);
});
