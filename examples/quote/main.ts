// The insurer's own site, with the form mounted in it. It keeps everything in memory. Run it with `npm run example:quote`.

import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { Eta } from 'eta';
import Koa, { type Context } from 'koa';
import { createSequencer, memoryStore } from 'koa-sequencer';
import { orders, type Quote, quote } from './quote.ts';

const views = fileURLToPath(new URL('views', import.meta.url));
const eta = new Eta({ views });
const policies = new Map<string, { user: string; answers: Quote }>();

/** What the layout needs, on the site's pages and on the form's. */
const locals = (ctx: Context) => ({ user: ctx.state.user });

function show(ctx: Context, template: string, title: string, data = {}): void {
  ctx.body = eta.render('layout', { title, locals: locals(ctx), body: eta.render(template, data) });
}

const sequencer = await createSequencer({
  wizards: [quote],
  store: memoryStore(),
  views,
  identify: (ctx) => ctx.state.user,
  locals,
});

const open = new Router()
  .get('/site.css', (ctx) => {
    ctx.type = 'css';
    ctx.body = readFileSync(`${views}/site.css`);
  })
  // Stands in for your own sign-in: it asks for no password.
  .post('/sign-in', bodyParser(), (ctx) => {
    const { name = '' } = ctx.request.body as { name?: string };
    ctx.cookies.set('user', encodeURIComponent(name), { signed: true, sameSite: 'lax' });
    ctx.redirect('/');
  })
  .post('/sign-out', (ctx) => {
    ctx.cookies.set('user', null, { signed: true });
    ctx.redirect('/');
  });

const account = new Router()
  .get('/', (ctx) => {
    const own = [...policies].filter(([, { user }]) => user === ctx.state.user);
    show(ctx, 'home', 'Your policies', { policies: own });
  })
  .post('/policies/:number/change', async (ctx) => {
    const policy = policies.get(ctx.params.number ?? '');
    if (!policy || policy.user !== ctx.state.user) return ctx.throw(404);
    const answers = { ...policy.answers, policy: ctx.params.number };
    const { path } = await sequencer.drafts.start(quote, { user: policy.user, answers, done: true });
    ctx.redirect(path);
  })
  // Stands in for a payment provider's page, and for its word that the money has come.
  .all('/pay/:reference', (ctx) => {
    const { reference = '' } = ctx.params;
    const order = orders.get(reference);
    if (!order || order.user !== ctx.state.user) return ctx.throw(404);
    if (ctx.method !== 'POST') return show(ctx, 'pay', 'Pay for your policy', order.answers);
    policies.set(order.answers.policy ?? reference, { user: ctx.state.user, answers: order.answers });
    ctx.redirect('/');
  });

const app = new Koa({ keys: [randomUUID()] })
  .use(open.routes())
  .use((ctx, next) => {
    ctx.state.user = decodeURIComponent(ctx.cookies.get('user', { signed: true }) ?? '');
    return ctx.state.user ? next() : show(ctx, 'sign-in', 'Sign in');
  })
  .use(account.routes())
  .use(sequencer.middleware());

const server = app.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
