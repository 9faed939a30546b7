import type { Context } from 'koa';
import { LRUCache } from 'lru-cache';
import type { Locale } from '../common/locale.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { queryOf } from './address.ts';
import { cookiesNamed } from './http.ts';

export const LANGUAGE_COOKIE = 'sequencelang';

export function localeCalled(wizard: Wizard, language: string | null | undefined | false): Locale | undefined {
  return wizard.locales.find((locale) => locale.language === language);
}

/** The language that this request's address switches to. */
export function switchedLocale(ctx: Context, wizard: Wizard): Locale | undefined {
  return localeCalled(wizard, queryOf(ctx, 'lang'));
}

/** Few different headers ever arrive, and each takes a while to weigh. */
const preferences = new LRUCache<string, string>({ maxSize: 50_000, sizeCalculation: (_, key) => key.length });

function preferredLanguage(ctx: Context, { locales }: Wizard): string {
  const offered = locales.map(({ language }) => language);
  const key = `${offered} ${ctx.get('Accept-Language')}`;
  let language = preferences.get(key);
  if (language === undefined) {
    language = ctx.acceptsLanguages(offered) || '';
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
