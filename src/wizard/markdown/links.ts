// Which addresses a link or an image may have, and how answers are put into them.

import { storable } from '../../common/text.ts';
import type { Filling, Words } from './tree.ts';

/** Stands for any answer while an address is judged. */
const ANSWER = '\0';

/** The start of an address that decides where it leads: up to the path, to a mail's subject, or to the first slash. */
const ABSOLUTE_START = /^(https?:\/\/[^/?#]+|mailto:[^?]*|tel:)/i;
const RELATIVE_START = /^[^:/?#]*(?=[/?#]|$)/;

/** Browsers drop white space from an address and read `\` as `/`, so such characters are spelt out. */
const encode = (text: string): string => encodeURI(storable(text)).replace(/%25(?=[\da-f]{2})/gi, '%');

/** Why the address cannot be used; nothing if it can. */
export function flawInAddress(address: Words, use: 'link' | 'image'): string | undefined {
  const pattern = address.map((part) => (typeof part === 'string' ? encode(part) : ANSWER)).join('');
  // An answer may be empty, and two slashes then start a host.
  const namesHost = pattern.replaceAll(ANSWER, '').startsWith('//');
  const relative = namesHost ? undefined : RELATIVE_START.exec(pattern)?.[0];
  if (use === 'image' && relative === undefined) return 'An image must be a path on this site.';
  const start = relative ?? ABSOLUTE_START.exec(pattern)?.[0];
  if (start === undefined) return 'A link must start with https://, http://, mailto: or tel:, or be a path.';
  return start.includes(ANSWER) ? 'An answer can be quoted in a link only after its host.' : undefined;
}

export function fillAddress(address: Words, { value, base }: Filling): string {
  const filled = address
    .map((part) => (typeof part === 'string' ? encode(part) : encodeURIComponent(storable(value(part.quote)))))
    .join('');
  return base && !ABSOLUTE_START.test(filled) ? new URL(filled, base).href : filled;
}
