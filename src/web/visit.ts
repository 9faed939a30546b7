import { randomUUID } from 'node:crypto';
import type { Context } from 'koa';
import type { Locale } from '../common/locale.ts';
import { type Draft, newDraft } from '../draft/draft.ts';
import { applyRenames } from '../draft/rename.ts';
import { type Route, type Stop, walk } from '../wizard/route.ts';
import type { Wizard } from '../wizard/wizard.ts';
import type { Voice } from '../wizard/wording.ts';
import { chooseLocale, switchedLocale } from './language.ts';
import type { Site } from './site.ts';
import { TICKET, writeTicket } from './ticket.ts';

/**
 * How a visitor's draft stands. `new` has no file yet; `gone` had one; `unknown` is while the store cannot be read.
 * For all but `stored`, the visit's draft is an empty one with the right id.
 */
export type Standing = 'new' | 'stored' | 'gone' | 'damaged' | 'unknown';

export type Query = Readonly<Record<string, string | undefined>>;

/** One request to one wizard: who is asking, and where they stand. */
export class Visit {
  readonly ctx: Context;
  readonly site: Site;
  readonly wizard: Wizard;
  /** The wizard's public path. */
  readonly base: string;
  locale: Locale;
  /** The inputs of a POST. */
  form = new URLSearchParams();
  user: string | undefined;
  /** The account's other open drafts. */
  others: readonly Draft[] = [];
  #standing: Standing = 'new';
  #draft: Draft | undefined;
  #route: Route | undefined;
  #ticket: string | undefined;

  constructor(ctx: Context, site: Site, wizard: Wizard, root: string) {
    this.ctx = ctx;
    this.site = site;
    this.wizard = wizard;
    this.base = `${root}/${wizard.name}`;
    this.locale = chooseLocale(ctx, wizard);
  }

  get standing(): Standing {
    return this.#standing;
  }

  get draft(): Draft {
    this.#draft ??= this.#empty(randomUUID());
    return this.#draft;
  }

  get route(): Route {
    this.#route ??= walk(this.wizard, this.draft);
    return this.#route;
  }

  /** Makes a draft the visitor's own from here on, in links and in the cookie. */
  attach(draft: Draft, standing: Standing = 'stored', route?: Route): void {
    if (draft.id !== this.#draft?.id || standing !== this.#standing) this.#ticket = undefined;
    this.#draft = applyRenames(draft, this.wizard);
    this.#standing = standing;
    this.#route = route;
  }

  attachEmpty(standing: Standing = 'new', id: string = randomUUID()): void {
    this.attach(this.#empty(id), standing);
  }

  #empty(id: string): Draft {
    return newDraft({ wizard: this.wizard.name, id }, new Date());
  }

  get ticket(): string {
    this.#ticket ??= writeTicket(this.site, this.wizard.name, { id: this.draft.id, saved: this.#standing !== 'new' });
    return this.#ticket;
  }

  /** An address carries no id before the first save, so that passing on the link to an empty form shares nothing. */
  get isTracked(): boolean {
    return this.site.tracking !== 'url' || this.#standing !== 'new';
  }

  /** What a CSRF token may be tied to: the draft, which it then lasts as long as, or before any is tracked, the user. */
  get csrfScopes(): string[][] {
    const owners = [this.isTracked && this.draft.id, this.site.tracking === 'url' && `user ${this.user}`];
    return owners.filter((owner) => owner !== false).map((owner) => ['csrf', this.wizard.name, owner]);
  }

  get csrf(): string {
    return this.site.keyring.sign(...(this.csrfScopes[0] as string[]));
  }

  /** Whether the draft has been left alone for so long that someone else may be at this browser. */
  get isPaused(): boolean {
    return Date.now() - Date.parse(this.draft.updated) > this.site.welcomeBackAfter;
  }

  /** Without an account, whoever next uses the browser could read a submission, so its answers show only for a while. */
  get hidesAnswers(): boolean {
    const { status, completed, updated, user, playback } = this.draft;
    if (status !== 'completed' || user !== undefined || playback) return false;
    return Date.now() - Date.parse(completed ?? updated) > this.site.receiptLife;
  }

  voice(answers = this.route.answers): Voice {
    return { wizard: this.wizard, locale: this.locale, answers, isolates: true };
  }

  /** The address of a page of this wizard, with whatever must travel in it. */
  href(path = '', query: Query = {}): string {
    const { ctx, site, wizard } = this;
    // Until the first save, `prefill` is asked on every request and may be reading the query.
    const carried = wizard.prefill && this.#standing === 'new' ? ctx.querystring : '';
    const inUrl = site.tracking === 'url';
    const address = path ? `${this.base}/${path}` : this.base;
    if (!carried && !inUrl && !Object.values(query).some(Boolean)) return address;

    const params = new URLSearchParams(carried);
    const all = {
      entry: undefined,
      from: undefined,
      errors: undefined,
      remove: undefined,
      [TICKET]: inUrl && this.isTracked ? this.ticket : undefined,
      lang: inUrl ? switchedLocale(ctx, wizard)?.language : undefined,
      ...query,
    };
    for (const [name, value] of Object.entries(all)) {
      if (value === undefined) params.delete(name);
      else params.set(name, value);
    }
    return params.size > 0 ? `${address}?${params}` : address;
  }

  /** Where a step's form posts. It names even an unsaved draft, so that five clicks reach one draft and not five. */
  action(path: string, query: Query): string {
    return this.href(path, this.isTracked ? query : { ...query, [TICKET]: this.ticket });
  }

  /** The address of a stop; without one, of the review page. */
  hrefTo(stop: Stop | undefined, query?: Query): string {
    return stop ? this.href(stop.step.id, query) : this.href('review');
  }
}
