import pg from 'pg';

// What a value turns into must depend neither on the server's settings nor on what the app has told `pg`.

/** Statements that fix the form of values until the transaction ends. */
export const FIXED_SETTINGS = [
  `set local datestyle = 'ISO'`,
  `set local timezone = 'UTC'`,
  `set local bytea_output = 'hex'`,
  // Built-in functions come first. The rest of the path stays, for triggers that an admin has added.
  `select pg_catalog.set_config('search_path',
    pg_catalog.rtrim(pg_catalog.concat('pg_catalog,', pg_catalog.current_setting('search_path')), ', '), true)`,
];

const { BOOL, BYTEA, INT4, JSON: JSON_TYPE, NUMERIC, TIMESTAMPTZ } = pg.types.builtins;
const PARSERS = new Map<number, (text: string) => unknown>([
  [BOOL, (text) => text === 't'],
  [BYTEA, (text) => Buffer.from(text.slice('\\x'.length), 'hex')],
  [INT4, Number],
  [NUMERIC, Number],
  [JSON_TYPE, JSON.parse],
  [TIMESTAMPTZ, (text) => new Date(text.replace(' ', 'T').replace('+00', 'Z'))],
]);

/** Any other type stays text. */
export const types: pg.CustomTypesConfig = { getTypeParser: (type: number) => PARSERS.get(type) ?? String };
