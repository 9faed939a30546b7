import assert from 'node:assert/strict';
import { PRINTABLE_POLICY, printablePage } from '../../src/admin/printable.ts';
import { idOf, listen } from '../support/app.ts';
import { assertAccessible, browserTest, openBrowser } from '../support/browser.ts';
import { peopleWizard, startPeople, visitAsZoe } from '../support/people.ts';

browserTest('the printable page is styled under its policy, loads nothing, and shows typing as text', async (t) => {
  const app = await startPeople(t);
  const visitor = await visitAsZoe(app);
  const name = `</style><img src=x><script>alert(1)</script> &amp;\n${'x'.repeat(200)}`;
  await visitor.open('who');
  await visitor.fill({ name });
  const html = printablePage(await app.drafts.get(idOf(visitor)), peopleWizard());
  const { origin } = await listen(t, (_, response) =>
    response.writeHead(200, { 'Content-Type': 'text/html', 'Content-Security-Policy': PRINTABLE_POLICY }).end(html),
  );
  const { page, complaints } = await openBrowser(t);
  await page.goto(origin);

  const shown = await page.locator('main').innerText();
  assert.ok(shown.includes(name));
  assert.match(shown, /Your children – Child 2\s+Name\s+Cy.*Files\s+scan\.pdf\s+16 B/s);
  assert.doesNotMatch(html, /PIN-4711/);
  assert.equal(await page.locator('a, button, input, form, img, script, link').count(), 0);
  assert.equal(await page.evaluate('getComputedStyle(document.querySelector("dl > div")).display'), 'grid');
  assert.deepEqual(complaints, []);
  await assertAccessible(page);
});
