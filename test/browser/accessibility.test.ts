import assert from 'node:assert/strict';
import { defineWizard } from '../../src/index.ts';
import { startApp } from '../support/app.ts';
import { assertAccessible, browserTest, heading, openBrowser, press } from '../support/browser.ts';

const options = ['One', { value: 'two', label: 'Two', hint: 'A hint' }];
const field = (type, more) => [type, { type, label: `A ${type} field`, hint: 'A hint', ...more }];
const everyField = (more) =>
  Object.fromEntries([
    ...['text', 'textarea', 'email', 'tel', 'url', 'number', 'date', 'checkbox'].map((type) => field(type, more)),
    ...['radio', 'select', 'checkboxes'].map((type) => field(type, { options, ...more })),
    field('file', { multiple: true, ...more }),
  ]);
const wizardOf = (...steps) => defineWizard({ name: 'form', title: 'A form with everything', steps });
const LONG = 'Donaudampfschifffahrtsgesellschaftskapitän'.repeat(3);

async function start(t, wizard, more) {
  const app = await startApp(t, { wizards: [wizard], ...more });
  const browser = await openBrowser(t);
  const { page } = browser;
  await page.goto(app.url);
  /** Presses a button, if one is named, and checks the page that says `text`. */
  const check = async (button, text) => {
    if (button) await press(page, button);
    assert.match(await page.locator('main').innerText(), text);
    await assertAccessible(page);
  };
  return { app, check, ...browser };
}

browserTest('every field is accessible, empty and in error', async (t) => {
  const { page, check } = await start(
    t,
    wizardOf({ id: 'all', title: { en: 'All', de: 'Alle' }, fields: everyField() }),
  );
  await check(null, /A text field/);
  await check('Continue', /There is a problem/);
  assert.match(await page.evaluate('document.activeElement.className'), /error-summary/);
  for (const link of await page.locator('.error-summary a').all()) {
    await link.click();
    assert.match(await page.evaluate('document.activeElement.tagName'), /INPUT|SELECT|TEXTAREA/);
  }
  await check('Deutsch', /Weiter/);
});

browserTest('every page of a journey is accessible', async (t) => {
  const { page, check, complaints } = await start(
    t,
    wizardOf(
      { id: 'all', title: 'All', fields: everyField({ optional: true }) },
      { id: 'out', title: 'Not for you', text: 'Sorry.', exit: true, when: { field: 'checkbox', equals: true } },
      { id: 'list', title: 'List', repeat: { name: 'items', label: 'item' }, fields: { item: field('text')[1] } },
    ),
  );
  await page.getByLabel('A text field').fill(LONG);
  await page.getByLabel('A checkbox field').check();
  await page.getByLabel('A file field').setInputFiles({ name: LONG, mimeType: 'text/plain', buffer: Buffer.from('a') });
  await check('Continue', /Not for you/);
  await check('Back', /Remove/);
  await page.getByLabel('A checkbox field').uncheck();
  await check('Continue', /Item 1/);
  await page.getByLabel('A text field').fill(LONG);
  await check('Continue', /Add another item/);
  await check('Continue', /Check your answers/);
  await check('Submit', /Your reference/);
  await check('View or print your answers', /Sent on/);
  assert.deepEqual(complaints, []);
});

browserTest('so is every page off the usual way', async (t) => {
  const mail = { from: 'forms@example.com', smtp: 'smtp://127.0.0.1:1' };
  const wizard = wizardOf({ id: 'a', title: 'A', fields: { name: field('text')[1] } });
  const users = [];
  const more = { mail, publicUrl: 'http://127.0.0.1', identify: () => users[0] };
  const { app, page, context, check } = await start(t, wizard, more);
  const open = (path) => page.goto(`${app.url}/${path}`);
  const type = (text, tab = page) => tab.getByLabel('A text field').fill(text);

  await context.clearCookies();
  await check('Continue', /needs cookies/);
  await check('Save and continue later', /Your form is saved/);
  await check('Send the link', /There is a problem/);
  await open(/_\/resume\/\S+/.exec(await page.locator('main').innerText())[0]);
  await check(null, /Continue your saved form/);

  await open('a');
  const other = await context.newPage();
  await other.goto(app.url);
  await type(LONG, other);
  await press(other, 'Continue');
  await type('Mine');
  await check('Continue', /changed in another tab/);

  const id = await app.latest();
  app.age(id, 2);
  await open('a');
  await check(null, /Welcome back/);
  await check('Not you?', /Leave this form/);
  await open('_/restart');
  await check(null, /cannot be undone/);

  users.push('user-1');
  await app.visit({ name: 'Elsewhere' });
  await open('a');
  await check(null, /Which form/);
  users.pop();

  app.edit(id, () => '');
  await open('a');
  await check(null, /cannot be opened/);
  await app.drafts.purge([id]);
  await open('a');
  assert.equal(await heading(page), 'Your saved form is no longer available');
  await assertAccessible(page);
});
