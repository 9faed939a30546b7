import { createHash, randomUUID, timingSafeEqual } from 'node:crypto';
import type { Context } from 'koa';
import { clientOf } from '../access/clients.ts';
import { RateLimit } from '../access/rate-limit.ts';
import { isGuid } from '../common/guid.ts';
import { isSecure } from '../http/address.ts';
import { cookiesNamed, setCookie } from '../http/cookies.ts';
import type { HttpServices } from '../http/services.ts';
import { changeRecord, loadRecord } from '../store/repository.ts';
import type { ConsoleSettings } from './options.ts';

const COOKIE = 'sequenceradmin';
const SIGN_IN_LASTS = 8 * 3_600_000;
const ATTEMPTS = 5;
export const ATTEMPT_MINUTES = 5;

/** Digests are of one length, so they can be compared in constant time. */
const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** The `admin` record: when each sign-in expires. It is in the store so that signing out holds for a whole farm. */
interface SignIns {
  readonly expiries: Readonly<Record<string, string>>;
}

/** Who may use the console. A browser is known by a random id in a cookie, which its CSRF token is tied to. */
export class Access {
  readonly #services: HttpServices;
  readonly #settings: ConsoleSettings;
  readonly #attempts: RateLimit;

  constructor(services: HttpServices, settings: ConsoleSettings) {
    this.#services = services;
    this.#settings = settings;
    this.#attempts = new RateLimit(services, {
      name: 'sign-in attempts',
      most: ATTEMPTS,
      window: ATTEMPT_MINUTES * 60_000,
    });
  }

  get usesPassword(): boolean {
    return !this.#settings.authorize;
  }

  /** Another site's POST comes without the cookie, and must not replace it. */
  browserOf(ctx: Context, path: string): string {
    return (
      cookiesNamed(ctx, COOKIE).find(isGuid) ?? (ctx.method === 'POST' ? randomUUID() : this.#newBrowser(ctx, path))
    );
  }

  csrfFor(browser: string): string {
    return this.#services.keyring.sign('console csrf', browser);
  }

  isCsrfFor(browser: string, token: string | null): boolean {
    return this.#services.keyring.verify(token ?? '', 'console csrf', browser);
  }

  /** The admin's name for the audit log; nothing if they may not come in. */
  async adminOf(ctx: Context, browser: string): Promise<string | undefined> {
    const { authorize } = this.#settings;
    const verdict = authorize ? await authorize(ctx) : await this.#isSignedIn(browser);
    if (!verdict) return undefined;
    return typeof verdict === 'string' ? verdict : `console (${ctx.ip})`;
  }

  async signIn(ctx: Context, path: string, password: string): Promise<'in' | 'wrong' | 'throttled'> {
    const client = clientOf(ctx.ip);
    // Counted before the password is looked at, so that guesses sent side by side cannot all be the first.
    if (!(await this.#attempts.take(client))) return 'throttled';
    const expected = this.#settings.password?.trim();
    if (!expected || !timingSafeEqual(digestOf(password), digestOf(expected))) return 'wrong';
    await this.#attempts.forget(client);
    // A new id, so that one which was planted or seen before the sign-in is worth nothing.
    await this.#setExpiry(this.#newBrowser(ctx, path), Date.now() + SIGN_IN_LASTS);
    return 'in';
  }

  signOut(browser: string): Promise<void> {
    return this.#setExpiry(browser, 0);
  }

  #newBrowser(ctx: Context, path: string): string {
    const browser = randomUUID();
    setCookie(ctx, COOKIE, browser, { path, secure: isSecure(ctx, this.#services) });
    return browser;
  }

  /** The record alone lets nobody in, and a new password signs everybody out. */
  #nameOf(browser: string): string {
    return this.#services.keyring.sign('sign-in', browser, this.#settings.password ?? '');
  }

  async #isSignedIn(browser: string): Promise<boolean> {
    const record = await loadRecord<SignIns>(this.#services.store, 'admin');
    return Date.parse(record?.expiries[this.#nameOf(browser)] ?? '') > Date.now();
  }

  async #setExpiry(browser: string, expiry: number): Promise<void> {
    await changeRecord<SignIns>(this.#services.store, 'admin', (record) => {
      const all = Object.entries({ ...record?.expiries, [this.#nameOf(browser)]: new Date(expiry).toISOString() });
      return { expiries: Object.fromEntries(all.filter(([, expires]) => Date.parse(expires) > Date.now())) };
    });
  }
}
