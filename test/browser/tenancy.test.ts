import assert from 'node:assert/strict';
import { defineWizard } from '../../src/index.ts';
import { startApp, TENANCY } from '../support/app.ts';
import { browserTest, heading, openBrowser, press } from '../support/browser.ts';

const PAYSLIP = { name: 'payslip.pdf', mimeType: 'application/pdf', buffer: Buffer.from('%PDF-1.7\n') };

for (const javaScriptEnabled of [true, false]) {
  browserTest(`both branches can be finished with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`, async (t) => {
    const app = await startApp(t, { wizards: TENANCY });
    const { page, complaints } = await openBrowser(t, { javaScriptEnabled });
    const step = async (answers) => {
      for (const [label, answer] of Object.entries(answers)) {
        const input = page.getByLabel(label, { exact: label.length < 6 });
        await (answer === true ? input.check() : answer.buffer ? input.setInputFiles(answer) : input.fill(answer));
      }
      await press(page, 'Continue');
    };
    const finish = async () => {
      await step({ 'What I have entered is true': true });
      await press(page, 'Submit');
      assert.equal(await heading(page), 'Your form has been sent');
      return app.answers();
    };

    await page.goto(app.url);
    await step({ 'Full name': 'Ada Example', Age: '17' });
    assert.equal(await heading(page), 'You must be 18 or over to apply');
    await press(page, 'Back');
    await step({ Age: '20' });
    assert.equal(await page.getByLabel('Which other pet?').isVisible(), !javaScriptEnabled);
    await step({ Yes: true, Other: true, 'Which other pet?': 'Newt' });
    await step({ 'Full name': 'Bo', Day: '4', Month: 'March', Year: '2019' });
    await step({});
    await step({ 'Monthly income': '1,234.50', 'Latest payslip': PAYSLIP });
    await step({ "Guarantor's email address": 'g@example.com' });
    const { payslip, other_pet, occupants, income } = await finish();
    assert.deepEqual(
      [payslip.filename, other_pet, occupants, income],
      ['payslip.pdf', 'Newt', [{ name: 'Bo', born: '2019-03-04' }], 1234.5],
    );

    await press(page, 'Start again');
    await press(page, 'Start a new form');
    await step({ 'Full name': 'Cy Example', Age: '40' });
    await step({ No: true });
    await step({ 'Monthly income': '3000' });
    assert.deepEqual(await finish(), {
      fullname: 'Cy Example',
      age: 40,
      shares: 'no',
      pets: [],
      income: 3000,
      truthful: true,
    });
    assert.deepEqual(complaints, []);
  });
}

browserTest('the form can be finished by keyboard alone, and Enter goes forward', async (t) => {
  const app = await startApp(t, { wizards: TENANCY });
  const { page } = await openBrowser(t);
  const { keyboard } = page;
  const tabTo = async (selector, text) => {
    for (let tabs = 0; !(await page.evaluate((it) => document.activeElement.matches(it), selector)); tabs += 1) {
      assert.ok(tabs < 40, `Tab never reaches ${selector}`);
      await keyboard.press('Tab');
    }
    if (text) await keyboard.type(text);
  };
  const screens = [
    { '#fullname': 'Ada Example', '#age': '30' },
    { '[name=shares]': ' ', '[value=Other]': ' ', '#other_pet': 'Newt' },
    { '#name': 'Bo', '#born-day': '4', '#born-month': '3', '#born-year': '2019' },
    { '.actions button': '' },
    { '#income': '3000' },
    { '#truthful': ' ', '.actions button': '' },
    { '.actions button': '' },
  ];
  await page.goto(app.url);
  for (const screen of screens) {
    for (const [selector, text] of Object.entries(screen)) await tabTo(selector, text);
    await Promise.all([page.waitForEvent('load'), keyboard.press('Enter')]);
  }
  assert.equal(await heading(page), 'Your form has been sent');
});

browserTest('a field whose condition only the server can decide is revealed too', async (t) => {
  const fields = {
    age: { type: 'number', label: 'Age' },
    school: { type: 'text', label: 'School', when: ({ age }) => age < 18 },
  };
  const wizard = defineWizard({ name: 'form', title: 'Form', steps: [{ id: 'a', title: 'A', fields }] });
  const { page } = await openBrowser(t);
  await page.goto((await startApp(t, { wizards: [wizard] })).url);
  assert.equal(await page.getByLabel('School').isVisible(), false);
  await page.locator('#age').fill('12');
  await page.getByLabel('School').waitFor();
  await page.locator('#age').fill('40');
  await page.getByLabel('School').waitFor({ state: 'hidden' });
});
