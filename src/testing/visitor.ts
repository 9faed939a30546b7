import type { HTMLElement } from 'node-html-parser';
import type { Drafts } from '../admin/drafts.ts';
import { suggest } from '../common/suggest.ts';
import { entriesFor, type Filling } from './filling.ts';
import { entriesOf, type Page, parseHtml, toPage, wordsOf } from './page.ts';

const MOST_REDIRECTS = 10;

/**
 * A person at a browser without JavaScript, for tests: it keeps cookies, follows redirects and fills in forms.
 *
 * @example
 * const visitor = new Visitor('http://127.0.0.1:3000/signup');
 * await visitor.open();
 * const page = await visitor.fill({ lastname: 'Example' });
 * assert.equal(page.title, 'Your age');
 */
export class Visitor {
  /** Sent with every request, such as `Accept-Language` or your app's sign-in. */
  readonly headers: Record<string, string>;
  readonly #base: string;
  /** The query of the wizard's address, which goes with every page that is opened by name. */
  readonly #query: string;
  /** Values by path and name. */
  #cookies = new Map<string, string>();
  #current: { page: Page; document: HTMLElement } | undefined;

  /** `url` is the wizard's address. */
  constructor(url: string, { headers = {} }: { headers?: Readonly<Record<string, string>> } = {}) {
    const { origin, pathname, search } = new URL(url);
    this.#base = origin + pathname.replace(/\/$/, '');
    this.#query = search;
    this.headers = { ...headers };
  }

  get page(): Page {
    return this.#opened().page;
  }

  /** Opens the form, a page of it such as `'review'`, or any absolute path or address. */
  async open(path = ''): Promise<Page> {
    return this.#follow(this.#resolve(path), {});
  }

  /** Fills in the page's form and presses a button: the one with this text, or else the one that goes on. */
  async fill(filling: Filling = {}, button?: string): Promise<Page> {
    const { page, document } = this.#opened();
    const pressed =
      button === undefined
        ? (document.querySelector('form button:not([name])') ?? document.querySelector('form button'))
        : this.#named(button, 'form button');
    const form = pressed?.closest('form');
    if (!pressed || !form) throw new Error(`There is no form on "${page.title}" (${page.status} ${page.path}).`);

    const given = Object.entries(filling).map(([name, answer]) => entriesFor(form, name, answer));
    const replaced = new Set(given.flatMap(({ names }) => names));
    const name = pressed.getAttribute('name');
    const entries: [string, string | File][] = [
      ...entriesOf(form).filter(([input]) => !replaced.has(input)),
      ...given.flatMap((answer) => answer.entries),
      ...(name ? [[name, pressed.getAttribute('value') ?? ''] as [string, string]] : []),
    ];
    const action = new URL(form.getAttribute('action') ?? '', page.url);
    const data = form.getAttribute('enctype') === 'multipart/form-data' ? new FormData() : new URLSearchParams();
    for (const [input, value] of entries) data.append(input, value as string);
    if (form.getAttribute('method')?.toLowerCase() === 'post')
      return this.#follow(action.href, { method: 'POST', body: data });
    action.search = String(data);
    return this.#follow(action.href, {});
  }

  /** Follows the link or presses the button with this text. */
  async click(text: string): Promise<Page> {
    const href = this.#named(text, 'a[href], form button').getAttribute('href');
    return href === undefined ? this.fill({}, text) : this.#follow(new URL(href, this.page.url).href, {});
  }

  /** Opens a playback copy of a recorded draft, exactly where its person was. */
  async startFrom({ drafts }: { drafts: Drafts }, recording: Uint8Array | AsyncIterable<Uint8Array>): Promise<Page> {
    const wizard = this.#base.replace(/^.*\//, '');
    const { path } = await drafts.link((await drafts.import(recording, { wizard })).id);
    await this.open(path.slice(`/${wizard}/`.length));
    return this.fill();
  }

  /** Another tab of the same browser, showing the same page. */
  newTab(): Visitor {
    const tab = new Visitor(this.#base + this.#query, this);
    tab.#cookies = this.#cookies;
    tab.#current = this.#current;
    return tab;
  }

  /** One request with this browser's cookies. It follows no redirect and leaves the page as it is. */
  async fetch(path: string, init: RequestInit = {}): Promise<Response> {
    const url = new URL(this.#resolve(path));
    const cookie = [...this.#cookies]
      .filter(([slot]) => `${url.pathname}/`.startsWith(slot.slice(0, slot.indexOf(' ')).replace(/\/?$/, '/')))
      .map(([, pair]) => pair)
      .join('; ');
    const headers = new Headers(this.headers);
    if (cookie) headers.set('Cookie', [headers.get('Cookie'), cookie].filter(Boolean).join('; '));
    for (const [name, value] of new Headers(init.headers)) headers.set(name, value);
    const response = await fetch(url, { ...init, headers, redirect: 'manual' });
    for (const line of response.headers.getSetCookie()) {
      const [pair = ''] = line.split(';');
      const slot = `${/;\s*path=([^;]*)/i.exec(line)?.[1] ?? '/'} ${pair.split('=')[0]}`;
      if (pair.endsWith('=') || /;\s*max-age=0/i.test(line)) this.#cookies.delete(slot);
      else this.#cookies.set(slot, pair);
    }
    return response;
  }

  #resolve(path: string): string {
    const url = new URL(path === '' || path.startsWith('?') ? this.#base + path : path, `${this.#base}/`);
    const byName = !path.startsWith('/') && !URL.canParse(path);
    if (byName && !url.search) url.search = this.#query;
    return url.href;
  }

  async #follow(url: string, init: RequestInit, redirects = 0): Promise<Page> {
    if (redirects > MOST_REDIRECTS) throw new Error(`${url} redirects in a loop.`);
    const response = await this.fetch(url, init);
    const [html, location] = [await response.text(), response.headers.get('Location')];
    if (location) return this.#follow(new URL(location, url).href, {}, redirects + 1);
    const document = parseHtml(html);
    this.#current = { page: toPage(url, response, html, document), document };
    return this.#current.page;
  }

  #opened(): { page: Page; document: HTMLElement } {
    if (!this.#current) throw new Error('No page is open. Call open() first.');
    return this.#current;
  }

  #named(text: string, selector: string): HTMLElement {
    const { page, document } = this.#opened();
    const all = document.querySelectorAll(selector);
    const found =
      all.find((element) => wordsOf(element) === text) ?? all.find((element) => wordsOf(element).startsWith(text));
    if (!found)
      throw new Error(`Nothing on "${page.title}" says "${text}".${suggest(text, all.map(wordsOf).filter(Boolean))}`);
    return found;
  }
}
