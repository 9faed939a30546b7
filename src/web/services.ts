import type { Context } from 'koa';
import type { HttpServices } from '../http/services.ts';
import type { JourneyServices } from '../journey/perform.ts';
import type { RetentionRules } from '../wizard/definition.ts';

export type UserId = string | number | null | undefined;

/** What the forms need, and what outlives a request. Lengths of time are in milliseconds. */
export interface WebServices extends HttpServices, JourneyServices {
  readonly tracking: 'cookie' | 'session' | 'url';
  readonly identify: ((ctx: Context) => UserId | Promise<UserId>) | undefined;
  readonly locals: ((ctx: Context) => object | undefined | Promise<object | undefined>) | undefined;
  readonly retention: RetentionRules;
  readonly receiptLife: number;
  readonly welcomeBackAfter: number;
  /** Counts a new draft against its client, and tells whether it may be made. */
  mayStart(ctx: Context): Promise<boolean>;
  /** The requests under way, which `close` waits for. */
  readonly pending: Set<Promise<unknown>>;
}
