import { sendAttachment, sendHtml, sendRedirect } from '../../http/responses.ts';
import { withLayout } from '../views/layout-view.ts';
import type { Reply } from './reply.ts';

/** The one place where a form's reply becomes an HTTP response. */
export async function send(reply: Reply): Promise<void> {
  const { ctx, services } = reply.request;
  if (reply.type === 'page') {
    const data = await withLayout(reply.request, reply.data, reply.status);
    sendHtml(ctx, reply.status, services.templates.render(reply.template, data));
  } else if (reply.type === 'redirect') {
    sendRedirect(ctx, reply.location);
  } else if (reply.type === 'download') {
    sendAttachment(ctx, reply.file, reply.content);
  } else if (reply.type === 'json') {
    ctx.status = reply.status;
    if (reply.body) ctx.body = reply.body;
  }
}
