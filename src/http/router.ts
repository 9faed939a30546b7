import Router, { type RouterContext } from '@koa/router';
import type { Middleware } from 'koa';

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
