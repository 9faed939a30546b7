import { randomUUID } from 'node:crypto';
import { encode } from 'uqr';
import { forLog } from '../../common/logger.ts';
import { isEmailAddress } from '../../fields/text.ts';
import { keptUntil, rulesFor } from '../../jobs/retention.ts';
import { originOf, queryOf } from '../address.ts';
import { carriedErrors, redirectWithErrors } from '../carried-errors.ts';
import { redirect } from '../http.ts';
import { addLink, linkIn, resumePath, tokenFor } from '../links.ts';
import { render, steer } from '../render.ts';
import { save } from '../save.ts';
import type { Visit } from '../visit.ts';

const MAILS_PER_HOUR = 3;

/** A link that the visitor has made. Its page has the seed in its address, which opens nothing without the ticket. */
interface Saved {
  readonly seed: string;
  readonly url: string;
  /** The earlier of the link's expiry and the draft's. */
  readonly expires: string;
  readonly kept: string | undefined;
}

export async function saveForLater(visit: Visit): Promise<void> {
  const { keyring, linkLife } = visit.site;
  const seed = randomUUID();
  await save(visit, (draft) => addLink(draft, tokenFor(keyring, draft, seed), linkLife));
  redirect(visit.ctx, visit.href('_/saved', { link: seed }));
}

function savedOf(visit: Visit): Saved | undefined {
  const { ctx, site, wizard, draft } = visit;
  const seed = queryOf(ctx, 'link') ?? '';
  const token = tokenFor(site.keyring, draft, seed);
  const link = linkIn(draft, token);
  if (!link) return undefined;
  const kept = keptUntil(draft, rulesFor(site.retention, wizard))?.toISOString();
  return {
    seed,
    kept,
    url: `${originOf(ctx, site)}${visit.base}/${resumePath(token)}`,
    expires: kept && kept < link.expires ? kept : link.expires,
  };
}

export function getSaved(visit: Visit): void {
  const saved = savedOf(visit);
  if (saved) showSaved(visit, saved, carriedErrors(visit, '_/saved'));
  else steer(visit);
}

/** Why a link was not mailed, as a message's key, and the address that was typed. */
interface MailFailure {
  readonly key: string;
  readonly address: string;
}

function refuseMail(visit: Visit, saved: Saved, status: number, key: string): void {
  const failure = { key, address: visit.form.get('email') ?? '' };
  if (!redirectWithErrors(visit, '_/saved', { link: saved.seed }, failure)) showSaved(visit, saved, failure, status);
}

function showSaved(visit: Visit, { seed, url, expires, kept }: Saved, failure?: MailFailure, status?: number): void {
  const { ctx, site, locale } = visit;
  const error = failure && locale.say(failure.key);
  render(visit, 'saved', {
    title: locale.say('later.title'),
    status,
    paragraphs: [kept ? locale.say('later.until', { date: locale.date(kept) }) : locale.say('later.kept')],
    notices: queryOf(ctx, 'sent') ? [{ text: locale.say('mail.sent') }] : [],
    errors: error ? [{ text: error, href: '#email' }] : [],
    url,
    expires: locale.date(expires),
    qr: qrCodeOf(url),
    mail: site.mailer && { action: visit.href('_/saved', { link: seed }), value: failure?.address ?? '', error },
    back: visit.href(),
  });
}

/** An SVG path with one unit square for each dark module. */
function qrCodeOf(url: string): { size: number; path: string } {
  const { size, data } = encode(url, { ecc: 'M', border: 4 });
  return { size, path: data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : ''))).join('') };
}

/** Mails the link. The message holds nothing that the visitor wrote, so it cannot carry spam. */
export async function postSaved(visit: Visit): Promise<void> {
  const { ctx, site, wizard, locale, form } = visit;
  const saved = savedOf(visit);
  if (!saved || !site.mailer) return steer(visit);
  const address = form.get('email') ?? '';
  if (!isEmailAddress(address)) return refuseMail(visit, saved, 422, 'error.email.invalid');

  const allowed = await save(visit, (draft) => {
    const recent = draft.mailed.filter((time) => Date.now() - Date.parse(time) < 3_600_000);
    return recent.length < MAILS_PER_HOUR && site.mailLimit.take(ctx.ip)
      ? { ...draft, mailed: [...recent, new Date().toISOString()] }
      : draft;
  });
  if (!allowed) return refuseMail(visit, saved, 429, 'mail.limit');

  const blanks = { title: locale.text(wizard.title), link: saved.url, date: locale.date(saved.expires) };
  try {
    await site.mailer.send(address, locale.say('mail.subject', blanks), locale.say('mail.body', blanks));
  } catch (error) {
    site.logger.error(`A resume link for ${wizard.name}/${visit.draft.id} could not be mailed: ${forLog(error)}`);
    return refuseMail(visit, saved, 502, 'mail.failed');
  }
  redirect(ctx, visit.href('_/saved', { link: saved.seed, sent: 'yes' }));
}
