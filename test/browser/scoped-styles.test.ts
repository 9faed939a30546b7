import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineWizard } from '../../src/index.ts';
import { folder, startApp } from '../support/app.ts';
import { browserTest, openBrowser, press } from '../support/browser.ts';

const wizard = defineWizard({
  name: 'form',
  title: 'Form',
  markdown: true,
  look: { accent: '#5b2a86' },
  steps: [
    {
      id: 'all',
      title: 'All',
      text: '- A [link](/)',
      fields: {
        name: { type: 'text', label: 'Name', hint: 'In full' },
        born: { type: 'date', label: 'Born' },
        size: { type: 'radio', label: 'Size', options: ['S', 'M'] },
        cost: { type: 'money', currency: 'GBP', label: 'Cost' },
      },
    },
  ],
});

/** The app's part of the page has the tags and classes that the built-in styles know. */
const LAYOUT = `<!doctype html>
  <% const sheets = { none: [], whole: [it.asset('sequencer.css'), ...it.stylesheets], scoped: it.scopedStylesheets } %>
  <% for (const href of sheets[it.locals.styles]) { %><link rel="stylesheet" href="<%= href %>"><% } %>
  <div id="site"><h1>Site</h1><p class="card prose"><a class="button" href="/">Home</a> <label>Find <input></label></p></div>
  <main class="<%= it.locals.classes %>"><%~ it.body %></main>`;

/** Every computed property of each element, as one text, but for lengths that follow from the page's layout. */
const stylesOf = (page, selector) =>
  page.$$eval(selector, (elements) =>
    elements.map((element) => {
      const laidOut = /^(width|height|top|right|bottom|left|inline-size|block-size)$|^inset|-origin$|^grid-template/;
      const style = getComputedStyle(element);
      const names = [...style, '--accent'].filter((name) => !laidOut.test(name)).sort();
      return names.map((name) => `${name}: ${style.getPropertyValue(name)}`).join('\n');
    }),
  );

browserTest('the scoped styles draw a form as the whole ones do, and leave the page around it alone', async (t) => {
  const views = folder();
  writeFileSync(join(views, 'layout.eta'), LAYOUT);
  let locals = {};
  const app = await startApp(t, { wizards: wizard, views, locals: () => locals });
  const { page } = await openBrowser(t);
  const drawn = async (styles, colorScheme, classes = 'sequencer') => {
    locals = { styles, classes };
    await page.emulateMedia({ colorScheme });
    await page.goto(app.url);
    await press(page, 'Continue');
    await page.mouse.move(0, 0);
    return { site: await stylesOf(page, 'html, body, #site *'), form: await stylesOf(page, 'main *') };
  };

  for (const scheme of ['light', 'dark']) {
    const [none, whole, scoped] = [
      await drawn('none', scheme),
      await drawn('whole', scheme),
      await drawn('scoped', scheme),
    ];
    assert.notDeepEqual(whole.site, none.site);
    assert.deepEqual(scoped.site, none.site);
    assert.deepEqual(scoped.form, whole.form);
  }
  const light = await drawn('scoped', 'dark', 'sequencer sequencer-light');
  const coloursOf = ({ form }) => form.map((style) => style.match(/^(background-)?color: .*/gm));
  assert.deepEqual(coloursOf(light), coloursOf(await drawn('scoped', 'light')));

  const unscoped = await page.evaluate(() =>
    [...document.styleSheets]
      .flatMap((sheet) => [...sheet.cssRules])
      .flatMap((rule) => (rule instanceof CSSMediaRule ? [...rule.cssRules] : rule))
      .filter((rule) => !rule.selectorText?.startsWith(':where(.sequencer') || rule.cssRules.length > 0)
      .map((rule) => rule.cssText),
  );
  assert.deepEqual(unscoped, []);
});
