import { randomBytes } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { eventually, listen } from '../support/app.ts';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

const SECRET = `whsec_${randomBytes(32).toString('base64')}`;
process.env.SEQUENCER_WEBHOOK_SECRET = SECRET;

export const delivered = (app) =>
  eventually(async () => (await app.drafts.list({ status: 'undelivered' })).total === 0);

/** The first delivery of a draft, once an attempt at it has failed. */
export const failureOf = (app, id) =>
  eventually(async () => (await app.drafts.get(id)).deliveries.find(({ error }) => error));

/**
 * Gives each answer in turn, then 200. An answer is a status, or a status and headers. For `'never'` it leaves the
 * request open, and puts its response in `open`.
 */
export async function startReceiver(t, ...answers) {
  const [calls, requests, open] = [[], [], []];
  const { origin } = await listen(t, async (request, response) => {
    const { headers } = request;
    calls.push({ key: headers['webhook-id'], payload: new Webhook(SECRET).verify(await text(request), headers) });
    requests.push({ headers, path: request.url, time: Date.now() });
    const [status, more] = [answers.shift() ?? 200].flat();
    if (status === 'never') open.push(response);
    else response.writeHead(status, { Location: '/elsewhere', ...more }).end();
  });
  return { url: origin, calls, requests, open, answers };
}

const RealDate = Date;

/** Sets this process's clock until the test ends. It runs on from there, and timers are not affected. */
export function setClock(t, time) {
  const offset = new RealDate(time).getTime() - RealDate.now();
  const now = () => RealDate.now() + offset;
  globalThis.Date = new Proxy(RealDate, {
    construct: (_, args) => new RealDate(...(args.length > 0 ? args : [now()])),
    get: (_, name) => (name === 'now' ? now : RealDate[name]),
  });
  t.after(mendClock);
}

export function mendClock() {
  globalThis.Date = RealDate;
}
