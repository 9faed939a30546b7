import { uploadsOf, valuesOf } from '../../draft/draft.ts';
import { storeFailed } from '../../store/repository.ts';
import { quote, recordOf, type Voice } from '../../wizard/wording.ts';
import { queryOf } from '../address.ts';
import { sendAttachment } from '../http.ts';
import { paragraphsOf, render, renderMessage } from '../render.ts';
import type { Visit } from '../visit.ts';

/** What the person submitted. Values that a handler set for itself are not theirs to see. */
function submitted(visit: Visit): Voice {
  const { draft } = visit;
  return visit.voice(valuesOf(draft, (name) => !draft.unused.has(name) && !draft.setBy.has(name)));
}

export function getDone(visit: Visit): void {
  const { wizard, draft, locale } = visit;
  const { title = locale.say('done.title'), text = locale.say('done.text') } = wizard.done ?? {};
  const words = (source: string): string => (source.includes('{{') ? quote(source, submitted(visit)) : source);
  render(visit, 'done', {
    title: words(locale.text(title)),
    paragraphs: paragraphsOf(locale.text(text)).map(words),
    inFlow: true,
    reference: draft.reference,
    receipt: visit.href('_/answers'),
    download: visit.href('_/answers', { download: 'txt' }),
  });
}

export function getReceipt(visit: Visit): void {
  const { ctx, wizard, draft, locale } = visit;
  const { reference = draft.id, completed = draft.updated } = draft;
  const sent = locale.say('receipt.sent', { date: locale.date(completed), reference });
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
    [title, ...rows.map(({ label, text }) => `  ${label}: ${text.replaceAll('\n', '\n    ')}`)].join('\n'),
  );
  const text = `${[locale.text(wizard.title), sent, ...blocks].join('\n\n')}\n`;
  sendAttachment(ctx, { filename: `${wizard.name}-${reference}.txt`, type: 'text/plain; charset=utf-8' }, text);
}

/** An upload, for the owner of the draft that refers to it. */
export async function getUpload(visit: Visit, id: string): Promise<void> {
  const { ctx, site, draft, locale } = visit;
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
