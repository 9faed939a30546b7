import { type Readable, Stream } from 'node:stream';
import type { Context } from 'koa';
import type { Upload } from '../fields/value.ts';

const POLICY = [
  "default-src 'none'",
  "style-src 'self'",
  "script-src 'self'",
  "img-src 'self' data:",
  "font-src 'self'",
  "connect-src 'self'",
  "form-action 'self'",
  "frame-ancestors 'none'",
  "base-uri 'none'",
].join('; ');

/** Sends a page. An app that has set a Content-Security-Policy of its own keeps it. */
export function sendHtml(ctx: Context, status: number, html: string): void {
  if (!ctx.res.hasHeader('Content-Security-Policy')) ctx.set('Content-Security-Policy', POLICY);
  ctx.set('X-Content-Type-Options', 'nosniff');
  ctx.set('Content-Type', 'text/html; charset=utf-8');
  ctx.status = status;
  ctx.body = html;
}

export function sendRedirect(ctx: Context, location: string): void {
  ctx.status = ctx.method === 'POST' ? 303 : 302;
  ctx.set('Location', location);
  ctx.set('Content-Type', 'text/plain; charset=utf-8');
  ctx.body = '';
}

/** Sends something to be saved, in a way that no browser will run or show it. */
export function sendAttachment(
  ctx: Context,
  { filename, type }: Pick<Upload, 'filename' | 'type'>,
  content: Readable | Buffer | string,
): void {
  ctx.attachment(filename);
  ctx.set('Content-Type', /^[\w.+-]+\/[\w.+-]+(; charset=utf-8)?$/.test(type) ? type : 'application/octet-stream');
  ctx.set('Content-Security-Policy', "default-src 'none'; sandbox");
  ctx.set('X-Content-Type-Options', 'nosniff');
  // Koa 2 leaves the response open if its stream fails halfway.
  if (content instanceof Stream) content.once('error', () => ctx.headerSent && ctx.res.destroy());
  ctx.body = content;
}
