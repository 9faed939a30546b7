import { z } from 'zod';
import { insistOn } from '../common/mistakes.ts';
import { type Duration, durationSchema, milliseconds } from '../common/units.ts';
import type { Filter } from '../store/store.ts';

export const statuses = ['draft', 'completed', 'undelivered', 'archived', 'damaged'] as const;

/** Selects drafts; all that is given must hold. */
export interface DraftFilter {
  readonly wizard?: string;
  readonly status?: (typeof statuses)[number];
  /** The step that an open draft stands at, or `review`. */
  readonly step?: string;
  /** What `identify` returned for the account that it belongs to. */
  readonly user?: string;
  /** Since the last save. */
  readonly olderThan?: Duration;
  readonly newerThan?: Duration;
  /**
   * Words that must all occur in the GUID, reference, user or answers, whatever their case and accents. A word that is
   * an e-mail address matches that address only.
   */
  readonly search?: string;
  /** Lets `search` match sensitive answers. */
  readonly sensitive?: boolean;
  /**
   * A whole answer, or the account. It takes in archives, sensitive answers, unfinished input, answers off the route
   * and playback copies.
   */
  readonly person?: string;
  /** Includes archives. */
  readonly archives?: boolean;
}

const word = z.string().trim().min(1, 'must not be empty').optional();
const filterShape = z.strictObject({
  wizard: word,
  status: z.enum(statuses).optional(),
  step: word,
  user: word,
  olderThan: durationSchema.optional(),
  newerThan: durationSchema.optional(),
  search: word,
  sensitive: z.boolean().optional(),
  person: word,
  archives: z.boolean().optional(),
});

/** A misspelt or empty key would otherwise select everything, which in a purge is fatal. */
export function toStoreFilter(filter: DraftFilter, now = new Date()): Filter {
  insistOn(filterShape, filter, 'the filter');
  const { wizard, status, step, user, olderThan, newerThan, person, archives = person !== undefined } = filter;
  const ago = (age: Duration | undefined): Date | undefined => age && new Date(now.getTime() - milliseconds(age));
  return {
    wizard,
    step,
    user,
    status: status === 'archived' || status === 'undelivered' ? undefined : status,
    undelivered: status === 'undelivered' || undefined,
    archives: status === 'archived' ? 'only' : archives ? 'include' : undefined,
    updatedBefore: ago(olderThan),
    updatedAfter: ago(newerThan),
  };
}

/** Whether the filter has a condition. `archives` and `sensitive` only say where to look. */
export function hasCondition({ archives, sensitive, ...conditions }: DraftFilter): boolean {
  return Object.values(conditions).some((value) => value !== undefined);
}

/** Whether the filter asks about what drafts hold, which a store cannot answer. */
export function looksInside({ search, person }: DraftFilter): boolean {
  return search !== undefined || person !== undefined;
}

/** The filter for the audit log, which must not keep the name of someone who was erased. */
export function withoutNames(filter: DraftFilter): DraftFilter {
  const { search, person, user } = filter;
  return { ...filter, search: search && '…', person: person && '…', user: user && '…' };
}
