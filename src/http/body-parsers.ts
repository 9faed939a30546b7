// Takes over what an app's own body parser has read.

import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import type { Context } from 'koa';
import { SequencerError } from '../common/errors.ts';
import { isRecord } from '../common/mistakes.ts';

export const PARSER_ADVICE = 'Put the sequencer before the body parser: it reads its own requests.';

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
  else
    throw new SequencerError(
      `A body parser took an upload, and left it neither in memory nor on disk. ${PARSER_ADVICE}`,
    );
}
