import type { Context } from 'koa';
import type { Core } from '../jobs/core.ts';
import type { Mailer } from '../jobs/mail.ts';
import type { Outbox } from '../jobs/outbox/outbox.ts';
import type { RetentionRules } from '../wizard/definition.ts';
import type { Keyring } from './keyring.ts';
import type { RateLimit } from './rate-limit.ts';
import type { Views } from './views.ts';

export type UserId = string | number | null | undefined;

/** Everything that the pages need and that outlives a request. Lengths of time are in milliseconds. */
export interface Site extends Core {
  readonly keyring: Keyring;
  readonly outbox: Outbox;
  /** Replaced when the templates are reloaded. */
  views: Views;
  readonly publicUrl: URL | undefined;
  readonly tracking: 'cookie' | 'session' | 'url';
  readonly identify: ((ctx: Context) => UserId | Promise<UserId>) | undefined;
  readonly retention: RetentionRules;
  readonly linkLife: number;
  readonly receiptLife: number;
  readonly welcomeBackAfter: number;
  readonly mailer: Mailer | undefined;
  readonly mailLimit: RateLimit;
  /** Counts a new draft against its client, and tells whether it may be made. */
  mayStart(ctx: Context): boolean;
  /** The requests under way, which `close` waits for. */
  readonly pending: Set<Promise<unknown>>;
  /** Logs a warning the first time that it is given. */
  warnOnce(message: string): void;
}
