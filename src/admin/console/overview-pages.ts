import type { AuditEntry } from '../../store/store.ts';
import { redirect } from '../../web/http.ts';
import type { WizardStats } from '../stats.ts';
import { type Desk, show } from './desk.ts';
import { addressWith } from './search-words.ts';

const DAYS_SHOWN = 30;
const ENTRIES_SHOWN = 200;

export async function getOverview(desk: Desk): Promise<void> {
  const { wizards, sweep } = await desk.drafts.stats();
  show(desk, 'overview', {
    title: 'Overview',
    sweep,
    wizards: wizards.map((stats) => ({ ...stats, days: recentDays(stats) })),
  });
}

/** Up to today, and with the days on which nothing happened. */
function recentDays({ days }: WizardStats): WizardStats['days'] {
  return Array.from({ length: DAYS_SHOWN }, (_, index) => {
    const day = new Date(Date.now() - (DAYS_SHOWN - 1 - index) * 86_400_000).toISOString().slice(0, 10);
    return days.find((known) => known.day === day) ?? { day, started: 0, completed: 0 };
  });
}

export function postAudit(desk: Desk): void {
  redirect(desk.ctx, addressWith(desk, '/audit', [['search', desk.input.get('search') ?? '']]));
}

export async function getAudit(desk: Desk): Promise<void> {
  const search = desk.input.get('search')?.trim().toLowerCase() ?? '';
  const entries: AuditEntry[] = [];
  let total = 0;
  for await (const entry of desk.drafts.audit()) {
    if (![entry.time, entry.actor, entry.action, entry.wizard, entry.draft].join(' ').toLowerCase().includes(search))
      continue;
    total += 1;
    if (entries.push(entry) > ENTRIES_SHOWN) entries.shift();
  }
  show(desk, 'audit', { title: 'Audit log', search, total, entries: entries.reverse() });
}
