// Hands a step to the app's own handler. What it changes is noted, and becomes one command when it returns.

import { SequencerError } from '../../common/errors.ts';
import { type Draft, valuesOf, withoutHandling } from '../../draft/draft.ts';
import { noteRoute } from '../../draft/transitions.ts';
import { toXml } from '../../draft/write-xml.ts';
import { toValue, type Value } from '../../fields/value.ts';
import { handleStep } from '../../journey/apply.ts';
import type { HandleStep } from '../../journey/commands.ts';
import type { DraftHandle } from '../../wizard/definition.ts';
import { type RouteStep, scopeAt, walk } from '../../wizard/route.ts';
import { basisOf } from '../../wizard/stored.ts';
import { type Reply, redirectToPosition } from '../reply/reply.ts';
import { actionOf } from '../request/addresses.ts';
import { type FormRequest, run } from '../request/form-request.ts';
import { csrfToken } from '../request/tracking.ts';
import { backHref } from '../views/step-frame.ts';
import { saveForLater } from './later.ts';
import { startAgain } from './leave.ts';
import { moveOn } from './move-on.ts';

type Ending = 'next' | 'saveForLater' | 'abandon';

/** What a handler has asked for so far. */
interface Calls {
  readonly values: Map<string, Value | undefined>;
  /** The last one decides where the person goes. */
  readonly endings: Ending[];
}

export async function runHandler(request: FormRequest, open: RouteStep): Promise<Reply> {
  const calls: Calls = { values: new Map(), endings: [] };
  await open.step.handler?.(request.ctx, draftHandle(request, open, calls));

  const ending = calls.endings.at(-1);
  if (ending === 'abandon') return startAgain(request);
  if (!ending && calls.values.size === 0) return { request, type: 'answered' };
  const { after, outcome } = await run(request, commandOf(request, open, calls));
  if (outcome.type !== 'saved') return redirectToPosition(after);
  if (ending === 'saveForLater') return saveForLater(after);
  return ending === 'next' ? moveOn(request, after, open) : { request: after, type: 'answered' };
}

function commandOf({ session }: FormRequest, open: RouteStep, { values, endings }: Calls): HandleStep {
  const basis = basisOf(open.step, scopeAt(session.journey.route, open).answers);
  return { type: 'handle-step', step: open.step, values, done: endings.includes('next') ? { basis } : undefined };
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
  const endWith = (ending: Ending) => (): void => {
    insistOnPost(ending);
    calls.endings.push(ending);
  };
  return {
    id: session.journey.draft.id,
    isNew: session.state === 'new',
    form: inputs,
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
    next: endWith('next'),
    saveForLater: endWith('saveForLater'),
    abandon: endWith('abandon'),
    xml() {
      const draft = withoutHandling(changed());
      return toXml(noteRoute(draft, wizard, walk(wizard, draft))).toString();
    },
  };
}
