// Every address of a wizard, and what answers it.

import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import type { Next } from 'koa';
import { rootOf } from '../http/address.ts';
import { loadDraft } from '../store/repository.ts';
import { placeAt } from '../wizard/place.ts';
import { answerApi, refusedCall } from './api/endpoints.ts';
import { getDelete, getDeleted, postDelete } from './pages/delete.ts';
import { getDone, getReceipt, getUpload } from './pages/done.ts';
import { getDrafts, getStart } from './pages/drafts.ts';
import { getSaved, postSaved } from './pages/later.ts';
import { getChoose, getDetach, getRestart, postChoose, postDetach, startAgain } from './pages/leave.ts';
import { getLinkedUpload } from './pages/linked-upload.ts';
import { getOnward } from './pages/onward.ts';
import { getResume, postResume } from './pages/resume.ts';
import { getReview, postReview } from './pages/review.ts';
import { getStep, postStep } from './pages/step.ts';
import { getTasks } from './pages/tasks.ts';
import { type Endpoint, handle } from './pipeline.ts';
import { type Reply, redirectToPosition } from './reply/reply.ts';
import type { FormRequest, WizardRequest } from './request/form-request.ts';
import { userOf } from './request/identify.ts';
import { chooseLocale } from './request/language.ts';
import { ticketSent } from './request/tracking.ts';
import type { WebServices } from './services.ts';
import { sendLookFile } from './views/look-view.ts';

/** `id` is the last part of an address that ends in `:id`. */
type Answer = (request: FormRequest, id: string) => Reply | Promise<Reply>;

/** All but the steps and the assets. New pages go under `_/`, where no step can be. */
const PAGES: Readonly<Record<string, { needs: Endpoint['needs']; get: Answer; post?: Answer }>> = {
  '': { needs: 'open', get: getStart },
  '/_/drafts': { needs: 'anything', get: getDrafts },
  '/review': { needs: 'open', get: getReview, post: postReview },
  '/_/tasks': { needs: 'open', get: getTasks },
  '/done': { needs: 'completed', get: getDone },
  '/_/onward': { needs: 'completed', get: getOnward },
  '/_/answers': { needs: 'completed', get: getReceipt },
  '/_/files/:id': { needs: 'sound', get: getUpload },
  '/_/saved': { needs: 'open', get: getSaved, post: postSaved },
  '/_/resume/:id': { needs: 'anything', get: getResume, post: postResume },
  '/_/delete/:id': { needs: 'anything', get: getDelete, post: postDelete },
  '/_/deleted': { needs: 'anything', get: getDeleted },
  '/_/uploads/:id': { needs: 'anything', get: getLinkedUpload },
  '/_/restart': { needs: 'anything', get: getRestart, post: startAgain },
  '/_/detach': { needs: 'sound', get: getDetach, post: postDetach },
  '/_/choose': { needs: 'sound', get: getChoose, post: postChoose },
};

export function addWizardRoutes(router: Router, services: WebServices): void {
  type Serve = (request: WizardRequest, params: RouterContext['params'], next: Next) => Promise<void>;
  const route = (methods: string[], path: string, serve: Serve): void => {
    const pattern = `/:wizard${path}`;
    router.register(pattern, methods, (ctx, next) => {
      const wizard = services.wizards.get(ctx.params.wizard ?? '');
      if (!wizard) return next();
      const base = `${rootOf(ctx, services, pattern)}/${wizard.name}`;
      const answered = serve({ ctx, services, wizard, base, locale: chooseLocale(ctx, wizard) }, ctx.params, next);
      services.pending.add(answered);
      return answered.finally(() => services.pending.delete(answered));
    });
  };

  route(['GET'], '/_/assets/:version/:name', async ({ ctx }, { version = '', name = '' }) =>
    services.templates.sendAsset(ctx, version, name),
  );
  route(['GET'], '/_/look/:version/:name', async (request, { version = '', name = '' }) =>
    sendLookFile(request, version, name),
  );
  for (const [path, { needs, get, post }] of Object.entries(PAGES)) {
    route(post ? ['GET', 'POST'] : ['GET'], path, (incoming, { id = '' }) => {
      const answer = incoming.ctx.method === 'POST' && post ? post : get;
      return handle(incoming, { needs, answer: (request) => answer(request, id) });
    });
  }
  route(['GET'], '/_/api', (incoming) => serveApi(incoming, undefined));
  route(['GET', 'POST'], '/_/api/:step', (incoming, { step }) => serveApi(incoming, step));
  route(['GET', 'POST'], '/:step', (incoming, { step = '' }, next) => serveStep(incoming, step, next));
}

function serveApi(incoming: WizardRequest, stepId: string | undefined): Promise<void> {
  return handle(incoming, {
    needs: stepId === '_restart' ? 'anything' : 'sound',
    stepId,
    answer: (request, uploads) => answerApi(request, stepId, uploads),
    refused: refusedCall,
  });
}

async function serveStep(incoming: WizardRequest, stepId: string, next: Next): Promise<void> {
  const { ctx, wizard } = incoming;
  if (placeAt(wizard, stepId)) {
    const answer = ctx.method === 'POST' ? postStep : getStep;
    return handle(incoming, { needs: 'open', stepId, answer: (request, uploads) => answer(request, stepId, uploads) });
  }
  await next();
  const unanswered = ctx.status === 404 && ctx.body === undefined && ctx.respond !== false;
  if (unanswered && (await wasStep(incoming, stepId)))
    await handle(incoming, { needs: 'open', answer: redirectToPosition });
}

/** Whether the sender's draft knows a step that the definition has since lost, so that its bookmark should still work. */
async function wasStep(request: WizardRequest, stepId: string): Promise<boolean> {
  const ticket = ticketSent(request, await userOf(request));
  const key = ticket && { wizard: request.wizard.name, id: ticket.id };
  const draft = key && (await loadDraft(request.services.store, key).catch(() => undefined));
  return Boolean(draft?.sequence.includes(stepId) || draft?.submitted.has(stepId));
}
