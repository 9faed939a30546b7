import type { Context } from 'koa';
import type { HttpServices } from './services.ts';

/**
 * The path under which the public reaches the sequencer, such as `/forms`, or `''`. `pattern` is the route that the
 * request matched: whatever stands before it in the original address is a prefix, whoever has added it.
 */
export function rootOf(ctx: Context, services: HttpServices, pattern: string): string {
  const publicPath = services.publicUrl?.pathname.replace(/\/$/, '');
  if (publicPath) return publicPath;
  if (ctx.get('X-Forwarded-Prefix'))
    services.warnOnce('A proxy adds a prefix to addresses. Set "publicUrl" (--public-url) to the full public address.');
  const [original = ''] = ctx.originalUrl.replace(/^https?:\/\/[^/]*/, '').split('?');
  const segments = (original.endsWith(ctx.path) ? original : ctx.path).split('/').filter(Boolean);
  const prefix = segments.slice(0, Math.max(0, segments.length - pattern.split('/').filter(Boolean).length));
  return prefix.map((segment) => `/${segment.replace(/[^\w.~%@:+=,-]/g, encodeURIComponent)}`).join('');
}

export function isSecure(ctx: Context, services: HttpServices): boolean {
  if (services.publicUrl) return services.publicUrl.protocol === 'https:';
  if (!ctx.secure && ctx.get('X-Forwarded-Proto').startsWith('https')) {
    services.warnOnce(
      'A proxy ends TLS, but cookies are not marked Secure. Set "publicUrl" (--public-url) or app.proxy (--proxy).',
    );
  }
  return ctx.secure;
}

export function originOf(ctx: Context, services: HttpServices): string {
  return services.publicUrl?.origin ?? `${ctx.protocol}://${ctx.host}`;
}

/** Whether the browser says that another site made this request. */
export function isForeign(ctx: Context, services: HttpServices): boolean {
  const relation = ctx.get('Sec-Fetch-Site');
  if (relation) return relation !== 'same-origin' && relation !== 'none';
  const origin = ctx.get('Origin');
  return URL.canParse(origin) && ![ctx.host, services.publicUrl?.host].includes(new URL(origin).host);
}

/** Whether a browser is going to show the answer as a page. Over plain HTTP, browsers send only the second header. */
export function isBrowserPage(ctx: Context): boolean {
  return ctx.get('Sec-Fetch-Mode') === 'navigate' || ctx.get('Upgrade-Insecure-Requests') === '1';
}

export function queryOf(ctx: Context, name: string): string | undefined {
  const value = ctx.url.includes('?') ? ctx.query[name] : undefined;
  return Array.isArray(value) ? value[0] : value;
}
