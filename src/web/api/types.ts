// The JSON API's replies, for clients written in TypeScript: `import type { ApiPage } from 'koa-sequencer/api'`.

type Scalar = string | number | boolean;
/** An answer, in the shape that exports give it. */
export type ApiValue = Scalar | null | readonly ApiValue[] | { readonly [name: string]: ApiValue };

export interface ApiError {
  /** The name of the field at fault, unless it is the page as a whole. */
  readonly field?: string;
  /** One of the codes of `messages`; `unknown` or `type` for a body that fits no page; `lookup` for a failed look-up. */
  readonly code: string;
  readonly message: string;
}

export interface ApiOption {
  readonly value: Scalar;
  readonly label: string;
  readonly hint?: string;
  /** It cannot be ticked with any other. */
  readonly exclusive?: boolean;
}

/** A question, a computed answer, or a note. */
export interface ApiField {
  readonly name: string;
  /** As in the definition: `text`, `money`, `note` and so on. */
  readonly type: string;
  readonly label: string;
  readonly hint?: string;
  readonly optional: boolean;
  /** False if other answers on this page could make it apply, and as they stand do not. */
  readonly applies: boolean;
  /** The answer; or what was typed, if that is no answer; or `null`. */
  readonly value: ApiValue;
  /** Set if it cannot be sent. `text` is then its answer in words. */
  readonly computed?: boolean;
  /** The words of a note or of a computed answer. */
  readonly text?: string;
  /** The words of a note as safe HTML. */
  readonly html?: string;
  readonly options?: readonly ApiOption[];
  /** What the definition says of it, with limits worked out: `min`, `maxLength`, `currency`, `parts`, `accept` and so on. */
  readonly settings: Readonly<Record<string, ApiValue>>;
  /** Where each of its uploads can be downloaded, by the upload's id. */
  readonly downloads?: Readonly<Record<string, string>>;
}

export interface ApiAnswer {
  readonly name: string;
  readonly label: string;
  readonly text: string;
}

/** What every page has. Each address is a path, to be used as it is. */
interface Common {
  readonly title: string;
  /** The author's text, as plain paragraphs, and as safe HTML if it is Markdown. */
  readonly paragraphs: readonly string[];
  readonly html?: string;
  readonly language: string;
  /** Empty unless the page is a step. */
  readonly fields: readonly ApiField[];
  readonly errors: readonly ApiError[];
  /** To send as the header `X-CSRF-Token`. */
  readonly csrf: string;
  /** To send as `_revision`, so that a change made elsewhere meanwhile is a conflict. */
  readonly revision: number;
  /** Where to get this page, and to post it. */
  readonly href: string;
  readonly back?: string;
}

interface InFlow extends Common {
  /** The step's id. */
  readonly step: string;
  /** The title of its section. */
  readonly section?: string;
  readonly progress?: { readonly number: number; readonly total: number };
}

export interface ApiStep extends InFlow {
  readonly page: 'step';
  /** In a repeat, the entry. */
  readonly entry?: { readonly id: string; readonly title: string };
  /** The form ends here, and the person can only go back. */
  readonly exit: boolean;
  /** Whether posting it may send the form. */
  readonly submits: boolean;
  /** The words for going on without a look-up that has failed, by `_action: 'fallback'`. */
  readonly fallback?: string;
  /** For a step with its own handler, the HTML page to send the person to. */
  readonly handledAt?: string;
}

export interface ApiList extends InFlow {
  readonly page: 'list';
  readonly entries: readonly {
    readonly id: string;
    readonly title: string;
    readonly done: boolean;
    readonly answers: readonly ApiAnswer[];
    readonly href: string;
  }[];
  /** The first page of another entry, unless the list is full. */
  readonly add?: string;
}

export interface ApiTasks extends Common {
  readonly page: 'tasks';
  readonly step: null;
  readonly tasks: readonly {
    readonly id: string;
    readonly title: string;
    readonly hint?: string;
    readonly state: 'waiting' | 'new' | 'started' | 'done';
    readonly href?: string;
  }[];
  /** What follows the tasks, once it opens. Without a review page, that is the address that submits. */
  readonly next?: string;
}

export interface ApiReview extends Common {
  readonly page: 'review';
  readonly step: null;
  readonly groups: readonly {
    readonly title: string;
    readonly section?: string;
    readonly answers: readonly ApiAnswer[];
    readonly href?: string;
  }[];
  /** To send as `_shown`, so that only the answers that the person saw are submitted. */
  readonly shown: string;
}

export interface ApiDone extends Common {
  readonly page: 'done';
  readonly step: null;
  readonly reference: string;
  /** The HTML page that leads on to `done.redirect`. */
  readonly redirect?: string;
}

export type ApiPage = ApiStep | ApiList | ApiTasks | ApiReview | ApiDone;

/** A 409 is a page too: the one that the person belongs at, or this one as it is stored. */
export type ApiConflict = ApiPage & { readonly error: 'out-of-order' | 'conflict'; readonly message: string };

/** Any other request that was not carried out. */
export interface ApiRefusal {
  readonly error: string;
  readonly message: string;
  readonly csrf: string;
}
