import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import { SequencerError } from '../../common/errors.ts';
import { StoreError } from '../../store/repository.ts';
import { rootOf } from '../../web/address.ts';
import { BodyError, readForm } from '../../web/form.ts';
import { redirect } from '../../web/http.ts';
import type { Site } from '../../web/site.ts';
import type { Drafts } from '../drafts.ts';
import { Access, ATTEMPT_MINUTES } from './access.ts';
import { type Desk, show, showMessage } from './desk.ts';
import {
  download,
  downloadUpload,
  getDraft,
  getImport,
  playBack,
  postAction,
  postImport,
  postLink,
} from './draft-pages.ts';
import { getList, postExport, postList } from './list-pages.ts';
import type { ConsoleSettings } from './options.ts';
import { getAudit, getOverview, postAudit } from './overview-pages.ts';
import { getSweep, postPurge, postSweep } from './purge-pages.ts';
import { readSearchWords } from './search-words.ts';

type Answer = (desk: Desk) => void | Promise<void>;
type Method = 'GET' | 'POST';

/** Every page behind the sign-in. */
const PAGES: readonly [Method, string, Answer][] = [
  ['GET', '', getOverview],
  ['GET', '/drafts', getList],
  ['POST', '/drafts', postList],
  ['GET', '/drafts/:id', getDraft],
  ['GET', '/drafts/:id/download', download],
  ['GET', '/drafts/:id/uploads/:upload', downloadUpload],
  ['POST', '/drafts/:id/reveal', getDraft],
  ['POST', '/drafts/:id/link', postLink],
  ['POST', '/drafts/:id/playback', playBack],
  ['POST', '/drafts/:id/retry', postAction('retry')],
  ['POST', '/drafts/:id/archive', postAction('archive')],
  ['POST', '/drafts/:id/restore', postAction('restore')],
  ['POST', '/export', postExport],
  ['POST', '/purge', postPurge],
  ['GET', '/sweep', getSweep],
  ['POST', '/sweep', postSweep],
  ['GET', '/import', getImport],
  ['POST', '/import', postImport],
  ['GET', '/audit', getAudit],
  ['POST', '/audit', postAudit],
];

class StalePage extends SequencerError {}

export function addConsoleRoutes(router: Router, site: Site, drafts: Drafts, settings: ConsoleSettings): void {
  const access = new Access(site, settings);

  const openDesk = async (ctx: RouterContext, pattern: string): Promise<Desk & { browser: string }> => {
    const root = rootOf(ctx, site, pattern);
    const base = root + settings.path;
    const browser = access.browserOf(ctx, base);
    const admin = await access.adminOf(ctx, browser);
    const input = new URLSearchParams(ctx.method === 'POST' ? '' : ctx.querystring);
    const checkCsrf = (): void => {
      if (!access.isCsrfFor(browser, input.get('_csrf')))
        throw new StalePage('This page is out of date. Go back, reload it and try again.');
    };
    const csrf = access.csrfFor(browser);
    return {
      ctx,
      site,
      root,
      base,
      browser,
      admin,
      input,
      csrf,
      checkCsrf,
      canSignOut: access.usesPassword,
      drafts: drafts.as(admin ?? ''),
    };
  };

  const route = (
    method: Method,
    path: string,
    answer: (desk: Desk & { browser: string }) => unknown,
    { guarded = true } = {},
  ): void => {
    router.register(settings.path + path, [method], async (ctx) => {
      ctx.set('Cache-Control', 'no-store');
      ctx.set('Referrer-Policy', 'same-origin');
      const desk = await openDesk(ctx, settings.path + path);
      try {
        if (guarded && !desk.admin) return turnAway(desk);
        // An import streams its file, so it reads and checks its own form.
        if (method === 'POST' && answer !== postImport) {
          await readForm(ctx, undefined, desk.input);
          desk.checkCsrf();
        }
        readSearchWords(desk);
        await answer(desk);
      } catch (error) {
        if (!(error instanceof SequencerError)) throw error;
        showMessage(desk, 'That did not work', [error.message], statusOf(error));
      } finally {
        // A refused body may not have been read to its end.
        if (method === 'POST' && !ctx.req.complete) ctx.set('Connection', 'close');
      }
    });
  };

  router.get(`${settings.path}/_/assets/:version/:name`, (ctx) =>
    site.views.sendAsset(ctx, ctx.params.version ?? '', ctx.params.name ?? ''),
  );
  for (const [method, path, answer] of PAGES) route(method, path, answer);
  if (!access.usesPassword) return;
  route('GET', '/sign-in', (desk) => (desk.admin ? redirect(desk.ctx, desk.base) : showSignIn(desk)), {
    guarded: false,
  });
  route('POST', '/sign-in', (desk) => signIn(desk, access), { guarded: false });
  route('POST', '/sign-out', ({ ctx, base, browser }) =>
    access.signOut(browser).then(() => redirect(ctx, `${base}/sign-in`)),
  );
}

function statusOf(error: SequencerError): number {
  if (error instanceof BodyError) return error.status;
  return error instanceof StalePage ? 403 : error instanceof StoreError ? 503 : 422;
}

function turnAway(desk: Desk): void {
  if (desk.canSignOut) redirect(desk.ctx, `${desk.base}/sign-in`);
  else showMessage(desk, 'You cannot use this console', ['Sign in with an account that may.'], 403);
}

function showSignIn(desk: Desk, status?: number, error?: string): void {
  show(desk, 'sign-in', { title: 'Sign in', status, error });
}

async function signIn(desk: Desk, access: Access): Promise<void> {
  const { ctx, site, base, input } = desk;
  const outcome = await access.signIn(ctx, base, input.get('password') ?? '');
  if (outcome === 'throttled')
    return showSignIn(desk, 429, `Too many attempts. Wait ${ATTEMPT_MINUTES} minutes, then try again`);
  await site.audit({ actor: `console (${ctx.ip})`, action: outcome === 'in' ? 'sign-in' : 'failed sign-in' });
  if (outcome === 'in') redirect(ctx, base);
  else showSignIn(desk, 401, 'The password is not right');
}
