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

/** The entry is written first, so that no crash can hide a deletion. A second one tells if `remove` then declined. */
export async function auditedDeletion(
  audit: Audit,
  entry: Parameters<Audit>[0],
  remove: () => Promise<boolean>,
): Promise<boolean> {
  await audit(entry);
  const removed = await remove();
  if (!removed) await audit({ ...entry, action: 'cancel', detail: `no ${entry.action}: it had changed meanwhile` });
  return removed;
}
