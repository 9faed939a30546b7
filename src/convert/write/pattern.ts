import { toRegExp } from '../../fields/pattern.ts';

const TOKEN = /\\(?:u[\da-f]{4}|x[\da-f]{2}|.)|\[(?:\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|./gis;
const KNOWN_ESCAPE = /^\\(?:[bBdDfnrsStvwW\d^$\\.*+?()[\]{}|/]|[ux].+)$/;

/**
 * Their regular expression as our `pattern`, or nothing if it cannot be one. Theirs may match any part of an answer and
 * has the loose syntax. Ours must match all of it, with the strict syntax of the `u` flag.
 */
export function toPattern(regex: string, isMultiline: boolean): string | undefined {
  const alternatives: string[][] = [[]];
  let depth = 0;
  for (const token of regex.match(TOKEN) ?? []) {
    depth += Number(token === '(') - Number(token === ')');
    if (token === '|' && depth === 0) alternatives.push([]);
    else alternatives.at(-1)?.push(strict(token));
  }
  const anything = isMultiline ? '[^]*' : '.*';
  const whole = alternatives.map((tokens) => {
    const [isAtStart, isAtEnd] = [tokens[0] === '^', tokens.at(-1) === '$'];
    const middle = tokens.slice(Number(isAtStart), isAtEnd ? -1 : undefined).join('');
    return (isAtStart ? '' : anything) + middle + (isAtEnd ? '' : anything);
  });
  const pattern = whole.join('|');
  try {
    return toRegExp(pattern) && pattern;
  } catch {
    return undefined;
  }
}

function strict(token: string): string {
  if (token.startsWith('\\')) return KNOWN_ESCAPE.test(token) ? token : token.slice(1);
  if (['{', '}', ']'].includes(token)) return `\\${token}`;
  if (!token.startsWith('[')) return token;
  // Beside a class such as \w, a hyphen is no range.
  const members = token.slice(1, -1).match(/\\(?:u[\da-f]{4}|x[\da-f]{2}|.)|./gis) ?? [];
  const isClass = (member = ''): boolean => /^\\[dsw]$/i.test(member);
  const written = members.map((member, index) => {
    const isLiteralHyphen = member === '-' && [members[index - 1], members[index + 1]].some(isClass);
    if (isLiteralHyphen || member === '\\-') return '\\-';
    return member.startsWith('\\') ? strict(member) : member;
  });
  return `[${written.join('')}]`;
}
