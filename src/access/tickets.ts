import { isGuid } from '../common/guid.ts';
import type { Keyring } from './keyring.ts';

/** What a browser holds to get back to its draft: `<guid>.<signature>`, in the cookie or the address. */
export interface Ticket {
  readonly id: string;
  /** Whether the draft has had a file. If it has none now, it was swept or purged. */
  readonly saved: boolean;
}

const purposeOf = (saved: boolean): string => (saved ? 'saved draft' : 'new draft');

export function writeTicket(keyring: Keyring, wizard: string, { id, saved }: Ticket): string {
  return `${id}.${keyring.sign(purposeOf(saved), wizard, id)}`;
}

/** The first of the texts that is a ticket. Anything forged, unsigned or malformed is none. */
export function readTicket(keyring: Keyring, wizard: string, texts: readonly string[]): Ticket | undefined {
  for (const text of texts) {
    const [id, signature] = [text.slice(0, 36), text.slice(37)];
    if (!isGuid(id) || text[36] !== '.') continue;
    const saved = [true, false].find((state) => keyring.verify(signature, purposeOf(state), wizard, id));
    if (saved !== undefined) return { id, saved };
  }
  return undefined;
}
