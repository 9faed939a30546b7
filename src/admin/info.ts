import { type Draft, type DraftKey, isUndelivered } from '../draft/draft.ts';
import { DamagedDraftError } from '../draft/element.ts';
import { type HandlingState, stateAfter } from '../draft/handling.ts';
import { tryFromXml } from '../draft/read-xml.ts';
import { type Status, stepOf } from '../draft/summary.ts';
import type { Stored } from '../store/store.ts';

/** A place in a draft where a search or a person was found. */
export interface Match {
  /** A field's name, or `account`, `reference`, `GUID`, `copy of` or `staff note`. */
  readonly name: string;
  /** What is there: shortened if it is long, and masked if it is sensitive. */
  readonly text: string;
}

/** One line of a list: where a draft stands, and of its answers only what matched. Times are ISO strings. */
export interface DraftInfo extends DraftKey {
  readonly status: Status;
  /** Where an open draft stood at its last save: a step's id, or `review`. */
  readonly step?: string;
  readonly created?: string;
  /** For a damaged document, when it was last written; only lists tell that. */
  readonly updated?: string;
  readonly completed?: string;
  readonly archived?: string;
  readonly reference?: string;
  /** How far staff have got with a submission. Anything else has none. */
  readonly handling?: HandlingState;
  readonly user?: string;
  /** On a playback copy, the id of the original. */
  readonly playback?: string;
  readonly undelivered: boolean;
  /** Set if a message was refused for good. */
  readonly refused?: true;
  readonly damage?: { readonly line: number; readonly reason: string };
  /** Why a filter with `search` or `person` took it. */
  readonly matched?: readonly Match[];
}

type Found = Omit<Stored, 'modified'> & { readonly modified?: Date };

/** A stored document, read. `draft` is missing if it is damaged. */
export interface Opened {
  readonly stored: Found;
  readonly draft?: Draft;
  readonly info: DraftInfo;
}

export function open(stored: Found): Opened {
  const { id, wizard } = stored;
  const archived = stored.archived?.toISOString();
  const draft = tryFromXml(stored, stored.document);
  if (draft instanceof DamagedDraftError) {
    const damage = { line: draft.line, reason: draft.reason };
    return {
      stored,
      info: {
        id,
        wizard,
        status: 'damaged',
        updated: stored.modified?.toISOString(),
        archived,
        undelivered: false,
        damage,
      },
    };
  }
  const { status, created, updated, completed, reference, user, playback } = draft;
  const info = {
    id,
    wizard,
    status,
    step: stepOf(draft),
    created,
    updated,
    completed,
    archived,
    reference,
    ...(status === 'completed' && !playback && { handling: stateAfter(draft.handling) }),
    user,
    playback,
    undelivered: isUndelivered(draft),
    ...(draft.deliveries.some(({ refused }) => refused) && { refused: true as const }),
  };
  return { stored, draft, info };
}

/** When it was submitted, or else last saved. */
export function dateOf({ completed, updated }: DraftInfo): string | undefined {
  return completed ?? updated;
}

export function timeOf(iso: string | undefined): number | undefined {
  return iso ? Date.parse(iso) : undefined;
}

export function matchedText({ matched = [] }: DraftInfo): string {
  return matched.map(({ name, text }) => `${name}: ${text}`).join('; ');
}

/** A draft's status, and whatever else an admin should see at a glance. */
export function labelsOf({ status, archived, undelivered, refused, playback }: DraftInfo): string[] {
  return [
    status,
    ...Object.entries({ archived, undelivered, refused, playback })
      .filter(([, set]) => set)
      .map(([label]) => label),
  ];
}
