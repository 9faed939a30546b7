import Router, { type RouterContext } from '@koa/router';
import type { Context, Middleware, Next } from 'koa';
import { loadDraft } from '../store/repository.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { rootOf } from './address.ts';
import { getDone, getReceipt, getUpload } from './pages/done.ts';
import { getSaved, postSaved } from './pages/later.ts';
import { getChoose, getDetach, getRestart, postChoose, postDetach, startAgain } from './pages/leave.ts';
import { resume } from './pages/resume.ts';
import { getReview, postReview } from './pages/review.ts';
import { getStep, postStep } from './pages/step.ts';
import { type Destination, handle } from './pipeline.ts';
import { steer } from './render.ts';
import type { Site } from './site.ts';
import { readTicket } from './ticket.ts';
import { Visit } from './visit.ts';

type Params = Readonly<Record<string, string>>;
type Answer = (visit: Visit, params: Params) => void | Promise<void>;

const openLink: Answer = (visit, { token = '' }) => resume(visit, token);

/** Every address of a wizard but its steps and assets. */
const PAGES: Readonly<Record<string, { needs: Destination['needs']; get: Answer; post?: Answer }>> = {
  '': { needs: 'open', get: steer },
  '/review': { needs: 'open', get: getReview, post: postReview },
  '/done': { needs: 'completed', get: getDone },
  '/_/answers': { needs: 'completed', get: getReceipt },
  '/_/files/:id': { needs: 'sound', get: (visit, { id = '' }) => getUpload(visit, id) },
  '/_/saved': { needs: 'open', get: getSaved, post: postSaved },
  '/_/resume/:token': { needs: 'anything', get: openLink, post: openLink },
  '/_/restart': { needs: 'anything', get: getRestart, post: startAgain },
  '/_/detach': { needs: 'sound', get: getDetach, post: postDetach },
  '/_/choose': { needs: 'sound', get: getChoose, post: postChoose },
};

export function addWizardRoutes(router: Router, site: Site): void {
  type Serve = (
    ctx: RouterContext,
    wizard: Wizard,
    go: (destination: Destination) => Promise<void>,
    next: Next,
  ) => unknown;
  const route = (methods: string[], path: string, serve: Serve): void => {
    const pattern = `/:wizard${path}`;
    router.register(pattern, methods, (ctx, next) => {
      const wizard = site.wizards.get(ctx.params.wizard ?? '');
      if (!wizard) return next();
      const go = (destination: Destination): Promise<void> => {
        const answered = handle(new Visit(ctx, site, wizard, rootOf(ctx, site, pattern)), destination);
        site.pending.add(answered);
        return answered.finally(() => site.pending.delete(answered));
      };
      return serve(ctx, wizard, go, next);
    });
  };

  route(['GET'], '/_/assets/:version/:name', (ctx) =>
    site.views.sendAsset(ctx, ctx.params.version ?? '', ctx.params.name ?? ''),
  );
  for (const [path, { needs, get, post }] of Object.entries(PAGES)) {
    route(post ? ['GET', 'POST'] : ['GET'], path, ({ method, params }, _wizard, go) =>
      go({ needs, answer: (visit) => (method === 'POST' && post ? post : get)(visit, params) }),
    );
  }
  route(['GET', 'POST'], '/:step', async (ctx, wizard, go, next) => {
    const id = ctx.params.step ?? '';
    const step = wizard.steps.find((candidate) => candidate.id === id);
    if (step)
      return go({
        needs: 'open',
        step,
        answer: (visit, intake) => (ctx.method === 'POST' ? postStep(visit, step, intake) : getStep(visit, step)),
      });
    await next();
    const unanswered = ctx.status === 404 && ctx.body === undefined && ctx.respond !== false;
    if (unanswered && (await wasStep(ctx, site, wizard, id))) await go({ needs: 'open', answer: steer });
  });
}

/** Whether the visitor's draft knows a step that the definition has since lost, so that its bookmark should still work. */
async function wasStep(ctx: Context, site: Site, wizard: Wizard, id: string): Promise<boolean> {
  const ticket = readTicket(ctx, site, wizard.name);
  const draft = ticket && (await loadDraft(site.store, { wizard: wizard.name, id: ticket.id }).catch(() => undefined));
  return Boolean(draft?.sequence.includes(id) || draft?.submitted.has(id));
}

export const createRouter = (): Router => new Router({ sensitive: true });

/** The router as a middleware that leaves a request alone unless `owns` the first part of its path. */
export function toMiddleware(router: Router, owns: (segment: string) => boolean): Middleware {
  const dispatch = router.routes() as Middleware;
  const middleware: Middleware = (ctx, next) => {
    const segments = ctx.path.split('/');
    if (owns(segments[1] ?? '')) return dispatch(ctx, next);
    // As the handler of another router's route, such as `router.all('/forms/*rest', …)`, it gets the path with its prefix.
    const isHandler = (ctx as RouterContext).matched?.some((layer) => (layer.stack as unknown[]).includes(middleware));
    const start = isHandler ? segments.findIndex(owns) : -1;
    if (start < 0) return next();
    ctx.newRouterPath = `/${segments.slice(start).join('/')}`;
    return dispatch(ctx, () => {
      ctx.newRouterPath = undefined;
      return next();
    });
  };
  // This is how `router.use('/prefix', middleware)` knows to nest the routes.
  return Object.assign(middleware, { router });
}
