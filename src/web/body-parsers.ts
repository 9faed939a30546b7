// Living behind an app's own body parser: taking over what it has read, and explaining what it has refused.

import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import type { Context } from 'koa';
import { SequencerError } from '../common/errors.ts';
import { isRecord } from '../common/mistakes.ts';
import { chooseLocale } from './language.ts';
import type { Site } from './site.ts';

const ADVICE = 'Put the sequencer before the body parser: it reads its own requests.';

/** What `@koa/bodyparser`, `koa-body` and `@koa/multer` leave on a request. */
interface Parsed {
  readonly rawBody?: unknown;
  readonly body?: unknown;
  readonly file?: unknown;
  readonly files?: unknown;
}

export function parsedInputs(ctx: Context, urlEncoded: boolean): Iterable<[name: string, value: string]> {
  const { rawBody, body } = ctx.request as Parsed;
  if (urlEncoded && typeof rawBody === 'string') return new URLSearchParams(rawBody);
  // Some parsers turn a long list into an object with numbered keys.
  const itemsOf = (value: unknown): unknown[] =>
    isRecord(value) && '0' in value ? Object.values(value) : [value].flat();
  return Object.entries(isRecord(body) ? body : {}).flatMap(([name, value]) =>
    itemsOf(value)
      .filter((item) => typeof item !== 'object')
      .map((item): [string, string] => [name, String(item)]),
  );
}

export function parsedFiles(ctx: Context): { input: string; filename: string; content: AsyncIterable<Buffer> }[] {
  const { file, files } = ctx.request as Parsed;
  // The files are by input name, or in a list in which each names its own input.
  const groups = [...Object.entries(Object(files)), ['', file] as const];
  return groups.flatMap(([key, group]) =>
    [group]
      .flat()
      .filter(isRecord)
      .map((one) => ({ input: String(one.fieldname ?? key), filename: nameOf(one), content: contentOf(one) }))
      .filter(({ filename }) => filename),
  );
}

function nameOf({ originalFilename, originalname, name }: Record<string, unknown>): string {
  if (typeof originalname !== 'string') return String(originalFilename ?? name ?? '');
  // Unless it is told otherwise, multer reads the UTF-8 of a name as Latin-1.
  const bytes = Buffer.from(originalname, 'latin1');
  return bytes.toString('latin1') === originalname && isUtf8(bytes) ? bytes.toString() : originalname;
}

async function* contentOf({ buffer, filepath, path = filepath }: Record<string, unknown>): AsyncGenerator<Buffer> {
  if (Buffer.isBuffer(buffer)) yield buffer;
  else if (typeof path === 'string') yield* createReadStream(path);
  else throw new SequencerError(`A body parser took an upload, and left it neither in memory nor on disk. ${ADVICE}`);
}

const watchedApps = new WeakMap<Site, WeakSet<Context['app']>>();

/**
 * A parser that refuses a step's POST throws before the sequencer runs, so only the app's `error` event tells of it.
 * Koa answers with the error's status and message once the listeners have seen it.
 */
export function explainParserErrors({ app }: Context, site: Site): void {
  const watched = watchedApps.get(site) ?? new WeakSet();
  if (watched.has(app)) return;
  watchedApps.set(site, watched.add(app));
  app.on('error', (error: unknown, ctx?: Context) => {
    const [name = '', id] = ctx?.path.split('/').filter(Boolean).slice(-2) ?? [];
    const wizard = site.wizards.get(name);
    const refusal = parserRefusalIn(error);
    if (!ctx || !refusal || !wizard?.steps.some((step) => step.id === id)) return;
    site.logger.error(`${name}/${id}: a body parser in front refused the page (${refusal.cause}). ${ADVICE}`);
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
