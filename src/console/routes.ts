import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import type { Drafts } from '../admin/drafts.ts';
import { SequencerError } from '../common/errors.ts';
import { rootOf } from '../http/address.ts';
import { BodyError, readForm } from '../http/body.ts';
import { sendRedirect } from '../http/responses.ts';
import type { HttpServices } from '../http/services.ts';
import { StoreError } from '../store/repository.ts';
import { Access, ATTEMPT_MINUTES } from './access.ts';
import { type ConsoleRequest, show, showMessage } from './console-request.ts';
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
import { getMessages } from './message-pages.ts';
import type { ConsoleSettings } from './options.ts';
import { getAudit, getOverview, postAudit } from './overview-pages.ts';
import { getSweep, postPurge, postSweep } from './purge-pages.ts';
import { readSearchWords } from './search-words.ts';

type Answer = (request: ConsoleRequest) => void | Promise<void>;
type Method = 'GET' | 'POST';

/** Every page behind the sign-in. */
const PAGES: readonly [Method, string, Answer][] = [
  ['GET', '', getOverview],
  ['GET', '/drafts', getList],
  ['POST', '/drafts', postList],
  ['GET', '/drafts/:id', getDraft],
  ['GET', '/drafts/:id/messages', getMessages],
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

export function addConsoleRoutes(
  router: Router,
  services: HttpServices,
  drafts: Drafts,
  settings: ConsoleSettings,
): void {
  const access = new Access(services, settings);

  const openRequest = async (ctx: RouterContext, pattern: string): Promise<ConsoleRequest & { browser: string }> => {
    const root = rootOf(ctx, services, pattern);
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
      services,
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
    answer: (request: ConsoleRequest & { browser: string }) => unknown,
    { guarded = true } = {},
  ): void => {
    router.register(settings.path + path, [method], async (ctx) => {
      ctx.set('Cache-Control', 'no-store');
      ctx.set('Referrer-Policy', 'same-origin');
      const request = await openRequest(ctx, settings.path + path);
      try {
        if (guarded && !request.admin) return turnAway(request);
        // An import streams its file, so it reads and checks its own form.
        if (method === 'POST' && answer !== postImport) {
          await readForm(ctx, undefined, request.input);
          request.checkCsrf();
        }
        readSearchWords(request);
        await answer(request);
      } catch (error) {
        if (!(error instanceof SequencerError)) throw error;
        showMessage(request, 'That did not work', [error.message], statusOf(error));
      } finally {
        // A refused body may not have been read to its end.
        if (method === 'POST' && !ctx.req.complete) ctx.set('Connection', 'close');
      }
    });
  };

  router.get(`${settings.path}/_/assets/:version/:name`, (ctx) =>
    services.templates.sendAsset(ctx, ctx.params.version ?? '', ctx.params.name ?? ''),
  );
  for (const [method, path, answer] of PAGES) route(method, path, answer);
  if (!access.usesPassword) return;
  route(
    'GET',
    '/sign-in',
    (request) => (request.admin ? sendRedirect(request.ctx, request.base) : showSignIn(request)),
    {
      guarded: false,
    },
  );
  route('POST', '/sign-in', (request) => signIn(request, access), { guarded: false });
  route('POST', '/sign-out', ({ ctx, base, browser }) =>
    access.signOut(browser).then(() => sendRedirect(ctx, `${base}/sign-in`)),
  );
}

function statusOf(error: SequencerError): number {
  if (error instanceof BodyError) return error.status;
  return error instanceof StalePage ? 403 : error instanceof StoreError ? 503 : 422;
}

function turnAway(request: ConsoleRequest): void {
  if (request.canSignOut) sendRedirect(request.ctx, `${request.base}/sign-in`);
  else showMessage(request, 'You cannot use this console', ['Sign in with an account that may.'], 403);
}

function showSignIn(request: ConsoleRequest, status?: number, error?: string): void {
  show(request, 'sign-in', { title: 'Sign in', status, error });
}

async function signIn(request: ConsoleRequest, access: Access): Promise<void> {
  const { ctx, services, base, input } = request;
  const outcome = await access.signIn(ctx, base, input.get('password') ?? '');
  if (outcome === 'throttled')
    return showSignIn(request, 429, `Too many attempts. Wait ${ATTEMPT_MINUTES} minutes, then try again`);
  await services.audit({ actor: `console (${ctx.ip})`, action: outcome === 'in' ? 'sign-in' : 'failed sign-in' });
  if (outcome === 'in') sendRedirect(ctx, base);
  else showSignIn(request, 401, 'The password is not right');
}
