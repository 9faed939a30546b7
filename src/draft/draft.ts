import { isRecord } from '../common/mistakes.ts';
import { type Answers, isList, type Typed, type Upload, uploadsIn, type Value } from '../fields/value.ts';
import { splitKey } from '../wizard/place.ts';
import { ENTRY_ID, type StoredAnswers } from '../wizard/stored.ts';
import { type HandlingEntry, withCorrections } from './handling.ts';

/** The newest format that this release reads and writes. */
export const FORMAT = 2;

export interface DraftKey {
  readonly wizard: string;
  /** A lower-case GUID. */
  readonly id: string;
}

/** Which browser tab wrote to a page, and when: `at` by that tab's own clock, `revision` by the draft's. */
export interface Stamp {
  readonly tab: string;
  readonly at: number;
  readonly revision: number;
}

export interface Input {
  readonly typed: Typed;
  /** The language of the page, which decides what `1.500` means. */
  readonly language?: string;
}

/** What was typed on a page but not submitted, or submitted with errors. It counts nowhere. */
export type Unfinished = Input & Stamp;

export interface Link {
  /** SHA-256 of the token. */
  readonly hash: string;
  readonly expires: string;
}

export const DELIVERY_TARGET = /^(onComplete|webhook|reminder|email(-[\da-f]+)+)$/;

export interface Delivery {
  /** Unique in its draft. What follows `email-` tells which of the wizard's messages it is. */
  readonly target: 'onComplete' | 'webhook' | 'reminder' | `email-${string}`;
  readonly attempts: number;
  /** When it succeeded. */
  readonly delivered?: string;
  /** When it was refused for good. Only an admin's retry leads to another attempt. */
  readonly refused?: string;
  /** Since when it has waited for something to be set up, such as a mail server. */
  readonly waiting?: string;
  /** No attempt starts before this: it is both the back-off and the lease of an attempt under way. */
  readonly next?: string;
  /** Why the last attempt failed, or what it is waiting for. */
  readonly error?: string;
}

/** One person's document for one wizard. Times are ISO strings. It is never changed in place. */
export interface Draft extends DraftKey, StoredAnswers {
  readonly status: 'draft' | 'completed';
  /** Counts the saves; 0 for a draft that has no file yet. */
  readonly revision: number;
  readonly created: string;
  readonly updated: string;
  readonly completed?: string;
  readonly reference?: string;
  readonly language?: string;
  /** The account that it belongs to. */
  readonly user?: string;
  /** Set on a copy made to reproduce a fault: the id of the original. */
  readonly playback?: string;

  // Where the draft stood at its last save, for readers that have no definition.
  readonly sequence: readonly string[];
  /** Counts from 1 into `sequence`; one past its end when no step is left. */
  readonly current: number;
  /** The names of values that were not on the route. */
  readonly unused: ReadonlySet<string>;
  /** The names of sensitive fields; `list.name` for one in a repeating step. */
  readonly sensitive: readonly string[];

  /** By page: a step's id, or `step/entry` for an entry of a repeating step. */
  readonly unfinished: ReadonlyMap<string, Unfinished>;
  /** The last change to each page's answers. */
  readonly edits: ReadonlyMap<string, Stamp>;
  readonly links: readonly Link[];
  /** When resume links were last sent by mail. */
  readonly mailed: readonly string[];
  readonly deliveries: readonly Delivery[];
  /** The sweep leaves an open draft until then, because its reminder was late. */
  readonly postponed?: string;
  /** What staff have done, oldest first. It only grows, and is never for the person to see. */
  readonly handling: readonly HandlingEntry[];
}

export function newDraft({ wizard, id }: DraftKey, now: Date): Draft {
  const time = now.toISOString();
  return {
    wizard,
    id,
    status: 'draft',
    revision: 0,
    created: time,
    updated: time,
    completed: undefined,
    reference: undefined,
    language: undefined,
    user: undefined,
    playback: undefined,
    values: new Map(),
    submitted: new Set(),
    setBy: new Map(),
    basis: new Map(),
    lookups: new Map(),
    sequence: [],
    current: 1,
    unused: new Set(),
    sensitive: [],
    unfinished: new Map(),
    edits: new Map(),
    links: [],
    mailed: [],
    deliveries: [],
    postponed: undefined,
    handling: [],
  };
}

/** The lowest format that can hold the draft, so that older servers can share every draft that uses nothing newer. */
export function formatOf(draft: Draft): number {
  const hasEntryPages = [...draft.submitted].some((key) => splitKey(key).entry !== undefined);
  const hasMail = draft.postponed !== undefined || !draft.deliveries.every(fitsFormat1);
  const hasNewerParts = draft.basis.size > 0 || draft.lookups.size > 0 || draft.handling.length > 0;
  return hasNewerParts || hasEntryPages || hasMail ? 2 : 1;
}

function fitsFormat1({ target, refused, waiting }: Delivery): boolean {
  return (target === 'onComplete' || target === 'webhook') && !refused && !waiting;
}

/** The answers that counted at the last save; for a completed draft, those submitted, as staff have corrected them. */
export function answersOf(draft: Draft): Answers {
  const given = valuesOf(draft, (name) => !draft.unused.has(name));
  return withCorrections(given, draft.handling);
}

/** The draft without what staff have added: all that the person, the author's handlers and receivers get of it. */
export function withoutHandling(draft: Draft): Draft {
  return draft.handling.length === 0 ? draft : { ...draft, handling: [] };
}

const copyOf = (value: Value): Value => (typeof value === 'object' ? structuredClone(value) : value);

/** A copy of the chosen values as they were given, without the bookkeeping in repeated entries. */
export function valuesOf(draft: Draft, wanted: (name: string) => boolean): Answers {
  const bare = (item: Value): Value =>
    isRecord(item) ? Object.fromEntries(Object.entries(item).filter(([key]) => key !== ENTRY_ID)) : item;
  const chosen = [...draft.values].filter(([name]) => wanted(name));
  return Object.fromEntries(
    chosen.map(([name, value]) => [name, copyOf(isList(value) && !draft.setBy.has(name) ? value.map(bare) : value)]),
  );
}

/** The results of the look-ups outside repeats, by name. They are no answers, but options and texts may read them. */
export function lookupsOf({ lookups }: Draft): Answers {
  const outside = [...lookups].filter(([key]) => splitKey(key).entry === undefined);
  return Object.fromEntries(outside.map(([, { name, result }]) => [name, result]));
}

/** Every upload that the draft refers to, on the route or not. */
export function uploadsOf(draft: Draft): Upload[] {
  const everything = [...draft.values.values(), ...[...draft.unfinished.values()].map(({ typed }) => typed)];
  return [...new Map(uploadsIn(everything).map((upload) => [upload.id, upload])).values()];
}

export function isPending({ delivered, refused }: Delivery): boolean {
  return !delivered && !refused;
}

/** Whether the outbox has work to do for it. In an open draft, that is a reminder. */
export function isUndelivered(draft: Draft): boolean {
  return draft.deliveries.some(isPending);
}
