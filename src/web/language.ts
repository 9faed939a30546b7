import type { Context } from 'koa';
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

/** The switch, now or earlier; then the browser's preference; then the wizard's first language. */
export function chooseLocale(ctx: Context, wizard: Wizard): Locale {
  return (
    switchedLocale(ctx, wizard) ??
    localeCalled(wizard, cookiesNamed(ctx, LANGUAGE_COOKIE)[0]) ??
    localeCalled(wizard, ctx.acceptsLanguages(wizard.locales.map(({ language }) => language))) ??
    wizard.locales[0]
  );
}
