import type { Readable } from 'node:stream';
import type { Context } from 'koa';
import type { Catalogue, Text } from '../common/locale.ts';
import type { Duration } from '../common/units.ts';
import type { builtInTypes } from '../fields/built-in.ts';
import type { FieldSettings, FieldType, OptionsFile } from '../fields/field.ts';
import type { Answers, Upload, Value } from '../fields/value.ts';
import type { AnswersOf } from './answers.ts';
import type { Condition } from './condition.ts';
import type { EmailDefinition, RemindDefinition } from './email.ts';

type Awaitable<T> = T | Promise<T>;

export interface FieldDefinition extends Omit<FieldSettings, 'options'> {
  readonly options?: FieldSettings['options'] | OptionsFile;
  readonly type: keyof typeof builtInTypes | FieldType;
  readonly when?: Condition;
  /** Makes it a computed answer: an expression, a constant, or a function of the answers above it. */
  readonly value?: string | number | boolean | ((answers: Answers) => Value | undefined);
  /** Shown only to admins. Its answer comes from `value`, `prefill` or `drafts.start`, and never from a POST. */
  readonly hidden?: boolean;
}

/** Text between fields. It has no answer. */
export interface NoteDefinition {
  readonly type: 'note';
  readonly text: Text;
  readonly when?: Condition;
}

/** What a validator finds: nothing, one message about the whole, or messages by field name. */
// biome-ignore lint/suspicious/noConfusingVoidType: a validator that finds nothing need not return
export type Verdict = void | undefined | string | Readonly<Record<string, Text | undefined>>;

export interface RepeatDefinition {
  /** The name of the list among the answers. */
  readonly name: string;
  /** What one entry is called, as in "Add another person". */
  readonly label: Text;
  readonly min?: number;
  readonly max?: number;
  readonly was?: string | readonly string[];
}

/** Who is filling in the form. */
export interface Asker {
  /** What `identify` returned, if they are signed in. */
  readonly user: string | undefined;
}

/** A question to the app, such as which addresses a postcode has. */
export interface LookupDefinition {
  /** Options, conditions, computed answers and text read the result under this name. It is not submitted. */
  readonly name: string;
  /** The answers that it works from. It runs again when one of them changes. */
  readonly from: readonly string[];
  /** `signal` aborts at the time limit. If it throws, the person can try again. */
  run(answers: Answers, context: Asker & { readonly signal: AbortSignal }): unknown;
  /** Default: `'10s'`. */
  readonly timeout?: Duration;
  /** The words on a button that goes on without a result after a failure, such as "Type the address". */
  readonly fallback?: Text;
}

export interface StepDefinition {
  /** The last part of the step's address. */
  readonly id: string;
  /** Only a step that is never shown needs none: a group below the top, or a step whose fields are all hidden. */
  readonly title?: Text;
  /** Paragraphs above the fields. Like titles and labels, they can quote an earlier answer as `{{name}}`. */
  readonly text?: Text;
  readonly fields?: Readonly<Record<string, FieldDefinition | NoteDefinition>>;
  /** Makes it a group. One at the top is a section, and one with `repeat` asks its steps for each entry. */
  readonly steps?: readonly StepDefinition[];
  readonly when?: Condition;
  /** Ends the route here. The person can only go back. */
  readonly exit?: boolean;
  readonly repeat?: RepeatDefinition;
  /** Earlier ids of this step. */
  readonly was?: string | readonly string[];
  /** Checks the step's answers together, once each has passed alone. It sees earlier answers too. */
  readonly validate?: (answers: Answers, asker: Asker) => Awaitable<Verdict>;
  readonly lookup?: LookupDefinition;
  /** Answers the step's GET and POST in place of the built-in page. */
  readonly handler?: (ctx: Context, draft: DraftHandle) => unknown;
  /** The earlier answers that `handler` works from. When one of them changes, the step is asked again. */
  readonly dependsOn?: string | readonly string[];
}

/** What a handler puts in the step's form, between the heading and the buttons. */
export interface OwnPage {
  /** It is printed as it is, so escape what people typed. */
  readonly html?: string;
  /** The name of a template in the `views` folder, without `.eta`. It gets `data` as `it.data`. */
  readonly template?: string;
  readonly data?: object;
  /** The step's fields follow, unless this is `false`. */
  readonly fields?: boolean;
  /** One message about the whole, or messages by the name of a field or the id of an input. */
  readonly errors?: Verdict;
}

/** The draft as a step's own handler sees it. Changes are saved together when the handler returns. */
export interface DraftHandle<A = Answers> {
  readonly id: string;
  /** True until the first save. */
  readonly isNew: boolean;
  /** The answers of the steps before this one, with computed answers and the results of look-ups. */
  readonly answers: A;
  /** The posted inputs, normalised; empty on a GET. */
  readonly form: URLSearchParams;
  /** What to fill inputs with: `form` on a POST, and on a GET what the step's fields hold. */
  readonly typed: URLSearchParams;
  /** The address to post the form to. */
  readonly action: string;
  /** The token to post as `_csrf`. */
  readonly csrf: string;
  /** The address of the step before this one, if the person may go there. */
  readonly back: string | undefined;
  get(name: string): Value | undefined;
  set(name: string, value: Value): void;
  remove(name: string): void;
  /** Every stored value, by name. */
  values(): Record<string, Value>;
  /**
   * Reads and checks the step's fields as the built-in page does. If they pass, it gives their answers, which `next`
   * saves. If not, it gives nothing, and `render` shows the errors. On a GET it gives nothing.
   */
  readFields(): Promise<Answers | undefined>;
  /** Answers with the step's form inside the layout. */
  render(page?: OwnPage): void;
  /** Marks this step done and redirects to what follows. */
  next(): void;
  /** Redirects to the page with a resume link, and leaves this step as it stands. */
  saveForLater(): void;
  /** Deletes the draft and redirects to a fresh start. */
  abandon(): void;
  /** The draft's document, with the changes made so far. */
  xml(): string;
}

