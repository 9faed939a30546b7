import { SequencerError } from '../../common/errors.ts';
import { toGuid } from '../../common/guid.ts';
import { limits } from '../../common/limits.ts';
import { originOf } from '../../web/address.ts';
import { readForm } from '../../web/form.ts';
import { redirect, sendAttachment } from '../../web/http.ts';
import type { Imported } from '../import.ts';
import { type Desk, show, showMessage } from './desk.ts';

const CONFIRMATIONS = new Map([
  ['retry', 'The delivery will be tried again in a moment.'],
  ['archive', 'The draft has been archived.'],
  ['restore', 'The draft has been restored, and its clock has started again.'],
]);

const idOf = ({ ctx }: Desk): string => ctx.params.id ?? '';

/** Revealing is a POST, so that no link and no history brings sensitive answers onto a screen. */
export async function getDraft(desk: Desk): Promise<void> {
  const draft = toGuid(idOf(desk)) && (await desk.drafts.get(idOf(desk), { sensitive: desk.ctx.method === 'POST' }));
  if (!draft) return showMessage(desk, 'There is no such draft', ['It may have been purged.'], 404);
  show(desk, 'draft', {
    title: draft.reference ? `Submission ${draft.reference} to ${draft.wizard}` : `Draft of ${draft.wizard}`,
    draft,
    served: desk.site.wizards.has(draft.wizard),
    confirmation: CONFIRMATIONS.get(desk.input.get('did') ?? ''),
  });
}

export function postAction(action: 'retry' | 'archive' | 'restore'): (desk: Desk) => Promise<void> {
  return async (desk) => {
    await desk.drafts[action](idOf(desk));
    redirect(desk.ctx, `${desk.base}/drafts/${toGuid(idOf(desk))}?did=${action}`);
  };
}

export async function postLink(desk: Desk): Promise<void> {
  const { ctx, site, root } = desk;
  const { path, expires } = await desk.drafts.link(idOf(desk));
  show(desk, 'link', { title: 'Resume link', id: toGuid(idOf(desk)), url: originOf(ctx, site) + root + path, expires });
}

export async function download(desk: Desk): Promise<void> {
  const recording = await desk.drafts.download(idOf(desk));
  sendAttachment(desk.ctx, recording, recording.content);
}

export async function downloadUpload(desk: Desk): Promise<void> {
  const upload = await desk.drafts.downloadUpload(idOf(desk), desk.ctx.params.upload ?? '');
  sendAttachment(desk.ctx, upload, upload.content);
}

export async function playBack(desk: Desk): Promise<void> {
  const { content } = await desk.drafts.download(idOf(desk));
  await openCopy(desk, await desk.drafts.import(content));
}

export function getImport(desk: Desk): void {
  show(desk, 'import', { title: 'Play back a recording', wizards: [...desk.site.wizards.keys()] });
}

export async function postImport(desk: Desk): Promise<void> {
  const { ctx, input } = desk;
  let imported: Imported | undefined;
  const take = async (_name: string, filename: string, content: AsyncIterable<Buffer>): Promise<void> => {
    desk.checkCsrf();
    imported = await desk.drafts.import(content, { filename, wizard: input.get('wizard') || undefined });
  };
  await readForm(ctx, { room: limits.recording, take }, input);
  desk.checkCsrf();
  if (!imported) throw new SequencerError('Choose a recording to play back.');
  await openCopy(desk, imported);
}

/** By way of a resume link, whose page warns before it replaces a draft in the admin's own browser. */
async function openCopy({ ctx, root, drafts }: Desk, { id }: Imported): Promise<void> {
  redirect(ctx, root + (await drafts.link(id)).path);
}
