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

const LAUNCH = { executablePath, args: ['--disable-gpu', '--disable-quic'] };
const shared = { browser: undefined, contexts: 0, idle: undefined };

/** A context in this process's one browser, which ends soon after its last context so that the process can. */
async function sharedContext(t, options) {
  clearTimeout(shared.idle);
  shared.contexts += 1;
  shared.browser ??= chromium.launch(LAUNCH);
  const end = async () => {
    const { browser } = shared;
    shared.browser = undefined;
    await (await browser).close();
  };
  t.after(() => {
    shared.contexts -= 1;
    if (shared.contexts === 0) shared.idle = setTimeout(end, 3000);
  });
  const context = await (await shared.browser).newContext(options);
  await context.newPage();
  return context;
}

/** By profile, the lasting cookies of a shared context that has been closed. */
const cookiesLeft = new Map();

function keepCookiesOnClose(context, profile) {
  const close = context.close.bind(context);
  context.close = async () => {
    context.close = close;
    const cookies = await context.cookies();
    cookiesLeft.set(
      profile,
      cookies.filter(({ expires }) => expires > 0),
    );
    await close();
  };
}

/**
 * One person's browser. `complaints` collects script errors and breaches of the security policy.
 * Given a `profile` folder, it is a Chromium of its own on that profile, which takes longer to start.
 */
export async function openBrowser(t, { profile: given, ...more } = {}) {
  const profile = given ?? folder();
  const options = { locale: 'en-GB', ...more };
  const context = given
    ? await chromium.launchPersistentContext(profile, { ...LAUNCH, ...options })
    : await sharedContext(t, options);
  if (given) await context.addCookies(cookiesLeft.get(profile) ?? []);
  else keepCookiesOnClose(context, profile);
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
