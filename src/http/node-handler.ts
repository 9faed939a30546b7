// Serves a Koa middleware to Express, Connect and plain `node:http`.

import type { IncomingMessage, ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type Koa from 'koa';
import type { Context, Middleware } from 'koa';
import { forLog, type Logger } from '../common/logger.ts';

export type NodeHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: (error?: unknown) => void,
) => void;

export interface HandlerOptions {
  /** The path before the wizards, such as `'/forms'`, for a server that does not take it off as Express does. */
  readonly prefix?: string;
  /** Trusts `X-Forwarded-For` and its kin. Under Express, its own `trust proxy` decides and this is not needed. */
  readonly proxy?: boolean;
}

/** What Express and its middleware may have added to a request. */
interface ExpressRequest extends IncomingMessage {
  readonly originalUrl?: string;
  readonly ip?: string;
  readonly protocol?: string;
  readonly body?: unknown;
  readonly file?: unknown;
  readonly files?: unknown;
}

const PASSED_ON = Symbol('passed on');

export function toNodeHandler(
  middleware: Middleware,
  logger: Logger,
  { prefix = '', proxy }: HandlerOptions,
): NodeHandler {
  // An app on Koa has loaded it already, and one that is not loads it only now.
  const App: typeof Koa = createRequire(import.meta.url)('koa');
  const app = new App({ proxy, proxyIpHeader: 'X-Forwarded-For', maxIpsCount: proxy ? 1 : 0 });
  const root = prefix.replace(/\/$/, '');
  const nextOf = new WeakMap<IncomingMessage, Parameters<NodeHandler>[2]>();
  app.on('error', (error) => logger.error(`A request failed: ${forLog(error)}`));

  app.use(async (ctx) => {
    const next = nextOf.get(ctx.req);
    const { url } = ctx;
    const result = await serve(ctx, middleware, root).catch((error: unknown) => {
      if (!next) throw error;
      return { error };
    });
    ctx.url = url;
    if (!next || result === undefined) return;
    ctx.respond = false;
    // Koa starts every response as a 404.
    ctx.res.statusCode = 200;
    next(result === PASSED_ON ? undefined : result.error);
  });

  const callback = app.callback();
  return (request, response, next) => {
    nextOf.set(request, next);
    void callback(request, response);
  };
}

async function serve(ctx: Context, middleware: Middleware, root: string): Promise<typeof PASSED_ON | undefined> {
  if (root && !ctx.path.startsWith(`${root}/`)) return PASSED_ON;
  adoptExpressRequest(ctx, ctx.req);
  ctx.url = ctx.url.slice(root.length);
  let reachedEnd = false;
  await middleware(ctx, async () => {
    reachedEnd = true;
  });
  // The address of a step that a definition has lost is passed on first, and answered if nobody else has.
  return reachedEnd && ctx.status === 404 ? PASSED_ON : undefined;
}

function adoptExpressRequest(ctx: Context, { originalUrl, ip, protocol, body, file, files }: ExpressRequest): void {
  if (originalUrl) ctx.originalUrl = originalUrl;
  if (ip) ctx.request.ip = ip;
  if (protocol) Object.defineProperty(ctx.request, 'protocol', { value: protocol });
  Object.assign(ctx.request, { body, file, files });
  // Where Express apps keep what their templates and handlers share, such as the signed-in user.
  Object.assign(ctx.state, (ctx.res as { locals?: object }).locals);
}
