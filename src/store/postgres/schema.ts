import { ignore, SequencerError } from '../../common/errors.ts';
import { type Database, MAY_NOT_WRITE, type Query } from './database.ts';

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

/**
 * Logical replication needs a primary key on every table, without a generated column. This is no step: the tables behave
 * as before, so the version stays, and servers of the first release go on working beside this one.
 */
const plainKeys = (schema: string): string => `
  alter table ${schema}.documents alter live drop expression;
  create or replace function ${schema}.set_live() returns trigger language plpgsql
    as 'begin new.live := new.archived is null; return new; end';
  create trigger set_live before insert or update on ${schema}.documents
    for each row execute function ${schema}.set_live();
  do $$ begin
    if not exists (select from pg_index where indrelid = '${schema}.version'::regclass and indisprimary) then
      alter table ${schema}.version add primary key (number);
    end if;
  end $$`;

/** The codes of errors for a lock that was not to be had in time, and for a deadlock. */
const IN_USE = ['55P03', '40P01', '57014'];

/** Creates or upgrades the tables. If they are of this version, it needs no right to change them. */
export async function prepareSchema(database: Database): Promise<void> {
  const { schema } = database;
  const lock = { name: '_schema', read: lookFor(schema), lengthy: true };
  const lacksPlainKeys = await database.locked(lock, async ([found]: Found[], query) => {
    const [all, current] = [steps(schema), found?.tables ? await versionOf(schema, query) : 0];
    if (current === all.length) return found?.generated;
    if (!found?.schema) await query(`create schema ${schema}`);
    for (const step of all.slice(current)) await query(step);
    if (current === 0 || found?.generated) await query(plainKeys(schema));
    await query(`update ${schema}.version set number = $1`, [all.length]);
    return false;
  });
  if (!lacksPlainKeys) return;

  // Only replication needs them. So a role without the right, or a table that a backup holds, leaves it to a later start.
  await database
    .locked(lock, async ([found]: Found[], query) => {
      if (found?.generated) await query(`set local lock_timeout = '1s'; ${plainKeys(schema)}`);
    })
    .catch(ignore(...MAY_NOT_WRITE, ...IN_USE));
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

/** `generated` tells that `documents.live` is still a generated column. */
type Found = { schema: boolean; tables: boolean; generated: boolean };

/** Not `to_regclass`, which answers from a cache that may be older than the lock. */
function lookFor(schema: string): string {
  const named = `nspname = '${schema.slice(1, -1)}'`;
  return `select exists (select from pg_namespace where ${named}) as schema, exists (
    select from pg_class join pg_namespace n on n.oid = relnamespace where ${named} and relname = 'version') as tables, exists (
    select from pg_attribute join pg_class c on c.oid = attrelid join pg_namespace n on n.oid = relnamespace
    where ${named} and relname = 'documents' and attname = 'live' and attgenerated <> '') as generated`;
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
