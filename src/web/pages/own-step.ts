import { SequencerError } from '../../common/errors.ts';
import { type Draft, valuesOf } from '../../draft/draft.ts';
import { locate, markHandled, setValue } from '../../draft/transitions.ts';
import { toXml } from '../../draft/write-xml.ts';
import { toValue } from '../../fields/value.ts';
import type { DraftHandle } from '../../wizard/definition.ts';
import { reachable } from '../../wizard/navigation.ts';
import { type Stop, sceneAt, walk } from '../../wizard/route.ts';
import { steer } from '../render.ts';
import { save } from '../save.ts';
import type { Visit } from '../visit.ts';
import { saveForLater } from './later.ts';
import { startAgain } from './leave.ts';
import { moveOn } from './review.ts';
import { backFrom, changing } from './step-page.ts';

/** Hands a step to the app's own handler. What it changes is noted, and replayed on the latest draft under the lock. */
export async function runHandler(visit: Visit, stop: Stop): Promise<void> {
  const { ctx, wizard } = visit;
  const { step } = stop;
  const changes: ((draft: Draft) => Draft)[] = [];
  let draft = visit.draft;
  let ending: 'next' | 'later' | 'abandon' | undefined;

  const change = (call: string, apply: (draft: Draft) => Draft, then = ending): void => {
    if (ctx.method !== 'POST')
      throw new SequencerError(
        `Step "${step.id}" called draft.${call}() on a ${ctx.method}. Only a POST may change a draft.`,
      );
    changes.push(apply);
    draft = apply(draft);
    ending = then;
  };
  const isDeclared = (name: string): boolean =>
    wizard.steps.some(({ repeat, fields }) =>
      repeat ? repeat.name === name : fields.some((field) => field.name === name),
    );
  const earlier = sceneAt(visit.route, stop).answers;

  const handle: DraftHandle = {
    id: draft.id,
    isNew: visit.standing === 'new',
    form: visit.form,
    action: visit.action(step.id, changing(visit)),
    csrf: visit.csrf,
    back: backFrom(visit, stop),
    get: (name) => Object.values(valuesOf(draft, (stored) => stored === name))[0],
    set(name, given) {
      const value = toValue(name, given);
      change('set', (current) => setValue(current, name, value, isDeclared(name) ? undefined : step));
    },
    remove: (name) => change('remove', (current) => setValue(current, name, undefined)),
    values: () => valuesOf(draft, () => true),
    next: () => change('next', (current) => markHandled(current, step, earlier), 'next'),
    saveForLater: () => change('saveForLater', (current) => current, 'later'),
    abandon: () => change('abandon', (current) => current, 'abandon'),
    xml: () => toXml(locate(draft, wizard, walk(wizard, draft))).toString(),
  };
  await step.handler?.(ctx, handle);

  if (ending === 'abandon') return startAgain(visit);
  let open = changes.length === 0;
  if (!open) {
    await save(visit, (latest, route) => {
      open = reachable(wizard, route, step.id) !== undefined;
      return open ? changes.reduce((current, apply) => apply(current), latest) : latest;
    });
  }
  if (!open) return steer(visit);
  if (ending === 'later') return saveForLater(visit);
  if (ending === 'next') return moveOn(visit, stop);
}
