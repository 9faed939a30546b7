import type { Context } from 'koa';
import { LRUCache } from 'lru-cache';
import type { Locale } from '../../common/locale.ts';
import { matchLanguage } from '../../common/match-language.ts';
import type { Reader } from '../../fields/field.ts';
import { queryOf } from '../../http/address.ts';
import { cookiesNamed } from '../../http/cookies.ts';
import { localeCalled } from '../../wizard/languages.ts';
import type { Wizard } from '../../wizard/wizard.ts';

export const LANGUAGE_COOKIE = 'sequencelang';

/** The language that this request's address switches to. */
export function switchedLocale(ctx: Context, wizard: Wizard): Locale | undefined {
  return localeCalled(wizard, queryOf(ctx, 'lang'));
}

const MOST_WISHES = 30;

/** Few different headers ever arrive, and each takes a while to weigh. */
const preferences = new LRUCache<string, string>({ maxSize: 50_000, sizeCalculation: (_, key) => key.length });

function preferredLanguage(ctx: Context, { locales }: Wizard): string {
  const offered = locales.map(({ language }) => language);
  const key = `${offered} ${ctx.get('Accept-Language')}`;
  let language = preferences.get(key);
  if (language === undefined) {
    const wanted = ctx.acceptsLanguages().slice(0, MOST_WISHES);
    // Koa's own choice is left with `*`, and what `q=0` takes out of it.
    language = matchLanguage(wanted, offered) ?? (ctx.acceptsLanguages(offered) || '');
    preferences.set(key, language);
  }
  return language;
}

/** The switch, now or earlier; then the browser's preference; then the wizard's first language. */
export function chooseLocale(ctx: Context, wizard: Wizard): Locale {
  return (
    switchedLocale(ctx, wizard) ??
    localeCalled(wizard, cookiesNamed(ctx, LANGUAGE_COOKIE)[0]) ??
    localeCalled(wizard, preferredLanguage(ctx, wizard)) ??
    wizard.locales[0]
  );
}

const MOST_LANGUAGES = 6;

/** Someone who prefers other languages to the page's may well write numbers and months as those do. */
export function readerOf({ ctx, locale }: { ctx: Context; locale: Locale }): Reader {
  const primary = (tag: string): string | undefined => tag.toLowerCase().split('-')[0];
  const browserLanguages = (): string[] => {
    const tags = ctx.acceptsLanguages().slice(0, MOST_LANGUAGES);
    const own = tags.findIndex((tag) => primary(tag) === primary(locale.language));
    return (own < 0 ? tags : tags.slice(0, own + 1)).filter(isKnownLanguage);
  };
  return { browserLanguages, ...locale };
}

function isKnownLanguage(tag: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}
