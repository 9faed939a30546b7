import type { RouterContext } from '@koa/router';
import type { Drafts } from '../admin/drafts.ts';
import { labelsOf } from '../admin/info.ts';
import { count, shortTime } from '../common/text.ts';
import { formatBytes } from '../common/units.ts';
import { sendHtml } from '../http/responses.ts';
import type { HttpServices } from '../http/services.ts';
import { attributes } from '../http/templates.ts';

/** One request to the console. */
export interface ConsoleRequest {
  readonly ctx: RouterContext;
  readonly services: HttpServices;
  /** The public paths of the sequencer and of the console. */
  readonly root: string;
  readonly base: string;
  readonly csrf: string;
  /** Who is asking; nothing on the pages that come before signing in. */
  readonly admin: string | undefined;
  readonly canSignOut: boolean;
  /** The operations, under that name. */
  readonly drafts: Drafts;
  /** The query of a GET, or the inputs of a POST. */
  readonly input: URLSearchParams;
  checkCsrf(): void;
}

export function show<Data extends { title: string; status?: number }>(
  request: ConsoleRequest,
  template: string,
  data: Data,
): void {
  const { ctx, services, base, csrf, admin, canSignOut } = request;
  const page = {
    ...data,
    template,
    base,
    csrf,
    admin,
    canSignOut,
    attributes,
    labelsOf,
    asset: services.templates.assetsUnder(base),
    number: (value: number) => value.toLocaleString('en'),
    bytes: formatBytes,
    time: shortTime,
    count,
  };
  sendHtml(ctx, data.status ?? 200, services.templates.render(`admin/${template}`, page, 'admin/layout'));
}

export function showMessage(request: ConsoleRequest, title: string, lines: readonly string[], status = 200): void {
  show(request, 'message', { title, lines, status });
}
