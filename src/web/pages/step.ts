import type { Page } from '../../draft/transitions.ts';
import type { Problem } from '../../fields/field.ts';
import { reachable } from '../../wizard/navigation.ts';
import type { Step } from '../../wizard/wizard.ts';
import { queryOf } from '../address.ts';
import { carriedErrors } from '../carried-errors.ts';
import { idIn } from '../input.ts';
import type { Intake } from '../intake.ts';
import { steer } from '../render.ts';
import type { Visit } from '../visit.ts';
import { runHandler } from './own-step.ts';
import { askToRemove, complaintsAbout, nextEntryId, postList, showList } from './repeat.ts';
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
  if (!step.repeat || page.entry) {
    const problems = carriedErrors<[string, Problem][]>(visit, step.id);
    return showForm(visit, stop, page, { problems: problems && new Map(problems) });
  }
  const removing = stop.entries.find(({ id }) => id === queryOf(visit.ctx, 'remove'));
  if (removing) return askToRemove(visit, stop, removing);
  const needsFirst = stop.entries.length === 0 && step.repeat.min > 0;
  return needsFirst
    ? showForm(visit, stop, { step, entry: nextEntryId(visit, stop) })
    : showList(visit, stop, carriedErrors(visit, step.id) ? complaintsAbout(visit, stop) : []);
}

export async function postStep(visit: Visit, step: Step, intake: Intake): Promise<void> {
  const stop = reachable(visit.wizard, visit.route, step.id);
  if (!stop) return steer(visit);
  if (step.handler) return runHandler(visit, stop);
  const page = pageOf(visit, step);
  return step.repeat && !page.entry ? postList(visit, stop) : postForm(visit, stop, page, intake);
}
