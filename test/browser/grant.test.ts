import assert from 'node:assert/strict';
import { GRANT, startApp } from '../support/app.ts';
import { assertAccessible, browserTest, heading, openBrowser } from '../support/browser.ts';

const SPACE = ' ';
const year = new Date().getFullYear() + 2;
const date = (name, month) => ({ [`#${name}-day`]: '1', [`#${name}-month`]: month, [`#${name}-year`]: String(year) });
const link = (path) => ({ [`a[href*="/${path}"]`]: '' });
const button = { '.actions .button': '' };

/** Each page's heading, and what is typed into what. Enter then leaves the page from the last of them. */
const JOURNEY = [
  ['Is your organisation run for the community?', { '#nonprofit': SPACE }],
  ['Your tasks', link('costs')],
  ['What is the cost?', { '#item': 'A new roof for the hall', '#amount': '£6,200' }],
  ['Who will supply A new roof for the hall?', { '#supplier': 'Slate & Sons' }],
  ['What will it cost?', { '#add': '' }],
  ['What is the cost?', { '#item': 'Paint', '#amount': '84.5' }],
  ['What will it cost?', button],
  ['How much are you asking for?', { '#requested': '7000' }],
  ['How much are you asking for?', { '#requested': '6000' }],
  ['Your tasks', link('name')],
  ['What is your organisation called?', { '#organisation': 'Village Hall Trust' }],
  [
    'How can we reach you?',
    {
      '#email': 'hall@example.org',
      '#address-line1': '1 High Street',
      '#address-city': 'Exampleton',
      '#address-postcode': 'EX1 1EX',
      '#founded-month': 'May',
      '#founded-year': '1998',
    },
  ],
  ['Your tasks', link('aims')],
  ['What will you do?', { '#aims': 'Mend the roof before winter.', '#helps': SPACE }],
  ['When will it run?', { ...date('starts', '3'), ...date('ends', '9') }],
  ['Your tasks', link('accounts')],
  ['Upload your latest accounts', button],
  ['Your tasks', button],
  ['Check your answers', button],
];

const ACCOUNTS = { name: 'accounts.pdf', mimeType: 'application/pdf', buffer: Buffer.from('%PDF-1.7\n') };

async function tabTo(page, selector) {
  for (let tabs = 0; !(await page.evaluate((it) => document.activeElement.matches(it), selector)); tabs += 1) {
    assert.ok(tabs < 40, `Tab never reaches ${selector}`);
    await page.keyboard.press('Tab');
  }
}

for (const javaScriptEnabled of [true, false]) {
  browserTest(
    `the grant form can be filled in by keyboard at 360 px, with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`,
    async (t) => {
      const app = await startApp(t, { wizards: GRANT });
      const { page, complaints } = await openBrowser(t, { javaScriptEnabled, viewport: { width: 360, height: 740 } });
      await page.goto(app.url);
      for (const [title, typing] of JOURNEY) {
        assert.equal(await heading(page), title);
        // axe is a script, and the pages are the same without one.
        if (javaScriptEnabled) await assertAccessible(page);
        await page.setViewportSize({ width: 360, height: 740 });
        if (title.startsWith('Upload')) await page.locator('#accounts').setInputFiles(ACCOUNTS);
        for (const [selector, text] of Object.entries(typing)) {
          await tabTo(page, selector);
          await page.keyboard.type(text);
        }
        await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
      }
      assert.equal(await heading(page), 'We have your application');
      const { accounts, ...answers } = await app.answers();
      assert.deepEqual(answers, {
        nonprofit: true,
        organisation: 'Village Hall Trust',
        email: 'hall@example.org',
        address: { line1: '1 High Street', city: 'Exampleton', postcode: 'EX1 1EX' },
        founded: '1998-05',
        aims: 'Mend the roof before winter.',
        helps: ['Children'],
        starts: `${year}-03-01`,
        ends: `${year}-09-01`,
        costs: [
          { item: 'A new roof for the hall', amount: 6200, supplier: 'Slate & Sons' },
          { item: 'Paint', amount: 84.5 },
        ],
        total: 6284.5,
        requested: 6000,
      });
      assert.deepEqual([accounts.filename, complaints], ['accounts.pdf', []]);
    },
  );
}
