import assert from 'node:assert/strict';
import { koaBody } from 'koa-body';
import { defineWizard } from '../../src/index.ts';
import { folder, startApp } from '../support/app.ts';
import { assertAccessible, browserTest, openBrowser, press } from '../support/browser.ts';

const formOf = (language, ...steps) => [defineWizard({ name: 'form', title: 'Form', languages: [language], steps })];

browserTest('what a German Chromium sends from an English form arrives as it was meant', async (t) => {
  const fields = {
    email: { type: 'email', label: 'Email' },
    amount: { type: 'number', label: 'Amount' },
    scan: { type: 'file', label: 'Scan' },
  };
  const app = await startApp(t, { wizards: formOf('en', { id: 'one', title: 'One', fields }) });
  const { page } = await openBrowser(t, { locale: 'de-DE' });
  await page.goto(app.url);
  await page.getByLabel('Email').pressSequentially('mira@straße.example');
  await page.getByLabel('Amount').fill('1,500');
  await page
    .getByLabel('Scan')
    .setInputFiles({ name: '12" März.txt', mimeType: 'text/plain', buffer: Buffer.from('a') });
  await press(page, 'Continue');
  assert.match(await page.locator('.error-summary').innerText(), /Enter either 1500 or 1\.5/);
  await assertAccessible(page);
  await page.getByLabel('Amount').fill('1500');
  await press(page, 'Continue');
  const { email, amount, scan } = await app.answers();
  assert.deepEqual([email, amount, scan.filename], ['mira@straße.example', 1500, '12" März.txt']);
});

browserTest('a file input can be left empty behind koa-body with its default settings', async (t) => {
  const fields = { who: { type: 'text', label: 'Name' }, scan: { type: 'file', label: 'Scan', optional: true } };
  const parser = koaBody({ multipart: true, formidable: { uploadDir: folder() } });
  const app = await startApp(t, {
    wizards: formOf('en', { id: 'one', title: 'One', fields }),
    mount: (koa, middleware) => koa.use(parser).use(middleware),
  });
  const { page } = await openBrowser(t);
  await page.goto(app.url);
  await page.getByLabel('Name').fill('Ada');
  await press(page, 'Continue');
  assert.deepEqual([new URL(page.url()).pathname, await app.answers()], ['/form/review', { who: 'Ada' }]);
});

/** For each place where the page shows this text, whether its characters are drawn from left to right. */
const directionsOf = (page, text) =>
  page.evaluate((sought) => {
    const found = [];
    const walker = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const start = walker.currentNode.data.indexOf(sought);
      if (start < 0) continue;
      const lefts = [...sought].map((_, index) => {
        const range = new Range();
        range.setStart(walker.currentNode, start + index);
        range.setEnd(walker.currentNode, start + index + 1);
        return range.getBoundingClientRect().left;
      });
      found.push(lefts.every((left, index) => index === 0 || left > lefts[index - 1]));
    }
    return found;
  }, text);

browserTest('addresses, phone numbers and negative numbers read left to right on a Hebrew page', async (t) => {
  const typed = {
    email: '12.ab@example.org',
    tel: '+972 3 555 0100',
    url: 'https://a.example/',
    number: '-5',
    text: '1 High St.',
  };
  const fieldsOf = (prefix) =>
    Object.fromEntries(Object.keys(typed).map((type) => [prefix + type, { type, label: 'שדה' }]));
  const quoting = Object.keys(typed).map((name) => `שלום {{${name}}} שלום`);
  const app = await startApp(t, {
    wizards: formOf(
      'he',
      { id: 'one', title: 'אחת', fields: fieldsOf('') },
      {
        id: 'two',
        title: 'שתיים',
        text: quoting.join('\n\n'),
        repeat: { name: 'list', label: 'פריט' },
        fields: fieldsOf('other-'),
      },
    ),
  });
  const { page } = await openBrowser(t, { viewport: { width: 1280, height: 800 } });
  const fill = async (prefix) => {
    for (const [name, text] of Object.entries(typed)) {
      const input = page.locator(`#${prefix}${name}`);
      await input.fill(text);
      assert.equal(await input.evaluate((element) => getComputedStyle(element).direction), 'ltr', name);
    }
    await press(page, 'Continue');
  };
  const assertShown = async (times) => {
    for (const text of Object.values(typed))
      assert.deepEqual(await directionsOf(page, text), Array(times).fill(true), `${text} at ${page.url()}`);
  };

  await page.goto(app.url);
  await fill('');
  await assertShown(1);
  await fill('other-');
  await press(page, 'Continue');
  await assertShown(2);
  await press(page, 'Submit');
  await press(page, 'View or print your answers');
  await assertShown(2);
});
