import type { Store } from '../store.ts';
import { Database, type PostgresOptions } from './database.ts';
import { PostgresStore } from './postgres-store.ts';

export type { PostgresOptions };

/**
 * Keeps drafts in PostgreSQL, as the same XML documents. It creates its own tables, and needs the `pg` package.
 *
 * @example
 * createSequencer({ wizards, store: postgresStore('postgres://forms@db.example.com/forms') });
 */
export function postgresStore(options: string | PostgresOptions): Store {
  return new PostgresStore(new Database(typeof options === 'string' ? { url: options } : options));
}
