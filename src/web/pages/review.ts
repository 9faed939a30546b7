import { createHash, randomInt } from 'node:crypto';
import { complete, reopen } from '../../draft/transitions.ts';
import { following, previous, reachable } from '../../wizard/navigation.ts';
import type { Route, Stop } from '../../wizard/route.ts';
import { type Objection, validateRoute } from '../../wizard/validate.ts';
import type { Step } from '../../wizard/wizard.ts';
import { reviewOf } from '../../wizard/wording.ts';
import { carriedErrors, redirectWithErrors } from '../carried-errors.ts';
import { complaintAbout } from '../field-view.ts';
import { redirect } from '../http.ts';
import { validatorFailed } from '../refusal.ts';
import { type Complaint, type PageData, render, steer } from '../render.ts';
import { save } from '../save.ts';
import type { Visit } from '../visit.ts';
import { saveForLater } from './later.ts';
import { changing, showErrors } from './step-page.ts';

const FROM_REVIEW = { from: 'review' };

const digestOf = ({ answers }: Route): string =>
  createHash('sha256').update(JSON.stringify(answers)).digest('base64url').slice(0, 22);

/** Goes on from a step that has just been submitted. `stop` is how it stood before that. */
export async function moveOn(visit: Visit, stop: Stop): Promise<void> {
  const query = changing(visit);
  const next = following(visit.wizard, visit.route, stop.step.id, stop.done && !query.from);
  if (!next && visit.wizard.review === false) return submit(visit);
  redirect(visit.ctx, visit.hrefTo(next, query));
}

export function getReview(visit: Visit): void {
  const errors = carriedErrors<Complaint[]>(visit, 'review');
  if (errors) showReview(visit, { errors });
  else if (visit.route.current || visit.wizard.review === false) steer(visit);
  else showReview(visit);
}

export async function postReview(visit: Visit): Promise<void> {
  if (visit.form.get('_action') === 'later') return saveForLater(visit);
  if (visit.route.current) return steer(visit);
  const shown = visit.form.get('_shown');
  return shown !== null && shown !== digestOf(visit.route) ? showChanged(visit) : submit(visit);
}

function changeHref(visit: Visit, step: Step | undefined, entry?: string): string | undefined {
  const stop = step && reachable(visit.wizard, visit.route, step.id);
  return stop && visit.hrefTo(stop, { entry, ...FROM_REVIEW });
}

export function showReview(visit: Visit, extra: Partial<PageData> = {}): void {
  const { draft, route, locale } = visit;
  const before = previous(visit.wizard, route);
  const edited = new Set([...draft.unfinished.keys()].map((page) => page.split('/')[0]));
  render(visit, 'review', {
    title: locale.say('review.title'),
    inFlow: true,
    action: visit.href('review'),
    address: visit.href('review'),
    hidden: { _shown: digestOf(route) },
    back: before && visit.hrefTo(before),
    sections: reviewOf(route, visit.voice()).map(({ step, title, rows }) => ({
      title,
      rows: rows.map((row) => ({
        files: row.uploads.map(({ id, filename }) => ({ filename, href: visit.href(`_/files/${id}`) })),
        ...row,
      })),
      href: changeHref(visit, step),
      unfinished: edited.has(step?.id),
    })),
    ...extra,
  });
}

function showChanged(visit: Visit): void {
  showReview(visit, { status: 409, notices: [{ text: visit.locale.say('notice.changed'), urgent: true }] });
}

/** Checks the whole route again, records the completion, and only then starts to deliver. */
async function submit(visit: Visit): Promise<void> {
  const { site, wizard } = visit;
  const checked = digestOf(visit.route);
  const objection = await validateRoute(wizard, visit.route).catch(validatorFailed);
  if (objection) return showObjection(visit, objection);

  const reference = newReference();
  const completedNow = await save(visit, (draft, route) => {
    if (route.current || digestOf(route) !== checked) return draft;
    return complete(draft, wizard, route, {
      reference,
      now: new Date(),
      deliveries: draft.playback ? [] : site.outbox.plan(wizard),
    });
  });
  const { draft } = visit;
  if (completedNow && !draft.playback) {
    site.events.emit('completed', { wizard: wizard.name, id: draft.id, reference });
    site.outbox.deliver(wizard, draft);
  }
  if (draft.status === 'completed' || visit.route.current) steer(visit);
  else showChanged(visit);
}

async function showObjection(visit: Visit, { problems, stop, entry }: Objection): Promise<void> {
  const { wizard, route } = visit;
  const ownerOf = (name: string): Stop | undefined =>
    stop ??
    route.stops.find(({ step }) =>
      step.repeat ? step.repeat.name === name : step.fields.some((field) => field.name === name),
    );
  const errors = [...problems].map(([name, problem]) => ({
    step: ownerOf(name)?.step,
    ...complaintAbout(problem, undefined, visit.voice()),
  }));

  // In strict order the person could not go back by themselves.
  const step = stop?.step ?? (wizard.order === 'strict' ? errors.find((error) => error.step)?.step : undefined);
  if (step && wizard.order === 'strict') await save(visit, (draft) => reopen(draft, step));
  const open = step && !step.handler && (entry || !step.repeat) && reachable(wizard, visit.route, step.id);
  if (open) return showErrors(visit, open, { step, entry }, { problems, query: FROM_REVIEW });
  const linked = errors.map((error) => ({ text: error.text, href: changeHref(visit, error.step, entry) }));
  if (!redirectWithErrors(visit, 'review', {}, linked)) showReview(visit, { status: 422, errors: linked });
}

/** Fifty random bits, in letters and digits that are not mistaken for each other (Crockford's base 32). */
function newReference(): string {
  const half = (): string =>
    Array.from({ length: 5 }, () => '0123456789ABCDEFGHJKMNPQRSTVWXYZ'.charAt(randomInt(32))).join('');
  return `${half()}-${half()}`;
}
