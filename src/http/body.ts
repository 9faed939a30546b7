import { Readable } from 'node:stream';
import { Busboy } from '@fastify/busboy';
import type { Context } from 'koa';
import { collect } from '../common/async.ts';
import { messageOf, SequencerError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { normalise } from '../common/text.ts';
import { parsedFiles, parsedInputs } from './body-parsers.ts';

/** A request body that is too large (413) or broken (400). */
export class BodyError extends SequencerError {
  readonly status: 400 | 413;

  constructor(status: 400 | 413) {
    super(status === 413 ? 'The request is larger than the limit.' : 'The request did not arrive in one piece.');
    this.status = status;
  }
}

/** Where the files of a form go. */
export interface FileSink {
  /** The most bytes that all files together may have. */
  readonly room: number;
  /** How many answers of the form are typed, and so may each be as long as an answer can be. */
  readonly typedAnswers?: number;
  /** Takes one file. It need not read to the end; it rejects only to refuse the whole request. */
  take(input: string, filename: string, content: AsyncIterable<Buffer>): Promise<void>;
}

const NO_FILES: FileSink = { room: 0, take: async () => {} };

/** The most text that a POST may bring, so that answers within their own limit never add up to a refusal. */
function roomForText(typedAnswers = 0): { characters: number; bytes: number } {
  const longest = typedAnswers * limits.value;
  return {
    // A line break arrives as two characters.
    characters: Math.max(limits.body, 2 * longest),
    // A character takes up to three bytes, and URL encoding triples each. More than a document holds is of no use.
    bytes: Math.min(limits.body + 9 * longest, 3 * limits.document),
  };
}

/**
 * The text inputs of a POST, normalised, whether or not a body parser has read the request already.
 * Pass in `form` to see, while a file arrives, the inputs that came before it.
 */
export async function readForm(ctx: Context, files = NO_FILES, form = new URLSearchParams()): Promise<URLSearchParams> {
  const room = roomForText(files.typedAnswers);
  let size = 0;
  const add = (name: string, value: string): void => {
    size += name.length + value.length;
    if (size > room.characters || form.size >= limits.inputs) throw new BodyError(413);
    form.append(name, normalise(value));
  };
  const type = ctx.request.type.trim().toLowerCase();
  const encoded = type === 'application/x-www-form-urlencoded';

  if (type.endsWith('json')) return form;
  if (ctx.req.readableEnded || ctx.req.readableDidRead) {
    for (const [name, value] of parsedInputs(ctx, encoded)) add(name, value);
    for (const { input, filename, content } of parsedFiles(ctx)) await files.take(input, filename, content);
  } else if (encoded) {
    const text = await readText(ctx, room.bytes);
    // Counted first, because parsing millions of empty inputs would take seconds.
    if (text.split('&', limits.inputs + 1).length > limits.inputs) throw new BodyError(413);
    for (const [name, value] of new URLSearchParams(text)) add(name, value);
  } else if (type === 'multipart/form-data') await readMultipart(ctx, room.bytes, add, files);
  return form;
}

/** A body that is not valid JSON. */
export class JsonError extends SequencerError {}

/** An empty text is an empty object. */
export function parseJson(text: string): unknown {
  try {
    return text.trim() === '' ? {} : JSON.parse(text.replace(/^\ufeff/, ''));
  } catch (error) {
    throw new JsonError(`The body is not valid JSON: ${messageOf(error)}`);
  }
}

/** The JSON of a POST, whether or not a body parser has read the request already. */
export async function readJson(ctx: Context, typedAnswers: number): Promise<unknown> {
  if (ctx.req.readableEnded || ctx.req.readableDidRead) return (ctx.request as { body?: unknown }).body ?? {};
  return parseJson(await readText(ctx, roomForText(typedAnswers).bytes));
}

/** The body up to a limit. Stopping early leaves the connection open, so that the refusal can still be sent. */
async function* chunksOf(ctx: Context, most: number): AsyncGenerator<Buffer> {
  if (Number(ctx.get('Content-Length')) > most) throw new BodyError(413);
  let size = 0;
  try {
    for await (const chunk of ctx.req.iterator({ destroyOnReturn: false })) {
      size += chunk.length;
      if (size > most) break;
      yield chunk;
    }
  } catch {
    throw new BodyError(400);
  }
  if (size > most) throw new BodyError(413);
}

async function readText(ctx: Context, most: number): Promise<string> {
  const { req } = ctx;
  // A small form has usually arrived whole by now, and needs none of the machinery of a stream.
  if (req.complete && req.readableLength <= most) return String(req.read() ?? '');
  return Buffer.concat(await collect(chunksOf(ctx, most))).toString();
}

async function readMultipart(
  ctx: Context,
  textBytes: number,
  add: (name: string, value: string) => void,
  files: FileSink,
): Promise<void> {
  const source = Readable.from(chunksOf(ctx, textBytes + files.room), { objectMode: false });
  const open = new Set<Readable>();
  const taking: Promise<void>[] = [];
  try {
    await new Promise<void>((resolve, reject) => {
      const tooLarge = (): void => reject(new BodyError(413));
      const parser = new Busboy({
        headers: { 'content-type': ctx.get('Content-Type') },
        limits: { fieldSize: textBytes, parts: limits.inputs },
      });
      parser.on('field', (name = '', value, _nameCut, valueCut) => {
        try {
          if (valueCut) tooLarge();
          else add(name, value);
        } catch (error) {
          reject(error);
        }
      });
      parser.on('file', (input, content, filename) => {
        open.add(content.on('error', reject));
        // A file input that was left empty still sends a part, without a name.
        const taken = filename
          ? files.take(input, filename, content.iterator({ destroyOnReturn: false }))
          : Promise.resolve();
        taking.push(taken.then(() => void content.resume(), reject));
      });
      parser
        .on('partsLimit', tooLarge)
        .on('error', reject)
        .on('finish', () => Promise.all(taking).then(() => resolve()));
      source.on('error', reject).pipe(parser);
    });
  } catch (error) {
    source.unpipe().destroy();
    for (const content of open) content.destroy(new BodyError(400));
    await Promise.all(taking);
    throw error instanceof SequencerError ? error : new BodyError(400);
  }
}
