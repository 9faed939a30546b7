import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { folder } from './app.ts';

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  process.env.PATH.split(delimiter).map((path) => join(path, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);

/** A test that needs Chromium. Without one it skips, unless REQUIRE_BROWSER is set. */
export function browserTest(name, body) {
  const skip =
    !executablePath &&
    !process.env.REQUIRE_BROWSER &&
    'Chromium was not found. Put it on PATH, or set CHROMIUM to its path.';
  test(name, { skip }, (t) => {
    assert.ok(executablePath, 'REQUIRE_BROWSER is set, but Chromium was not found.');
    return body(t);
  });
}

/** A browser with a profile on disk. `complaints` collects script errors and breaches of the security policy. */
export async function openBrowser(t, { profile = folder(), ...options } = {}) {
  const args = ['--disable-gpu', '--disable-quic'];
  const context = await chromium.launchPersistentContext(profile, {
    executablePath,
    args,
    locale: 'en-GB',
    ...options,
  });
  t.after(() => context.close());
  const complaints = [];
  context.on('weberror', (error) => complaints.push(error.error().message));
  context.on('console', (message) => /Content Security Policy/.test(message.text()) && complaints.push(message.text()));
  return { context, profile, complaints, page: context.pages()[0] };
}

/** Presses a button or follows a link, and waits for the next page. */
export async function press(page, name) {
  const target = page.getByRole('button', { name, exact: true }).or(page.getByRole('link', { name, exact: true }));
  await Promise.all([page.waitForEvent('load'), target.click()]);
}

export const heading = (page) => page.locator('h1').innerText();

/** No WCAG 2.2 AA violation in light or dark, and nothing that scrolls sideways at 320 px. */
export async function assertAccessible(page) {
  const where = `${await heading(page)} (${page.url()})`;
  const runOnly = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
  await page.evaluate(axe.source);
  for (const [colorScheme, width] of [
    ['light', 1280],
    ['dark', 320],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const { violations } = await page.evaluate(`axe.run(${JSON.stringify({ runOnly })})`);
    assert.deepEqual(
      violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`),
      [],
      where,
    );
    assert.ok(
      (await page.evaluate('document.documentElement.scrollWidth')) <= width,
      `${where} scrolls sideways at ${width} px`,
    );
  }
}
