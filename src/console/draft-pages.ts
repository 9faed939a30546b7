import { describeDelivery } from '../admin/delivery-words.ts';
import type { Imported } from '../admin/import.ts';
import { SequencerError } from '../common/errors.ts';
import { toGuid } from '../common/guid.ts';
import { limits } from '../common/limits.ts';
import { originOf } from '../http/address.ts';
import { readForm } from '../http/body.ts';
import { sendAttachment, sendRedirect } from '../http/responses.ts';
import { type ConsoleRequest, show, showMessage } from './console-request.ts';

const CONFIRMATIONS = new Map([
  ['retry', 'The delivery will be tried again in a moment.'],
  ['archive', 'The draft has been archived.'],
  ['restore', 'The draft has been restored, and its clock has started again.'],
]);

const idOf = ({ ctx }: ConsoleRequest): string => ctx.params.id ?? '';

/** Revealing is a POST, so that no link and no history brings sensitive answers onto a screen. */
export async function getDraft(request: ConsoleRequest): Promise<void> {
  const draft =
    toGuid(idOf(request)) && (await request.drafts.get(idOf(request), { sensitive: request.ctx.method === 'POST' }));
  if (!draft) return showMessage(request, 'There is no such draft', ['It may have been purged.'], 404);
  show(request, 'draft', {
    title: draft.reference ? `Submission ${draft.reference} to ${draft.wizard}` : `Draft of ${draft.wizard}`,
    draft,
    describeDelivery,
    served: request.services.wizards.has(draft.wizard),
    confirmation: CONFIRMATIONS.get(request.input.get('did') ?? ''),
  });
}

export function postAction(action: 'retry' | 'archive' | 'restore'): (request: ConsoleRequest) => Promise<void> {
  return async (request) => {
    await request.drafts[action](idOf(request));
    sendRedirect(request.ctx, `${request.base}/drafts/${toGuid(idOf(request))}?did=${action}`);
  };
}

export async function postLink(request: ConsoleRequest): Promise<void> {
  const { ctx, services, root } = request;
  const { path, expires } = await request.drafts.link(idOf(request));
  show(request, 'link', {
    title: 'Resume link',
    id: toGuid(idOf(request)),
    url: originOf(ctx, services) + root + path,
    expires,
  });
}

export async function download(request: ConsoleRequest): Promise<void> {
  const recording = await request.drafts.download(idOf(request));
  sendAttachment(request.ctx, recording, recording.content);
}

export async function downloadUpload(request: ConsoleRequest): Promise<void> {
  const upload = await request.drafts.downloadUpload(idOf(request), request.ctx.params.upload ?? '');
  sendAttachment(request.ctx, upload, upload.content);
}

export async function playBack(request: ConsoleRequest): Promise<void> {
  const { content } = await request.drafts.download(idOf(request));
  await openCopy(request, await request.drafts.import(content));
}

export function getImport(request: ConsoleRequest): void {
  show(request, 'import', { title: 'Play back a recording', wizards: [...request.services.wizards.keys()] });
}

export async function postImport(request: ConsoleRequest): Promise<void> {
  const { ctx, input } = request;
  let imported: Imported | undefined;
  const take = async (_name: string, filename: string, content: AsyncIterable<Buffer>): Promise<void> => {
    request.checkCsrf();
    imported = await request.drafts.import(content, { filename, wizard: input.get('wizard') || undefined });
  };
  await readForm(ctx, { room: limits.recording, take }, input);
  request.checkCsrf();
  if (!imported) throw new SequencerError('Choose a recording to play back.');
  await openCopy(request, imported);
}

/** By way of a resume link, whose page warns before it replaces a draft in the admin's own browser. */
async function openCopy({ ctx, root, drafts }: ConsoleRequest, { id }: Imported): Promise<void> {
  sendRedirect(ctx, root + (await drafts.link(id)).path);
}
