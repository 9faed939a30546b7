import { forLog } from '../common/logger.ts';
import { DamagedDraftError } from '../draft/element.ts';
import { DraftTooLargeError } from '../draft/write-xml.ts';
import { StoreError } from '../store/repository.ts';
import { BodyError } from './form.ts';

const STATUSES = {
  unreadable: 400,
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
    super(cause === undefined ? reason : forLog(cause), { cause });
    this.reason = reason;
    this.status = STATUSES[reason];
  }
}

/** Any other error is the app's to handle. */
export function toRefusal(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof StoreError) return new Refusal('unavailable', error);
  if (error instanceof DamagedDraftError) return new Refusal('damaged');
  if (error instanceof DraftTooLargeError) return new Refusal('full');
  if (error instanceof BodyError) return new Refusal(error.status === 413 ? 'large' : 'unreadable');
  return undefined;
}

/** For a validator that throws, as when a service behind it is down: the person keeps what they typed. */
export function validatorFailed(error: unknown): never {
  throw new Refusal('unavailable', error);
}
