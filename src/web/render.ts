import { position } from '../wizard/navigation.ts';
import { redirect, sendHtml } from './http.ts';
import { attributes } from './views.ts';
import type { Visit } from './visit.ts';

export interface Notice {
  readonly text: string;
  readonly urgent?: boolean;
  readonly link?: Anchor;
}

export interface Anchor {
  readonly href: string;
  readonly text: string;
}

/** One line of an error summary. `href` leads to the input or the page at fault. */
export interface Complaint {
  readonly text: string;
  readonly href?: string;
}

/** What every template may get. */
export interface PageData {
  readonly title: string;
  readonly status?: number;
  readonly paragraphs?: readonly string[];
  readonly errors?: readonly Complaint[];
  readonly notices?: readonly Notice[];
  readonly progress?: { readonly number: number; readonly total: number };
  /** Whether the page is part of filling in the form, and so offers to start again. */
  readonly inFlow?: boolean;
  /** The page's own address, if that is not the request's. */
  readonly address?: string;
}

export const paragraphsOf = (text: string): string[] =>
  text
    .split(/\n\s*\n/)
    .map((paragraph) => paragraph.trim())
    .filter(Boolean);

export function render<Data extends PageData>(visit: Visit, template: string, data: Data): void {
  const { ctx, site, wizard, locale } = visit;
  const { views } = site;
  const html = views.render(template, {
    paragraphs: [],
    errors: [],
    ...data,
    notices: [...(data.notices ?? []), ...standingNotices(visit, data)],
    wizard: { name: wizard.name, title: locale.text(wizard.title) },
    language: locale.language,
    dir: locale.dir,
    languages: languagesFor(visit, data),
    links: data.inFlow ? footerLinks(visit) : [],
    csrf: visit.csrf,
    t: locale.say,
    attributes,
    asset: views.assetsUnder(visit.base),
  });
  sendHtml(ctx, data.status ?? 200, html);
}

/** A page that only tells something, and perhaps asks for a confirmation. */
export interface Message extends PageData {
  /** What was typed and could not be saved. */
  readonly unsaved?: readonly { label: string; text: string }[];
  readonly confirm?: {
    action: string;
    text: string;
    danger?: boolean;
    csrf?: string;
    hidden?: readonly (readonly [string, string])[];
  };
  readonly link?: Anchor;
}

export function renderMessage(visit: Visit, message: Message): void {
  render(visit, 'message', message);
}

/** Sends the visitor to where they belong. */
export function steer(visit: Visit): void {
  const { ctx, draft, wizard } = visit;
  redirect(ctx, draft.status === 'completed' ? visit.href('done') : visit.hrefTo(position(wizard, visit.route)));
}

function standingNotices(visit: Visit, { inFlow }: PageData): Notice[] {
  const { ctx, draft, locale } = visit;
  if (!inFlow || visit.standing !== 'stored') return [];
  if (draft.playback) return [{ text: locale.say('notice.playback') }];
  if (ctx.method === 'POST' || !visit.isPaused || draft.status === 'completed') return [];
  return [{ text: locale.say('notice.resumed', { date: locale.date(draft.updated) }), link: detachLink(visit) }];
}

/** An account's draft is left by signing out. */
export function detachLink(visit: Visit): Anchor | undefined {
  return visit.draft.user === undefined
    ? { href: visit.href('_/detach'), text: visit.locale.say('detach.link') }
    : undefined;
}

function footerLinks(visit: Visit): Anchor[] {
  const link = (path: string, key: string): Anchor => ({ href: visit.href(path), text: visit.locale.say(key) });
  if (visit.standing !== 'stored') return [];
  return [link('_/restart', 'restart.link'), ...(visit.others.length > 0 ? [link('_/choose', 'choose.link')] : [])];
}

function languagesFor({ ctx, wizard, locale }: Visit, { address }: PageData): object[] {
  // Whoever asked for a language that is not on offer needs a way back.
  const listed = wizard.locales.includes(locale) ? wizard.locales : [...wizard.locales, locale];
  if (listed.length < 2) return [];
  const [path, query] = address ? address.split('?') : ['', ctx.querystring];
  return listed.map(({ language, name }) => {
    const params = new URLSearchParams(query);
    params.set('lang', language);
    return { language, name, href: `${path}?${params}`, current: language === locale.language };
  });
}
