import type { Context } from 'koa';
import { isGuid } from '../common/guid.ts';
import { queryOf } from './address.ts';
import { cookiesNamed } from './http.ts';
import type { Site } from './site.ts';

export const TICKET = 'sequencefile';

/** What a browser holds to get back to its draft: `<guid>.<signature>`, in the cookie or the address. */
export interface Ticket {
  readonly id: string;
  /** Whether the draft has had a file. If it has none now, it was swept or purged. */
  readonly saved: boolean;
}

const purposeOf = (saved: boolean): string => (saved ? 'saved draft' : 'new draft');

export function writeTicket({ keyring }: Site, wizard: string, { id, saved }: Ticket): string {
  return `${id}.${keyring.sign(purposeOf(saved), wizard, id)}`;
}

/** Anything forged, unsigned or malformed is no ticket. */
export function readTicket(ctx: Context, { keyring, tracking }: Site, wizard: string): Ticket | undefined {
  for (const text of tracking === 'url' ? [queryOf(ctx, TICKET) ?? ''] : cookiesNamed(ctx, TICKET).slice(0, 5)) {
    const [id, signature] = [text.slice(0, 36), text.slice(37)];
    if (!isGuid(id) || text[36] !== '.') continue;
    const saved = [true, false].find((state) => keyring.verify(signature, purposeOf(state), wizard, id));
    if (saved !== undefined) return { id, saved };
  }
  return undefined;
}
