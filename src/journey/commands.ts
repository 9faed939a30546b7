// What a person can do to a draft, and what can come of it. All of it is plain data.

import type { Draft, Link } from '../draft/draft.ts';
import type { Receipt, Writer } from '../draft/transitions.ts';
import type { Reader } from '../fields/field.ts';
import type { Typed, Upload, Value } from '../fields/value.ts';
import type { Closure } from '../wizard/opening.ts';
import type { Problems } from '../wizard/page-state.ts';
import type { Place } from '../wizard/place.ts';
import type { StoredLookup } from '../wizard/stored.ts';
import type { Objection } from '../wizard/validate.ts';
import type { Step } from '../wizard/wizard.ts';
import type { Hold } from './capacity.ts';

/** What one page sent. */
export interface PageInput {
  readonly place: Place;
  readonly typed: Typed;
  /** The language in which it was typed. */
  readonly reader: Reader;
  readonly writer: Writer;
  /** Those files in `typed` that came with it, and are not in the draft yet. */
  readonly added: readonly Upload[];
  /** Why other files that came with it were not taken. */
  readonly refused: Problems;
}

/** Continue. `found` is what the author's validators have against it. */
export interface AnswerPage extends PageInput {
  readonly type: 'answer-page';
  readonly found: Problems;
}

/** Back, "Save and continue later", or a button that adds or removes a file. The input is kept, and counts nowhere. */
export interface KeepInput extends PageInput {
  readonly type: 'keep-input';
  readonly removedUpload?: string;
}

/** Like `keep-input`, but nobody is there to settle a conflict, so anything newer wins. */
export interface Autosave extends PageInput {
  readonly type: 'autosave';
}

/** What a step's own handler did. */
export interface HandleStep {
  readonly type: 'handle-step';
  readonly step: Step;
  /** By name; `undefined` removes a value. */
  readonly values: ReadonlyMap<string, Value | undefined>;
  /** Set if it finished the step: the digest of what the step depends on, as the handler saw it. */
  readonly done?: { readonly basis: string | undefined };
}

export interface Submit {
  readonly type: 'submit';
  /** Of the answers that the person saw and the validators checked. */
  readonly digest: string;
  readonly objection: Objection | undefined;
  readonly receipt: Receipt;
  /** Why the form cannot be sent, as things stood when the person pressed Submit. */
  readonly closure: Closure | undefined;
  /** The place that is held for it, if the wizard has `places`. */
  readonly hold?: Hold;
}

export type Command =
  | AnswerPage
  | KeepInput
  | Autosave
  | { readonly type: 'discard-input'; readonly place: Place; readonly writer: Writer }
  | { readonly type: 'remove-entry'; readonly list: Step; readonly entry: string; readonly writer: Writer }
  | { readonly type: 'finish-list'; readonly list: Step }
  | { readonly type: 'note-lookup'; readonly place: Place; readonly lookup: StoredLookup }
  | HandleStep
  | Submit
  | { readonly type: 'add-link'; readonly link: Link; readonly now: Date }
  | { readonly type: 'mail-link'; readonly now: Date }
  /** Only saves, which makes the draft its account's, and the one that the account saved last. */
  | { readonly type: 'claim' }
  | { readonly type: 'start-again' };

export type Outcome =
  | { readonly type: 'saved' }
  /** What was typed is kept. `place` is where the problems are, unless they concern the form as a whole. */
  | { readonly type: 'invalid'; readonly problems: Problems; readonly place?: Place }
  /** Something changed elsewhere, and nothing was overwritten. */
  | { readonly type: 'conflict' }
  /** The form cannot be sent now. */
  | { readonly type: 'closed'; readonly closure: Closure }
  /** The page does not open at this point, or the form has been submitted. */
  | { readonly type: 'out-of-order' };

export interface Applied {
  /** The same draft if there is nothing to write, and nothing if it is to be deleted. */
  readonly draft: Draft | undefined;
  readonly outcome: Outcome;
}

export const SAVED: Outcome = { type: 'saved' };
export const CONFLICT: Outcome = { type: 'conflict' };
export const OUT_OF_ORDER: Outcome = { type: 'out-of-order' };
