import { DamagedDraftError } from '../../draft/element.ts';
import { DraftTooLargeError } from '../../draft/write-xml.ts';
import { BodyError, JsonError } from '../../http/body.ts';
import { DraftGoneError, TooManyDraftsError } from '../../journey/perform.ts';
import { ValidatorError } from '../../journey/prepare.ts';
import { StoreError } from '../../store/repository.ts';

const STATUSES = {
  unreadable: 400,
  malformed: 400,
  foreign: 403,
  cookies: 403,
  token: 403,
  damaged: 409,
  gone: 410,
  large: 413,
  full: 413,
  busy: 429,
  unavailable: 503,
} as const;

/** A request that cannot be carried out, for a reason that has a page of its own. */
export class Refusal extends Error {
  readonly reason: keyof typeof STATUSES;
  readonly status: number;

  constructor(reason: keyof typeof STATUSES, cause?: unknown) {
    super(reason, { cause });
    this.reason = reason;
    this.status = STATUSES[reason];
  }
}

/** Throws any other error again, as it is the app's to handle. */
export function toRefusal(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof StoreError) return new Refusal('unavailable', error);
  if (error instanceof ValidatorError) return new Refusal('unavailable', error.cause);
  if (error instanceof DraftGoneError) return new Refusal('gone');
  if (error instanceof TooManyDraftsError) return new Refusal('busy');
  if (error instanceof DamagedDraftError) return new Refusal('damaged');
  if (error instanceof DraftTooLargeError) return new Refusal('full');
  if (error instanceof BodyError) return new Refusal(error.status === 413 ? 'large' : 'unreadable');
  if (error instanceof JsonError) return new Refusal('malformed', error.message);
  throw error;
}
