import { applyRenames } from '../../draft/rename.ts';
import { summarise } from '../../draft/summary.ts';
import { storeFailed } from '../../store/repository.ts';
import { walk } from '../../wizard/route.ts';
import { quote } from '../../wizard/wording.ts';
import { redirect } from '../http.ts';
import { isAnonymous, prefill } from '../identify.ts';
import { detachLink, render, renderMessage, steer } from '../render.ts';
import { save, touch } from '../save.ts';
import type { Visit } from '../visit.ts';

// The ways from one draft to another: starting again, "Not you?", and choosing among an account's drafts.

const cancel = (visit: Visit): { href: string; text: string } => ({
  href: visit.href(),
  text: visit.locale.say('cancel'),
});

export function getRestart(visit: Visit): void {
  const { say } = visit.locale;
  const deletes = visit.draft.status === 'draft';
  renderMessage(visit, {
    title: say('restart.title'),
    paragraphs: [say(deletes ? 'restart.text' : 'restart.completed.text')],
    confirm: {
      action: visit.href('_/restart'),
      text: say(deletes ? 'restart.confirm' : 'restart.fresh'),
      danger: deletes,
    },
    link: cancel(visit),
  });
}

/** Gives the visitor an empty draft. Their open one is deleted; a completed or damaged one stays stored. */
export async function startAgain(visit: Visit): Promise<void> {
  const { site, wizard, draft } = visit;
  const key = { wizard: wizard.name, id: draft.id };
  const isOpen = (live?: Buffer): boolean => live !== undefined && summarise(key, live, new Date()).status === 'draft';
  if (visit.standing === 'stored' && (await site.store.remove(key, isOpen).catch(storeFailed)))
    site.events.emit('abandoned', key);
  visit.attachEmpty();
  // An account opens the draft that it saved last, so the empty draft needs a file at once.
  if (visit.user !== undefined) {
    await prefill(visit);
    await save(visit, touch);
  }
  steer(visit);
}

export function getDetach(visit: Visit): void {
  const { say } = visit.locale;
  const confirm = { action: visit.href('_/detach'), text: say('detach.confirm') };
  renderMessage(visit, { title: say('detach.title'), paragraphs: [say('detach.text')], confirm, link: cancel(visit) });
}

export function postDetach(visit: Visit): void {
  visit.attachEmpty();
  redirect(visit.ctx, visit.href());
}

export function getChoose(visit: Visit): void {
  const { wizard, locale, others } = visit;
  if (others.length === 0) {
    steer(visit);
    return;
  }
  const drafts = [visit.draft, ...others]
    .filter(({ status, revision }) => status === 'draft' && revision > 0)
    .map((draft) => {
      const { current, answers } = walk(wizard, applyRenames(draft, wizard));
      const step = current ? quote(current.step.title, visit.voice(answers)) : locale.say('review.title');
      const text = locale.say(draft.user === undefined ? 'choose.here' : 'choose.account', {
        date: locale.date(draft.updated),
      });
      return { id: draft.id, text, position: locale.say('choose.position', { step }) };
    });
  render(visit, 'choose', {
    title: locale.say('choose.title'),
    paragraphs: [locale.say('choose.text')],
    notices: isAnonymous(visit) ? [{ text: locale.say('choose.stranger'), link: detachLink(visit) }] : [],
    action: visit.href('_/choose'),
    drafts,
  });
}

/** The account keeps every draft, and opens the one that it saved last. */
export async function postChoose(visit: Visit): Promise<void> {
  const { others, form } = visit;
  const other = others.find(({ id }) => id === form.get('draft'));
  if (others.length > 0 && (isAnonymous(visit) || !other)) await save(visit, touch);
  if (other) {
    visit.attach(other);
    await save(visit, touch);
  }
  steer(visit);
}
