import { createHmac } from 'node:crypto';
import { messageOf, SequencerError } from '../common/errors.ts';
import { milliseconds } from '../common/units.ts';
import type { Submission, Webhook } from '../wizard/definition.ts';

/** The signing key, from a secret in the form that Standard Webhooks gives it: `whsec_` and base64. */
export function webhookKey(wizard: string, { secretEnv = 'SEQUENCER_WEBHOOK_SECRET' }: Webhook): Buffer {
  const base64 = /^(?:whsec_)?([A-Za-z0-9+/]{32,}={0,2})$/.exec(process.env[secretEnv]?.trim() ?? '')?.[1];
  if (base64) return Buffer.from(base64, 'base64');
  throw new SequencerError(
    `The webhook of "${wizard}" needs a secret of 24 bytes or more in ${secretEnv}. Make one with: echo whsec_$(openssl rand -base64 32)`,
  );
}

export async function callWebhook(webhook: Webhook, submission: Submission): Promise<void> {
  const { wizard, id, reference, completed, user, language, answers, idempotencyKey } = submission;
  const data = { wizard, id, reference, user, language, answers };
  const body = JSON.stringify({ type: 'form.completed', timestamp: completed, data });
  const now = Math.floor(Date.now() / 1000);
  const signature = createHmac('sha256', webhookKey(wizard, webhook))
    .update(`${idempotencyKey}.${now}.${body}`)
    .digest('base64');
  const response = await fetch(webhook.url, {
    method: 'POST',
    body,
    headers: {
      'content-type': 'application/json',
      'webhook-id': idempotencyKey,
      'webhook-timestamp': String(now),
      'webhook-signature': `v1,${signature}`,
    },
    // Following a redirect would turn the POST into a GET, or send the answers somewhere else.
    redirect: 'manual',
    signal: submission.signal,
  }).catch((error) => {
    throw new SequencerError(`The webhook could not be reached: ${messageOf(error?.cause ?? error)}`);
  });
  await response.body?.cancel();
  if (!response.ok) throw new SequencerError(`The webhook answered ${response.status}.`);
}

export const timeoutOf = (webhook: Webhook): number => milliseconds(webhook.timeout ?? '15s');
