// Limits the mail that goes to addresses which people type, so that a form cannot be used to flood anyone.

import { createHash } from 'node:crypto';
import { domainToASCII } from 'node:url';
import { RateLimit } from './rate-limit.ts';

export interface MailsPerHour {
  /** Default: 10. */
  readonly client?: number;
  /** Default: 10. */
  readonly recipient?: number;
}

const HOUR = 3_600_000;

/** Each method counts one more message, and tells whether that is still within the limit. */
export class MailLimits {
  readonly #clients: RateLimit;
  readonly #recipients: RateLimit;

  constructor({ client = 10, recipient = 10 }: MailsPerHour = {}) {
    this.#clients = new RateLimit(client, HOUR);
    this.#recipients = new RateLimit(recipient, HOUR);
  }

  takeForClient(ip: string): boolean {
    return this.#clients.take(ip);
  }

  takeForRecipient(address: string): boolean {
    return this.#recipients.take(createHash('sha256').update(inboxOf(address)).digest('hex'));
  }
}

/** At many providers, neither case, dots nor a `+tag` lead to another inbox. */
function inboxOf(address: string): string {
  const [local = '', domain = ''] = address.normalize('NFKC').toLowerCase().split('@');
  return `${local.replace(/\+.*|\./g, '')}@${domainToASCII(domain)}`;
}
