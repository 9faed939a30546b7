/** Cuts an expression into words, values and signs, and explains habits from other notations. */
import { printable } from '../common/text.ts';
import { isTime } from '../fields/time.ts';
import { calendarParts } from './dates.ts';
import { hyphenAdvice, Unreadable } from './mistake.ts';
import { DIGITS } from './numbers.ts';
import type { Span } from './tree.ts';

export interface Token extends Span {
  readonly kind: 'word' | 'quoted name' | 'text' | 'number' | 'date' | 'month' | 'time' | 'sign' | 'end';
  /** As written, with any quotes. */
  readonly text: string;
}

/** A pattern, and the kind of token that it finds or else the reason to refuse it. */
type Rule = readonly [RegExp, Token['kind'] | ((found: string) => string)];

const instead = (right: string) => (found: string) => `Write ${right} instead of ${found}.`;

/** The first that matches wins. */
const RULES: readonly Rule[] = [
  [/[A-Za-z][\w-]*/y, 'word'],
  [/`[^`]+`/y, 'quoted name'],
  [/"(?:[^"]|"")*"(?!")|'(?:[^']|'')*'(?!')/y, 'text'],
  [/["'`]/y, (quote) => `This ${quote} is never closed. Add another ${quote} at the end of what it quotes.`],
  [/\d{4}-\d+-\d+/y, 'date'],
  [/\d{4}-\d\d?(?![\d.])/y, 'month'],
  [/\d+:\d+/y, 'time'],
  [
    /\d\d?([-/.])\d\d?\1\d{4}(?!\d)|\d{4}([/.])\d\d?\2\d\d?(?!\d)/y,
    (found) => `Write a date as 2030-12-31, not as ${found}. If it is arithmetic, put spaces around the signs.`,
  ],
  [
    /\d{1,3}(?:(?:,\d\d)*,\d{3})+(?!\d)/y,
    (found) =>
      `Write ${found.replaceAll(',', '')} instead of ${found}. Between two values, put a space after the comma.`,
  ],
  [/\d+(?:\.\d+)?|\.\d+/y, 'number'],
  [/&&?/y, instead('"and"')],
  [/\|\|?/y, instead('"or"')],
  [/===/y, instead('=')],
  [/!==|≠/y, instead('!=')],
  [/=>|≥/y, instead('>=')],
  [/=<|≤/y, instead('<=')],
  [/==|!=|<>|<=|>=|[-+*/=<>()[\],.]/y, 'sign'],
  [/!/y, instead('"not"')],
  [/[“”„«»]/y, instead('a straight quote (")')],
  [/[‘’‚]/y, instead("a straight quote (')")],
  [/[−–—]/y, instead('-')],
  [/×/y, instead('*')],
  [/÷/y, instead('/')],
  [/;/y, instead('a comma')],
  [/\p{Sc}/uy, (sign) => `Leave out ${sign}. An amount of money is a plain number, such as 5 or 12.50.`],
  [/%/y, () => 'There is no % sign. For 20% of an amount, write amount * 0.2.'],
  [/[{}]/y, () => 'Write a name without braces: amount, not {{amount}}.'],
  [/\?/y, () => 'There is no ? sign. To choose between two values, write if(member, 10, 25).'],
  [/\\/y, () => `There is no \\ sign. To put a quote inside text, double it: 'it''s'.`],
];

export function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  while (offset < source.length) {
    if (/\s/.test(source.charAt(offset))) {
      offset += 1;
      continue;
    }
    const token = tokenAt(source, offset);
    const fault = faultOf(token);
    if (fault) throw new Unreadable(offset, fault);
    tokens.push(token);
    offset = token.end;
  }
  return tokens;
}

function tokenAt(source: string, start: number): Token {
  for (const [pattern, kind] of RULES) {
    pattern.lastIndex = start;
    const text = pattern.exec(source)?.[0];
    if (text === undefined) continue;
    if (typeof kind === 'function') throw new Unreadable(start, kind(text));
    return { kind, text, start, end: start + text.length };
  }
  const code = source.codePointAt(start) ?? 0;
  const character = `"${printable(String.fromCodePoint(code))}" (U+${code.toString(16).toUpperCase().padStart(4, '0')})`;
  throw new Unreadable(start, `${character} has no meaning here. Remove it, or put quotes around text.`);
}

function faultOf({ kind, text }: Token): string | undefined {
  if (kind === 'word' && text.endsWith('-')) {
    return `"${text}" ends with a hyphen. If that is a field's name, write \`${text}\`.${hyphenAdvice(text)}`;
  }
  if ((kind === 'date' || kind === 'month') && !calendarParts(text)) {
    const example = kind === 'date' ? '2030-01-31' : '2030-01';
    return `${text} is not a ${kind}. Write one such as ${example}.${hyphenAdvice(text)}`;
  }
  if (kind === 'time' && !isTime(text)) return `${text} is not a time. Write one such as 09:30 or 17:30.`;
  if (kind !== 'number') return undefined;
  if (/^0\d/.test(text)) return `Write "${text}" in quotes if it is text, or ${Number(text)} if it is a number.`;
  const digits = text.replace(/^0?\./, '').replace('.', '');
  return digits.length > DIGITS
    ? `A number has at most ${DIGITS} digits. If this is text, put it in quotes.`
    : undefined;
}

/** What is between the quotes. A doubled quote stands for one. */
export function unquoted({ text }: Token): string {
  const quote = text.charAt(0);
  return text.slice(1, -1).replaceAll(quote + quote, quote);
}
