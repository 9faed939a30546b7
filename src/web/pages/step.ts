import type { Page } from '../../draft/transitions.ts';
import { reachable } from '../../wizard/navigation.ts';
import type { Step } from '../../wizard/wizard.ts';
import { queryOf } from '../address.ts';
import { idIn } from '../input.ts';
import type { Intake } from '../intake.ts';
import { steer } from '../render.ts';
import type { Visit } from '../visit.ts';
import { runHandler } from './own-step.ts';
import { nextEntryId, postList, showList } from './repeat.ts';
import { showForm } from './step-page.ts';
import { postForm } from './step-post.ts';

/** The page of a step that a request is about. For a repeating step without an entry, that is its list. */
export function pageOf({ ctx, form }: Visit, step: Step): Page {
  return { step, entry: step.repeat && idIn(form.get('_entry') ?? queryOf(ctx, 'entry')) };
}

export async function getStep(visit: Visit, step: Step): Promise<void> {
  const stop = reachable(visit.wizard, visit.route, step.id);
  if (!stop) return steer(visit);
  if (step.handler) return runHandler(visit, stop);
  const page = pageOf(visit, step);
  if (!step.repeat || page.entry) return showForm(visit, stop, page);
  const needsFirst = stop.entries.length === 0 && step.repeat.min > 0;
  return needsFirst ? showForm(visit, stop, { step, entry: nextEntryId(visit, stop) }) : showList(visit, stop);
}

export async function postStep(visit: Visit, step: Step, intake: Intake): Promise<void> {
  const stop = reachable(visit.wizard, visit.route, step.id);
  if (!stop) return steer(visit);
  if (step.handler) return runHandler(visit, stop);
  const page = pageOf(visit, step);
  return step.repeat && !page.entry ? postList(visit, stop) : postForm(visit, stop, page, intake);
}
