import type { RouterContext } from '@koa/router';
import { count, shortTime } from '../../common/text.ts';
import { formatBytes } from '../../common/units.ts';
import { sendHtml } from '../../web/http.ts';
import type { Site } from '../../web/site.ts';
import { attributes } from '../../web/views.ts';
import type { Drafts } from '../drafts.ts';
import { labelsOf } from '../info.ts';

/** One request to the console. */
export interface Desk {
  readonly ctx: RouterContext;
  readonly site: Site;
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

export function show<Data extends { title: string; status?: number }>(desk: Desk, template: string, data: Data): void {
  const { ctx, site, base, csrf, admin, canSignOut } = desk;
  const page = {
    ...data,
    template,
    base,
    csrf,
    admin,
    canSignOut,
    attributes,
    labelsOf,
    asset: site.views.assetsUnder(base),
    number: (value: number) => value.toLocaleString('en'),
    bytes: formatBytes,
    time: shortTime,
    count,
  };
  sendHtml(ctx, data.status ?? 200, site.views.render(`admin/${template}`, page, 'admin/layout'));
}

export function showMessage(desk: Desk, title: string, lines: readonly string[], status = 200): void {
  show(desk, 'message', { title, lines, status });
}
