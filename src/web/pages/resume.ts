import type { Draft } from '../../draft/draft.ts';
import { DamagedDraftError } from '../../draft/element.ts';
import { loadDraft } from '../../store/repository.ts';
import { mayOpen } from '../identify.ts';
import { idsIn, linkIn, resumePath } from '../links.ts';
import { renderMessage, steer } from '../render.ts';
import { save, touch } from '../save.ts';
import type { Visit } from '../visit.ts';
import { showReference } from './done.ts';

async function draftFor({ site, wizard }: Visit, token: string): Promise<Draft | undefined> {
  for (const id of idsIn(site.keyring, token)) {
    const draft = await loadDraft(site.store, { wizard: wizard.name, id }).catch((error) => {
      if (!(error instanceof DamagedDraftError)) throw error;
    });
    if (draft && linkIn(draft, token)) return draft;
  }
  return undefined;
}

/** A GET only asks, because mail scanners open every link. The POST attaches the browser. */
export async function resume(visit: Visit, token: string): Promise<void> {
  const { ctx, locale } = visit;
  const { say } = locale;
  ctx.set('Referrer-Policy', 'no-referrer');
  const draft = await draftFor(visit, token);
  if (!draft || !mayOpen(visit, draft)) {
    const [status, key] = draft ? [403, 'resume.account'] : [410, 'resume.dead'];
    const link = { href: visit.href(), text: say('resume.start') };
    return renderMessage(visit, { status, title: say(`${key}.title`), paragraphs: [say(`${key}.text`)], link });
  }
  // A link may have been passed on, or lie in a mailbox, long after the form was sent.
  if (draft.status === 'completed' && draft.user === undefined && !draft.playback)
    return showReference(visit, draft, { link: { href: visit.href(), text: say('resume.start') } });
  if (ctx.method === 'POST') {
    visit.attach(draft);
    // An account opens the draft that it saved last.
    if (draft.user !== undefined) await save(visit, touch);
    return steer(visit);
  }
  const replaces = visit.standing === 'stored' && visit.draft.id !== draft.id && visit.draft.status === 'draft';
  renderMessage(visit, {
    title: say('resume.title'),
    paragraphs: [say('resume.text', { date: locale.date(draft.updated) })],
    notices: replaces ? [{ text: say('resume.replaces'), urgent: true }] : [],
    confirm: { action: visit.href(resumePath(token)), text: say('resume.confirm') },
    link: replaces ? { href: visit.href(), text: say('resume.other') } : undefined,
  });
}
