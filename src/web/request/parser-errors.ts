// Explains what an app's own body parser has refused.

import type { Context } from 'koa';
import { PARSER_ADVICE } from '../../http/body-parsers.ts';
import { placeAt } from '../../wizard/place.ts';
import type { WebServices } from '../services.ts';
import { chooseLocale } from './language.ts';

const watchedApps = new WeakMap<WebServices, WeakSet<Context['app']>>();

/**
 * A parser that refuses a step's POST throws before the sequencer runs, so only the app's `error` event tells of it.
 * Koa answers with the error's status and message once the listeners have seen it.
 */
export function explainParserErrors({ app }: Context, services: WebServices): void {
  const watched = watchedApps.get(services) ?? new WeakSet();
  if (watched.has(app)) return;
  watchedApps.set(services, watched.add(app));
  app.on('error', (error: unknown, ctx?: Context) => {
    const [name = '', id] = ctx?.path.split('/').filter(Boolean).slice(-2) ?? [];
    const wizard = services.wizards.get(name);
    const refusal = parserRefusalIn(error);
    if (!ctx || !refusal || !wizard || !placeAt(wizard, id ?? '')) return;
    services.logger.error(
      `${name}/${id}: a body parser in front refused the page (${refusal.cause}). ${PARSER_ADVICE}`,
    );
    const message = chooseLocale(ctx, wizard).say(refusal.key);
    Object.assign(error as Error, { status: refusal.status, expose: true, message });
  });
}

/** The code with which formidable, inside `koa-body`, refuses a file of no bytes. */
const EMPTY_FILE = 1010;

function parserRefusalIn(error: unknown): { cause: string; status: number; key: string } | undefined {
  const { name, message, code, httpCode, type } = Object(error);
  const isFormidable = typeof httpCode === 'number' && typeof code === 'number';
  if (isFormidable && code === EMPTY_FILE) {
    const cause = 'koa-body takes a file input that is left empty only with allowEmptyFiles: true and minFileSize: 0';
    return { cause, status: 400, key: 'refused.emptyFile' };
  }
  const tooLarge = type === 'entity.too.large' || httpCode === 413 || code === 'LIMIT_FILE_SIZE';
  if (tooLarge) return { cause: message, status: 413, key: 'refused.large' };
  if (name === 'MulterError') return { cause: `multer: ${code}`, status: 400, key: 'refused.upload' };
  return undefined;
}
