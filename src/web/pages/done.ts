import { type Draft, uploadsOf, valuesOf } from '../../draft/draft.ts';
import { storeFailed } from '../../store/repository.ts';
import { inline, quote, recordOf, type Voice } from '../../wizard/wording.ts';
import { queryOf } from '../address.ts';
import { sendAttachment } from '../http.ts';
import { detachLink, type Message, paragraphsOf, render, renderMessage, steer } from '../render.ts';
import type { Visit } from '../visit.ts';

/** What the person submitted. Values that a handler set for itself are not theirs to see. */
function submitted(visit: Visit): Voice {
  const { draft } = visit;
  return visit.voice(valuesOf(draft, (name) => !draft.unused.has(name) && !draft.setBy.has(name)));
}

export function getDone(visit: Visit): void {
  const { wizard, draft, locale } = visit;
  const notices = visit.isPaused ? [{ text: sentOn(visit, draft), link: detachLink(visit) }] : [];
  if (visit.hidesAnswers) {
    showReference(visit, draft, { inFlow: true, link: detachLink(visit) });
    return;
  }
  const { title = locale.say('done.title'), text = locale.say('done.text') } = wizard.done ?? {};
  const words = (source: string): string => (source.includes('{{') ? quote(source, submitted(visit)) : source);
  render(visit, 'done', {
    title: words(locale.text(title)),
    paragraphs: paragraphsOf(locale.text(text)).map(words),
    notices,
    inFlow: true,
    reference: draft.reference,
    receipt: visit.href('_/answers'),
    download: visit.href('_/answers', { download: 'txt' }),
  });
}

function sentOn({ locale }: Visit, { id, updated, reference = id, completed = updated }: Draft): string {
  return locale.say('receipt.sent', { date: locale.date(completed), reference });
}

/** Says that a form was sent, and nothing of what it held. */
export function showReference(visit: Visit, draft: Draft, more: Partial<Message>): void {
  const { say } = visit.locale;
  renderMessage(visit, {
    title: say('done.title'),
    paragraphs: [sentOn(visit, draft), say('receipt.hidden')],
    ...more,
  });
}

export function getReceipt(visit: Visit): void {
  const { ctx, wizard, draft, locale } = visit;
  if (visit.hidesAnswers) {
    steer(visit);
    return;
  }
  const { reference = draft.id } = draft;
  const sent = sentOn(visit, draft);
  const sections = recordOf(submitted(visit));
  if (queryOf(ctx, 'download') === undefined) {
    const download = visit.href('_/answers', { download: 'txt' });
    render(visit, 'receipt', {
      title: locale.say('receipt.title'),
      paragraphs: [sent],
      sections,
      download,
      back: visit.href('done'),
    });
    return;
  }
  const blocks = sections.map(({ title, rows }) =>
    [
      title,
      ...rows.map(({ label, text }) => `  ${label}: ${inline(text, visit.voice()).replaceAll('\n', '\n    ')}`),
    ].join('\n'),
  );
  const text = `${[locale.text(wizard.title), sent, ...blocks].join('\n\n')}\n`;
  sendAttachment(ctx, { filename: `${wizard.name}-${reference}.txt`, type: 'text/plain; charset=utf-8' }, text);
}

/** An upload, for the owner of the draft that refers to it. */
export async function getUpload(visit: Visit, id: string): Promise<void> {
  const { ctx, site, draft, locale } = visit;
  if (visit.hidesAnswers) return steer(visit);
  const upload = uploadsOf(draft).find((candidate) => candidate.id === id);
  const content = upload && (await site.store.readUpload(draft, id).catch(storeFailed));
  if (upload && content) sendAttachment(ctx, upload, content);
  else
    renderMessage(visit, {
      status: 404,
      title: locale.say('missing.title'),
      link: { href: visit.href(), text: locale.say('resume.start') },
    });
}
