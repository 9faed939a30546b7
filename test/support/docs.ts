import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './app.ts';

/** The README and every page of the manual, by their paths from the root. */
export const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

export function codeBlocks(page) {
  const text = readPage(page);
  return [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    place: `${page}:${text.slice(0, index).split('\n').length}`,
  }));
}

/** Each call of the command in a page, with the file that takes its output. */
export function commandsIn(page) {
  return codeBlocks(page)
    .filter(({ language }) => language === 'sh')
    .flatMap(({ code }) => [...code.matchAll(/^(?:npx )?koa-sequencer ([^#>\n]+)(?:> (\S+))?/gm)])
    .map(([line, words, into]) => ({ line, args: words.trim().split(/ +/), into }));
}
