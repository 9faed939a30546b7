import { markSubmitted, removeEntry } from '../../draft/transitions.ts';
import { reachable } from '../../wizard/navigation.ts';
import { type Entry, type Stop, sceneAt } from '../../wizard/route.ts';
import type { Repeat } from '../../wizard/wizard.ts';
import { entryTitle, inline, rowsOf } from '../../wizard/wording.ts';
import { isBrowserPage } from '../address.ts';
import { redirectWithErrors } from '../carried-errors.ts';
import { redirect } from '../http.ts';
import { idIn, writerOf } from '../input.ts';
import { randomId } from '../keyring.ts';
import { type Complaint, render, renderMessage, steer } from '../render.ts';
import { save } from '../save.ts';
import type { Visit } from '../visit.ts';
import { saveForLater } from './later.ts';
import { moveOn } from './review.ts';
import { changing, frameOf } from './step-page.ts';

/** The id for one more entry: that of one which was begun and left, or else a new one. */
export function nextEntryId({ draft }: Visit, { step, entries }: Stop): string {
  const begun = [...draft.unfinished.keys()]
    .filter((page) => page.startsWith(`${step.id}/`))
    .map((page) => page.slice(step.id.length + 1));
  return begun.findLast((id) => !entries.some((entry) => entry.id === id)) ?? randomId();
}

const entryHref = (visit: Visit, stop: Stop, entry: string): string =>
  visit.hrefTo(stop, { entry, ...changing(visit) });

export function showList(visit: Visit, stop: Stop, errors: Complaint[] = []): void {
  const { step, entries } = stop;
  const { label, max } = step.repeat as Repeat;
  const { locale } = visit;
  const voice = visit.voice(sceneAt(visit.route, stop).answers);
  render(visit, 'list', {
    ...frameOf(visit, stop, voice),
    status: errors.length > 0 && visit.ctx.method === 'POST' ? 422 : 200,
    errors,
    step: step.id,
    action: visit.action(step.id, changing(visit)),
    entries: entries.map((entry, index) => ({
      id: entry.id,
      title: entryTitle(step, index, voice),
      rows: rowsOf(entry.fields, entry.answers, voice),
      href: entryHref(visit, stop, entry.id),
    })),
    add: entries.length < max && {
      href: entryHref(visit, stop, nextEntryId(visit, stop)),
      text: locale.say(entries.length > 0 ? 'repeat.add' : 'repeat.first', { label: locale.text(label) }),
    },
  });
}

export async function postList(visit: Visit, stop: Stop): Promise<void> {
  const { ctx, form, wizard } = visit;
  const { step } = stop;
  if (form.get('_action') === 'later') return saveForLater(visit);
  const entry = idIn(form.get('_remove'));
  if (entry && isBrowserPage(ctx) && !form.has('_confirmed'))
    return redirect(ctx, visit.hrefTo(stop, { remove: entry, ...changing(visit) }));
  await save(visit, (draft, route) => {
    const now = reachable(wizard, route, step.id);
    if (now && entry) return removeEntry(draft, { step, entry }, writerOf(visit));
    return now && complaintsAbout(visit, now).length === 0 ? markSubmitted(draft, step) : draft;
  });
  if (visit.draft.status === 'completed') return steer(visit);
  if (entry) return redirect(ctx, visit.hrefTo(stop, changing(visit)));
  const now = reachable(wizard, visit.route, step.id);
  if (!now || now.done) return moveOn(visit, stop);
  if (!redirectWithErrors(visit, step.id, changing(visit), [])) showList(visit, now, complaintsAbout(visit, now));
}

export function askToRemove(visit: Visit, stop: Stop, entry: Entry): void {
  const { say } = visit.locale;
  const voice = visit.voice(sceneAt(visit.route, stop).answers);
  const blanks = { entry: entryTitle(stop.step, stop.entries.indexOf(entry), voice) };
  const rows = rowsOf(entry.fields, entry.answers, voice).filter(({ text }) => text);
  renderMessage(visit, {
    title: say('repeat.remove.title', blanks),
    paragraphs: [
      rows.map(({ label, text }) => `${label}: ${inline(text, voice)}`).join('\n'),
      say('repeat.remove.text'),
    ],
    confirm: {
      action: visit.action(stop.step.id, changing(visit)),
      text: say('repeat.remove.confirm', blanks),
      danger: true,
      hidden: [
        ['_remove', entry.id],
        ['_confirmed', 'yes'],
      ],
    },
    link: { href: visit.hrefTo(stop, changing(visit)), text: say('cancel') },
  });
}

export function complaintsAbout(visit: Visit, stop: Stop): Complaint[] {
  const { step, entries } = stop;
  const { min, max } = step.repeat as Repeat;
  const { say } = visit.locale;
  if (entries.length < min) return [{ text: say('repeat.min', { limit: min }), href: '#add' }];
  if (entries.length > max) return [{ text: say('repeat.max', { limit: max }) }];
  return entries.flatMap(({ id, problems }, index) =>
    problems.size > 0
      ? {
          text: say('repeat.incomplete', { entry: entryTitle(step, index, visit.voice()) }),
          href: entryHref(visit, stop, id),
        }
      : [],
  );
}
