import { SequencerError } from '../../common/errors.ts';
import type { Database, Query } from './database.ts';

/** Each takes the schema one version further. Once released, a step never changes. */
const steps = (schema: string): string[] => [
  `
  create table ${schema}.version (number integer not null, checked timestamptz);
  insert into ${schema}.version values (0);

  create table ${schema}.documents (
    wizard text collate "C" not null,
    id uuid not null,
    document bytea not null,
    modified timestamptz not null default now(),
    archived timestamptz,
    live boolean generated always as (archived is null) stored,

    -- The rest is derived from the document whose digest is noted here, and derived again if that no longer fits.
    digest bytea,
    stale boolean generated always as (digest is distinct from sha256(document)) stored,
    status text,
    updated timestamptz,
    step text,
    account text,
    undelivered boolean,
    playback boolean,
    bytes bigint,
    started date,
    completed date,
    reached text[],
    -- A digest of "reached", which may be too long for an index.
    route uuid,
    primary key (wizard, id, live)
  );
  create index documents_by_age on ${schema}.documents (wizard, live, updated desc, id)
    include (status, step, undelivered, playback, bytes, started, completed, route);
  create index documents_by_account on ${schema}.documents using hash (account) where account is not null;
  create index documents_undelivered on ${schema}.documents (wizard, id) where undelivered;
  create index documents_archived on ${schema}.documents (wizard, archived) where archived is not null;
  create index documents_stale on ${schema}.documents (wizard) where stale;

  create table ${schema}.uploads (
    serial bigint generated always as identity primary key,
    wizard text collate "C" not null,
    draft uuid not null,
    id uuid not null,
    written timestamptz not null,
    -- Null until the last chunk is in.
    chunks integer
  );
  create index uploads_by_draft on ${schema}.uploads (wizard, draft);

  create table ${schema}.chunks (
    upload bigint references ${schema}.uploads on delete cascade,
    position integer,
    content bytea not null,
    primary key (upload, position)
  );
  -- Pictures and PDFs are compressed already.
  alter table ${schema}.chunks alter content set storage external;

  create table ${schema}.records (name text primary key, content text not null);
  create table ${schema}.audit (position bigint generated always as identity primary key, entry json not null);
  `,
];

/** Creates or upgrades the tables. If they are up to date, it needs no right to change them. */
export function prepareSchema(database: Database): Promise<void> {
  const { schema } = database;
  const lock = { name: '_schema', read: lookFor(schema), lengthy: true };
  return database.locked(lock, async ([found]: Found[], query) => {
    const [all, current] = [steps(schema), found?.tables ? await versionOf(schema, query) : 0];
    if (current === all.length) return;
    if (!found?.schema) await query(`create schema ${schema}`);
    for (const step of all.slice(current)) await query(step);
    await query(`update ${schema}.version set number = $1`, [all.length]);
  });
}

/** Rejects unless the tables are there and up to date. It only reads. */
export async function requireSchema(database: Database): Promise<void> {
  const { schema } = database;
  const [found] = await database.query<Found>(lookFor(schema));
  if (!found?.tables) throw new SequencerError(await noSuchStore(database));
  const current = await versionOf(schema, (text) => database.query(text));
  if (current < steps(schema).length)
    throw new SequencerError(`The schema ${schema} is at version ${current}. Start a server on it to upgrade it.`);
}

type Found = { schema: boolean; tables: boolean };

/** Not `to_regclass`, which answers from a cache that may be older than the lock. */
function lookFor(schema: string): string {
  const named = `nspname = '${schema.slice(1, -1)}'`;
  return `select exists (select from pg_namespace where ${named}) as schema, exists (
    select from pg_class join pg_namespace n on n.oid = relnamespace where ${named} and relname = 'version') as tables`;
}

async function versionOf(schema: string, query: Query): Promise<number> {
  const [version] = await query<{ number: number }>(`select number from ${schema}.version`);
  const [current, known] = [version?.number ?? 0, steps(schema).length];
  if (current <= known) return current;
  throw new SequencerError(
    `The schema ${schema} is at version ${current}, from a newer koa-sequencer. This one knows version ${known}: upgrade it.`,
  );
}

async function noSuchStore(database: Database): Promise<string> {
  const others = await database.query<{ name: string }>(
    `select nspname as name from pg_class join pg_namespace n on n.oid = relnamespace
      where relname = 'documents_by_age' order by 1`,
  );
  const missing = `This database has no store in the schema ${database.schema}.`;
  return others.length === 0
    ? missing
    : `${missing} It has one in ${others.map(({ name }) => `"${name}"`).join(', ')}.`;
}
