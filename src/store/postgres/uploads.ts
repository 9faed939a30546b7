import { Readable } from 'node:stream';
import { SequencerError } from '../../common/errors.ts';
import type { DraftKey } from '../../draft/draft.ts';
import { guid, wizardName } from '../names.ts';
import { ORPHAN_AGE, orphansAmong } from '../orphans.ts';
import type { Database, Query } from './database.ts';
import { draftLock, type Row } from './rows.ts';

const CHUNK = 2 ** 17;
const TIDY_BATCH = 100;

const named = ({ wizard, id }: DraftKey, upload: string): string[] => [wizardName(wizard), guid(id), guid(upload)];
const IS_NAMED = 'wizard = $1 and draft = $2 and id = $3';

/** Each chunk is a statement of its own, so a slow sender or reader holds no connection while it is waited for. */
export class Uploads {
  readonly #database: Database;
  readonly #uploads: string;
  readonly #chunks: string;

  constructor(database: Database) {
    this.#database = database;
    this.#uploads = `${database.schema}.uploads`;
    this.#chunks = `${database.schema}.chunks`;
  }

  async write(key: DraftKey, upload: string, content: AsyncIterable<Uint8Array>): Promise<void> {
    const name = named(key, upload);
    let serial: string | undefined;
    let chunks = 0;
    try {
      // The row waits for the first chunk: a stream that failed before anyone listened would end the process.
      for await (const chunk of inChunks(content)) {
        serial ??= await this.#begin(name);
        await this.#database.query(`insert into ${this.#chunks} values ($1, $2, $3)`, [serial, chunks++, chunk]);
      }
      const finished = await this.#database.query(
        `with replaced as (delete from ${this.#uploads} where ${IS_NAMED} and chunks is not null)
          update ${this.#uploads} set chunks = $5 where serial = $4 returning serial`,
        [...name, serial, chunks],
      );
      if (finished.length === 0) throw new SequencerError(`Upload ${upload} was deleted while it arrived.`);
    } catch (error) {
      // If the server is what failed, a later `tidy` does this.
      if (serial)
        await this.#database.query(`delete from ${this.#uploads} where serial = $1`, [serial]).catch(() => {});
      throw error;
    }
  }

  async #begin(name: readonly string[]): Promise<string | undefined> {
    const [row] = await this.#database.query<{ serial: string }>(
      `insert into ${this.#uploads} (wizard, draft, id, written) values ($1, $2, $3, $4) returning serial`,
      [...name, new Date()],
    );
    return row?.serial;
  }

  async read(key: DraftKey, upload: string): Promise<Readable | undefined> {
    const [row] = await this.#database.query<{ serial: string; chunks: number }>(
      `select serial, chunks from ${this.#uploads} where ${IS_NAMED} and chunks is not null order by serial desc`,
      named(key, upload),
    );
    return row && Readable.from(this.#stream(upload, row.serial, row.chunks), { objectMode: false });
  }

  async *#stream(upload: string, serial: string, chunks: number): AsyncGenerator<Buffer> {
    for (let position = 0; position < chunks; position += 1) {
      const [chunk] = await this.#database.query<{ content: string }>(
        `select encode(content, 'base64') as content from ${this.#chunks} where upload = ${serial} and position = ${position}`,
      );
      if (!chunk) throw new SequencerError(`Upload ${upload} was deleted while it was being read.`);
      yield Buffer.from(chunk.content, 'base64');
    }
  }

  async remove(key: DraftKey, upload: string): Promise<void> {
    await this.#database.query(`delete from ${this.#uploads} where ${IS_NAMED}`, named(key, upload));
  }

  async wizardsWith(id: string): Promise<string[]> {
    const rows = await this.#database.query<{ wizard: string }>(
      `select distinct wizard from ${this.#uploads} where draft = '${guid(id)}'`,
    );
    return rows.map(({ wizard }) => wizard);
  }

  async removeAll(query: Query, { wizard, id }: DraftKey): Promise<void> {
    await query(`delete from ${this.#uploads} where wizard = $1 and draft = $2`, [wizard, id]);
  }

  async clearOrphans(): Promise<void> {
    const before = new Date(Date.now() - ORPHAN_AGE);
    await this.#database.query(`delete from ${this.#uploads} where chunks is null and written < $1`, [before]);
    for await (const { uploads, ...key } of this.#owners(before)) {
      const lock = { ...draftLock(this.#database.schema, key), lengthy: true };
      await this.#database.locked(lock, async ([row]: Row[], query) => {
        for (const orphan of orphansAmong(uploads, key, row?.document))
          await query(`delete from ${this.#uploads} where ${IS_NAMED} and written < $4`, [
            ...named(key, orphan),
            before,
          ]);
      });
    }
  }

  /** The drafts with old uploads whose ids appear in none of their documents. Only those need parsing. */
  async *#owners(before: Date): AsyncGenerator<DraftKey & { uploads: string[] }> {
    let after: DraftKey | undefined = { wizard: '', id: '00000000-0000-0000-0000-000000000000' };
    while (after) {
      const owners: (DraftKey & { uploads: string[] })[] = await this.#database.query(
        `select wizard, draft as id, json_agg(id::text) as uploads from ${this.#uploads} u
          where (wizard, draft) > ($1, $2) and written < $3 and not exists (
            select from ${this.#database.schema}.documents d
            where d.wizard = u.wizard and d.id = u.draft and position(convert_to(u.id::text, 'UTF8') in d.document) > 0
          )
          group by wizard, draft order by wizard, draft limit ${TIDY_BATCH}`,
        [after.wizard, after.id, before],
      );
      yield* owners;
      after = owners[TIDY_BATCH - 1];
    }
  }
}

/** At least one chunk, even of nothing. They share one buffer, so each is valid only until the next is asked for. */
async function* inChunks(content: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  const chunk = Buffer.allocUnsafe(CHUNK);
  let filled = 0;
  for await (const piece of content) {
    for (let taken = 0; taken < piece.length; ) {
      if (filled === CHUNK) {
        yield chunk;
        filled = 0;
      }
      const part = piece.subarray(taken, taken + CHUNK - filled);
      chunk.set(part, filled);
      filled += part.length;
      taken += part.length;
    }
  }
  yield chunk.subarray(0, filled);
}
