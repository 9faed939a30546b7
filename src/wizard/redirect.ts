// Where a person is sent after Submit: `done.redirect`.

import { z } from 'zod';
import { SequencerError } from '../common/errors.ts';
import { fillBlanks } from '../common/locale.ts';
import { functionSchema, isRecord } from '../common/mistakes.ts';
import { type Answers, plainText } from '../fields/value.ts';
import type { SubmittedForm } from './definition.ts';

/** A full address up to where its path begins, or a path of this site. No answer can be quoted before that. */
const FIXED_START = /^(https?:\/\/[^/?#{}\\\s]+(?=[/?#]|$)|\/(?![/\\]))/i;
const ANY_SITE = 'https://example.invalid';

const isAddress = (text: string): boolean => FIXED_START.test(text) && URL.canParse(text, ANY_SITE);

const notAddress =
  'must be an http or https address, or a path that starts with "/". An answer can be quoted only after the host';
export const redirectSchema = z.union([z.string().refine(isAddress, notAddress), functionSchema], notAddress);

export async function redirectAddress(
  redirect: string | ((form: SubmittedForm) => unknown),
  form: SubmittedForm,
): Promise<string | undefined> {
  const address = typeof redirect === 'string' ? withQuotes(redirect, form) : await redirect(form);
  if (address === undefined) return undefined;
  const text = String(address);
  if (!isAddress(text))
    throw new SequencerError('"done.redirect" must return an http or https address, a path, or nothing.');
  const url = new URL(text, ANY_SITE);
  // A path that has come to start with two slashes would name a host.
  return text.startsWith('/') ? url.pathname.replace(/^\/+/, '/') + url.search + url.hash : url.href;
}

/** Answers are quoted as they are stored, since a program reads them. */
function withQuotes(template: string, { reference, answers }: SubmittedForm): string {
  const values: Answers = { reference, ...answers };
  const valueAt = (path: string): Answers[string] =>
    path
      .split('.')
      .reduce((part, key) => (isRecord(part) && Object.hasOwn(part, key) ? part[key] : undefined), values as unknown);
  const filled = fillBlanks(template, (path) => encodeURIComponent(plainText(valueAt(path))));
  return filled.replace(/^\/+/, '/');
}
