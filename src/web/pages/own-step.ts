// Hands a step to the app's own handler. What it changes is noted, and becomes one command when it returns.

import { SequencerError } from '../../common/errors.ts';
import { type Draft, valuesOf, withoutHandling } from '../../draft/draft.ts';
import { noteRoute } from '../../draft/transitions.ts';
import { toXml } from '../../draft/write-xml.ts';
import { toValue, type Value } from '../../fields/value.ts';
import { handleStep } from '../../journey/apply.ts';
import { type HandleStep, SAVED } from '../../journey/commands.ts';
import { readPage } from '../../journey/page-inputs.ts';
import { prepareAnswer } from '../../journey/prepare.ts';
import type { DraftHandle, OwnPage } from '../../wizard/definition.ts';
import { isAsked, type PageState } from '../../wizard/page-state.ts';
import { type RouteStep, scopeAt, walk } from '../../wizard/route.ts';
import { basisOf } from '../../wizard/stored.ts';
import { toProblems } from '../../wizard/validate.ts';
import { page, type Reply, redirectToPosition } from '../reply/reply.ts';
import { actionOf } from '../request/addresses.ts';
import { type FormRequest, run } from '../request/form-request.ts';
import { pageInput } from '../request/page-input.ts';
import { csrfToken } from '../request/tracking.ts';
import { ownStepView, RENDERED, typedOn } from '../views/own-step-view.ts';
import { backHref } from '../views/step-frame.ts';
import { saveForLater } from './later.ts';
import { startAgain } from './leave.ts';
import { moveOn } from './move-on.ts';

type Ending = 'next' | 'saveForLater' | 'abandon' | { readonly page: OwnPage };

/** What a handler has asked for so far. */
interface Calls {
  readonly values: Map<string, Value | undefined>;
  /** The last one decides where the person goes. */
  readonly endings: Ending[];
  /** What `readFields` found. */
  read?: PageState;
}

export async function runHandler(request: FormRequest, open: RouteStep): Promise<Reply> {
  const calls: Calls = { values: new Map(), endings: [] };
  await open.step.handler?.(request.ctx, draftHandle(request, open, calls));

  const ending = calls.endings.at(-1);
  if (ending === 'abandon') return startAgain(request);
  const changesDraft = calls.values.size > 0 || calls.endings.some((call) => typeof call === 'string');
  const { after, outcome } = changesDraft
    ? await run(request, commandOf(request, open, calls))
    : { after: request, outcome: SAVED };
  if (outcome.type !== 'saved') return redirectToPosition(after);
  if (ending === 'saveForLater') return saveForLater(after);
  if (ending === 'next') return moveOn(request, after, open);
  return ending ? renderPage(after, open, ending.page, calls.read) : { request: after, type: 'answered' };
}

function commandOf({ session }: FormRequest, open: RouteStep, { values, endings, read }: Calls): HandleStep {
  const { step } = open;
  if (!endings.includes('next')) return { type: 'handle-step', step, values, done: undefined };
  const basis = basisOf(step, scopeAt(session.journey.route, open).answers);
  const passed = read?.problems.size === 0 ? read.fields.filter(isAsked) : [];
  const answers = passed.map(({ name }) => [name, read?.answers[name]] as const);
  return { type: 'handle-step', step, values: new Map([...answers, ...values]), done: { basis } };
}

/** What was posted for the step's fields is kept as unfinished input, as on a built-in page that has errors. */
async function renderPage(request: FormRequest, open: RouteStep, own: OwnPage, read?: PageState): Promise<Reply> {
  const problems = new Map([...(read?.problems ?? []), ...toProblems(own.errors)]);
  const keepsInput = request.ctx.method === 'POST' && request.inputs.has(RENDERED);
  const { after } = keepsInput
    ? await run(request, { type: 'keep-input', removedUpload: undefined, ...pageInput(request, open) })
    : { after: request };
  return page(after, 'step', ownStepView(after, open, own, problems), problems.size > 0 ? 422 : 200);
}

async function readFields(request: FormRequest, open: RouteStep): Promise<PageState> {
  const { session } = request;
  const input = pageInput(request, open);
  const { found } = await prepareAnswer(session.journey, input, session);
  const read = readPage(session.journey, input);
  return { ...read, problems: new Map([...read.problems, ...found]) };
}

function draftHandle(request: FormRequest, open: RouteStep, calls: Calls): DraftHandle {
  const { ctx, wizard, session, inputs } = request;
  const changed = (): Draft => handleStep(session.journey, commandOf(request, open, calls));
  const insistOnPost = (call: string): void => {
    if (ctx.method === 'POST') return;
    throw new SequencerError(
      `Step "${open.step.id}" called draft.${call}() on a ${ctx.method}. Only a POST may change a draft.`,
    );
  };
  const endWith = (ending: Ending & string) => (): void => {
    insistOnPost(ending);
    calls.endings.push(ending);
  };
  return {
    id: session.journey.draft.id,
    isNew: session.state === 'new',
    form: inputs,
    get typed() {
      return typedOn(request, open);
    },
    answers: structuredClone(scopeAt(session.journey.route, open).answers),
    action: actionOf(request, open),
    csrf: csrfToken(request),
    back: backHref(request, open),
    get: (name) => Object.values(valuesOf(changed(), (stored) => stored === name))[0],
    values: () => valuesOf(changed(), () => true),
    set(name, given) {
      const value = toValue(name, given);
      insistOnPost('set');
      calls.values.set(name, value);
    },
    remove(name) {
      insistOnPost('remove');
      calls.values.set(name, undefined);
    },
    async readFields() {
      if (ctx.method !== 'POST') return undefined;
      calls.read = await readFields(request, open);
      return calls.read.problems.size === 0 ? structuredClone(calls.read.answers) : undefined;
    },
    render(page = {}) {
      calls.endings.push({ page });
    },
    next: endWith('next'),
    saveForLater: endWith('saveForLater'),
    abandon: endWith('abandon'),
    xml() {
      const draft = withoutHandling(changed());
      return toXml(noteRoute(draft, wizard, walk(wizard, draft))).toString();
    },
  };
}
