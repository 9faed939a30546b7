// What a person sees of a form that they have sent: the confirmation, their answers, and their uploads.

import { type Draft, lookupsOf, uploadsOf, valuesOf } from '../../draft/draft.ts';
import { queryOf } from '../../http/address.ts';
import { storeFailed } from '../../store/repository.ts';
import { type AnswerGroup, type Row, recordOf, withoutHidden } from '../../wizard/presentation.ts';
import { inline, quote, type Wording } from '../../wizard/wording.ts';
import { message, page, type Reply, redirectToPosition } from '../reply/reply.ts';
import { href } from '../request/addresses.ts';
import type { FormRequest } from '../request/form-request.ts';
import { isPaused } from '../request/session.ts';
import { detachLink, startLink } from '../views/layout-view.ts';
import { type Message, pageText, wordingFor } from '../views/page-data.ts';

/** Values that a handler set for itself are not the person's to see. */
export function wordingOf(request: FormRequest, draft: Draft): Wording {
  const answers = valuesOf(draft, (name) => !draft.unused.has(name) && !draft.setBy.has(name));
  return { lookups: lookupsOf(draft), reference: draft.reference, ...wordingFor(request, answers) };
}

/** A draft's answers under their labels, less the hidden ones. */
export function answersShown(wording: Wording): AnswerGroup[] {
  const { wizard, answers, lookups } = wording;
  return recordOf({ ...wording, answers: withoutHidden(wizard, answers), lookups: { ...lookups, ...answers } });
}

/** Without an account, whoever next uses the browser could read a submission, so its answers show only for a while. */
export function hidesAnswers({ services, session }: FormRequest): boolean {
  const { status, completed, updated, user, playback } = session.journey.draft;
  if (status !== 'completed' || user !== undefined || playback) return false;
  return Date.now() - Date.parse(completed ?? updated) > services.receiptLife;
}

function sentOn({ locale }: FormRequest, { id, updated, reference = id, completed = updated }: Draft): string {
  return locale.say('receipt.sent', { date: locale.date(completed), reference });
}

/** Says that a form was sent, and nothing of what it held. */
export function referenceOnly(request: FormRequest, draft: Draft): Message {
  const { say } = request.locale;
  return { title: say('done.title'), paragraphs: [sentOn(request, draft), say('receipt.hidden')] };
}

export function getDone(request: FormRequest): Reply {
  return page(request, hidesAnswers(request) ? 'message' : 'done', doneView(request));
}

export function doneView(request: FormRequest): Message & { onward?: string } {
  const { services, wizard, session, locale } = request;
  const { draft } = session.journey;
  if (hidesAnswers(request)) return { ...referenceOnly(request, draft), inFlow: true, link: detachLink(request) };

  const { title = locale.say('done.title'), text = locale.say('done.text') } = wizard.done ?? {};
  const wording = wordingOf(request, draft);
  const own = {
    onward: wizard.done?.redirect && !draft.playback ? href(request, '_/onward') : undefined,
    receipt: href(request, '_/answers'),
    download: href(request, '_/answers', { download: 'txt' }),
    reference: draft.reference,
  };
  return {
    title: quote(title, wording),
    ...pageText(text, wording),
    notices: isPaused(session, services) ? [{ text: sentOn(request, draft), link: detachLink(request) }] : [],
    inFlow: true,
    ...own,
  };
}

export function getReceipt(request: FormRequest): Reply {
  const { ctx, wizard, session, locale } = request;
  const { draft } = session.journey;
  if (hidesAnswers(request)) return redirectToPosition(request);
  const sent = sentOn(request, draft);
  const wording = wordingOf(request, draft);
  const sections = answersShown(wording);
  if (queryOf(ctx, 'download') === undefined) {
    const links = { download: href(request, '_/answers', { download: 'txt' }), back: href(request, 'done') };
    const data = { title: locale.say('receipt.title'), paragraphs: [sent], sections, ...links };
    return page(request, 'receipt', data);
  }
  const lineOf = ({ label, text, repeatsTitle }: Row): string =>
    `  ${repeatsTitle ? '' : `${label}: `}${inline(text, wording).replaceAll('\n', '\n    ')}`;
  const blocks = sections.map(({ title, rows }) => [title, ...rows.map(lineOf)].join('\n'));
  const content = `${[locale.text(wizard.title), sent, ...blocks].join('\n\n')}\n`;
  const file = { filename: `${wizard.name}-${draft.reference ?? draft.id}.txt`, type: 'text/plain; charset=utf-8' };
  return { request, type: 'download', file, content };
}

/** An upload, for the owner of the draft that refers to it. */
export async function getUpload(request: FormRequest, id: string): Promise<Reply> {
  const { services, session, locale } = request;
  const { draft } = session.journey;
  if (hidesAnswers(request)) return redirectToPosition(request);
  const file = uploadsOf(draft).find((upload) => upload.id === id);
  const content = file && (await services.store.readUpload(draft, id).catch(storeFailed));
  if (file && content) return { request, type: 'download', file, content };
  return message(request, { title: locale.say('missing.title'), link: startLink(request) }, 404);
}
