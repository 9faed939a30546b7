import { randomUUID } from 'node:crypto';
import { coalesce } from '../common/async.ts';
import type { AuditEntry, Store } from '../store/store.ts';

/** Resolves once the entry is durable. */
export type Audit = (entry: Omit<AuditEntry, 'id' | 'time'>) => Promise<void>;

/** Entries that arrive together, as in a large purge, share one write. */
export function createAudit(store: Store): Audit {
  const waiting: AuditEntry[] = [];
  const flush = coalesce(() => store.appendAudit(waiting.splice(0)));
  return (entry) => {
    waiting.push({ id: randomUUID(), time: new Date().toISOString(), ...entry });
    return flush();
  };
}
