import assert from 'node:assert/strict';
import { noteWizard, startApp, TENANCY } from '../support/app.ts';
import { assertAccessible, browserTest, heading, openBrowser, press } from '../support/browser.ts';

async function fill(page, answers, button = 'Continue') {
  for (const [label, text] of Object.entries(answers)) await page.getByRole('textbox', { name: label }).fill(text);
  await press(page, button);
}

const shown = (page) =>
  page.evaluate(() => document.body.textContent + [...document.querySelectorAll('input')].map(({ value }) => value));

for (const javaScriptEnabled of [true, false]) {
  const mode = `JavaScript ${javaScriptEnabled ? 'on' : 'off'}`;

  for (const [link, confirm] of [
    ['Not you?', 'Start my own form'],
    ['Start again', 'Delete my answers and start again'],
  ]) {
    browserTest(`after "${link}", Back shows nothing of the earlier person (${mode})`, async (t) => {
      const app = await startApp(t, { welcomeBackAfter: '0s' });
      const { page } = await openBrowser(t, { javaScriptEnabled });
      await page.goto(app.url);
      await fill(page, { 'First name': 'Augusta', 'Last name': 'Byron' });
      await fill(page, { 'Email address': 'augusta@' });
      await fill(page, { 'Email address': 'augusta@example.com' });
      await press(page, link);
      await press(page, confirm);
      for (let back = 0; back < 5; back += 1) {
        await page.goBack();
        assert.doesNotMatch(await shown(page), /augusta|byron/i);
      }
      assert.equal(await page.getByLabel('First name').getAttribute('autocomplete'), 'given-name');
      assert.equal(await page.locator('form').getAttribute('autocomplete'), null);
    });
  }

  browserTest(`Back to a page that had errors shows the page (${mode})`, async (t) => {
    const app = await startApp(t);
    const { page } = await openBrowser(t, { javaScriptEnabled });
    await page.goto(app.url);
    await fill(page, {});
    assert.equal(await page.locator('.error-summary li').count(), 2);
    await fill(page, { 'First name': 'Ada' });
    await page.reload();
    assert.deepEqual(await page.locator('.error-summary li').allInnerTexts(), ['Last name: Enter an answer']);
    await fill(page, { 'Last name': 'Example' });
    await page.goBack();
    assert.equal(await page.getByLabel('Last name').inputValue(), 'Example');
    assert.equal(await page.locator('.error-summary').count(), 0);
  });
}

browserTest("a validator's words reach the page without showing in its address or running twice", async (t) => {
  const validate = t.mock.fn(({ text }) => `${text} is taken`);
  const app = await startApp(t, { wizards: [noteWizard({ validate })], tracking: 'url' });
  const { page } = await openBrowser(t);
  await page.goto(app.url);
  await fill(page, { Text: 'Augusta' }, 'Submit');
  await page.reload();
  assert.equal(await page.locator('.error-summary li').innerText(), 'Augusta is taken');
  assert.doesNotMatch(Buffer.from(new URL(page.url()).searchParams.get('errors'), 'base64url').toString(), /Augusta/);
  assert.equal(validate.mock.callCount(), 1);
});

browserTest('removing an entry asks first', async (t) => {
  const app = await startApp(t, { wizards: TENANCY });
  const { page } = await openBrowser(t);
  await page.goto(app.url);
  await fill(page, { 'Full name': 'Ada', Age: '30' });
  await page.getByLabel('Yes').check();
  await fill(page, {});
  await fill(page, { 'Full name': 'Bo', Day: '4', Month: '3', Year: '2019' });
  await press(page, 'Remove Person 1');
  assert.equal(await heading(page), 'Remove Person 1?');
  await assertAccessible(page);
  await press(page, 'Cancel');
  assert.match(await app.xml(), />Bo</);
  await press(page, 'Remove Person 1');
  await press(page, 'Remove Person 1');
  assert.doesNotMatch(await app.xml(), />Bo</);
});