/** A completed form. */
export interface SubmittedForm<A = Answers> {
  readonly wizard: string;
  readonly id: string;
  readonly reference: string;
  /** An ISO time. */
  readonly completed: string;
  readonly answers: A;
  /** What `identify` returned, for a draft that belongs to an account. */
  readonly user: string | undefined;
  readonly language: string | undefined;
}

/** A completed form, as `onComplete` receives it. */
export interface Submission<A = Answers> extends SubmittedForm<A> {
  /** The same in every attempt to deliver this submission. */
  readonly idempotencyKey: string;
  /** Aborts when the attempt times out or the sequencer closes. */
  readonly signal: AbortSignal;
  openUpload(upload: Upload): Promise<Readable>;
}

export interface Webhook {
  readonly url?: string;
  /** In place of `url`, the environment variable that holds it. */
  readonly urlEnv?: string;
  /** Gives each file among the answers a signed `url`, and the time at which that `expires`. */
  readonly uploads?: boolean;
  /** The environment variable that holds the signing secret. Default: `SEQUENCER_WEBHOOK_SECRET`. */
  readonly secretEnv?: string;
  /** Default: `'15s'`. */
  readonly timeout?: Duration;
}

/** What the sweep does, counted from the last save (for an archive, from the day it was archived). */
export interface RetentionRules {
  readonly drafts?: 'keep' | { readonly archiveAfter: Duration } | { readonly deleteAfter: Duration };
  readonly completed?: 'keep' | { readonly archiveAfter: Duration } | { readonly deleteAfter: Duration };
  readonly archives?: 'keep' | { readonly deleteAfter: Duration };
}

export interface Look {
  /** The colour of buttons and links, as `'#5b2a86'`. The dark scheme and readable contrast are derived from it. */
  readonly accent?: string;
  /** An image beside the definition, or a path on the same site that starts with `/`. */
  readonly logo?: string;
  /** Text or links below every page. */
  readonly footer?: Text | readonly FooterLink[];
}

export interface FooterLink {
  readonly text: Text;
  readonly href: string;
}

export interface WizardDefinition<Steps extends readonly StepDefinition[] = readonly StepDefinition[]> {
  /** The first part of the wizard's addresses, and the name of its folder. */
  readonly name: string;
  readonly title: Text;
  readonly steps: Steps;
  /** With `'strict'`, finished steps cannot be reopened. With `'tasks'`, sections open in any order from a list. */
  readonly order?: 'free' | 'strict' | 'tasks';
  readonly look?: Look;
  /** Whether texts, hints and labels are Markdown. */
  readonly markdown?: boolean;
  /** Words for the review page. With `false` there is none, and the last step submits the form. */
  readonly review?: boolean | { readonly title?: Text; readonly text?: Text };
  /** Words for the confirmation page, and an address to go on to, such as a payment page. */
  readonly done?: {
    readonly title?: Text;
    readonly text?: Text;
    readonly redirect?:
      | string
      | ((form: SubmittedForm<NoInfer<AnswersOf<Steps>>>) => Awaitable<string | URL | undefined>);
  };
  /** When it can be sent: `'2030-12-31 17:00'` in `timezone`, or a date, which takes in that whole day. */
  readonly opens?: string | Date;
  readonly closes?: string | Date;
  /** With `'many'`, an account can have several drafts at once, and has a page that lists them. */
  readonly drafts?: 'one' | 'many';
  /** How many times it can be sent. */
  readonly places?: number;
  /** The languages on offer; the first is the fallback. Default: those that it has text or messages in, or English. */
  readonly languages?: readonly string[];
  /** Built-in text to replace or translate, by language and key. */
  readonly messages?: Readonly<Record<string, Catalogue>>;
  /** Whose date `today` is, such as `'Europe/London'`. Without it, any date that it is somewhere on earth. */
  readonly timezone?: string;
  /** The answers that an admin's lists show. Default: the first three short ones that are not sensitive. */
  readonly columns?: readonly string[];
  readonly retention?: RetentionRules;
  readonly webhook?: Webhook;
  /** The messages that are sent on submission. */
  readonly email?: readonly EmailDefinition<NoInfer<AnswersOf<Steps>>>[];
  /** One message with a resume link, before the sweep takes a draft. */
  readonly remind?: RemindDefinition;
  /** Supplies starting values for a new draft. */
  prefill?(ctx: Context): Awaitable<Partial<NoInfer<AnswersOf<Steps>>> | undefined>;
  /** Checks all answers together, just before submission. */
  validate?(answers: NoInfer<AnswersOf<Steps>>, asker: Asker): Awaitable<Verdict>;
  /** Receives each submission at least once: it is called again later if it throws. */
  onComplete?(submission: Submission<NoInfer<AnswersOf<Steps>>>): unknown;
}
