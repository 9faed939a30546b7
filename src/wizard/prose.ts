// An author's longer texts, as HTML and as plain paragraphs. They are Markdown if the wizard says so.

import { escapeHtml } from '../common/html.ts';
import type { Text } from '../common/locale.ts';
import { type Extent, parseMarkdown } from './markdown/parse.ts';
import type { Filling, Node } from './markdown/tree.ts';
import { toHtml } from './markdown/write-html.ts';
import { toParagraphs } from './markdown/write-text.ts';
import { quotedValue, quotedWords } from './quotes.ts';
import { inline, quote, type Wording } from './wording.ts';

/** Safe HTML, with the answers that the text quotes. Outside a page, relative links need `base` to start from. */
export function proseHtml(text: Text, wording: Wording, base?: string): string {
  if (wording.wizard.markdown)
    return `<div class="prose">${toHtml(nodesOf(text, 'blocks', wording), fillingOf(wording, base))}</div>`;
  return proseParagraphs(text, wording)
    .map((paragraph) => `<p class="text">${escapeHtml(paragraph)}</p>`)
    .join('');
}

/** The same as plain text, in which a link's address follows its words. */
export function proseParagraphs(text: Text, wording: Wording, base?: string): string[] {
  if (wording.wizard.markdown) return toParagraphs(nodesOf(text, 'blocks', wording), fillingOf(wording, base));
  // Split first, so that blank lines in a quoted answer make no paragraphs.
  return wording.locale
    .text(text)
    .split(/\n\s*\n/)
    .map((paragraph) => paragraph.trim())
    .filter(Boolean)
    .map((paragraph) => quote(paragraph, wording));
}

/** Safe HTML of a label that is written in Markdown. */
export function labelHtml(label: Text, wording: Wording): string {
  return toHtml(nodesOf(label, 'inline', wording), fillingOf(wording));
}

function nodesOf(text: Text, extent: Extent, { locale }: Wording): readonly Node[] {
  return parseMarkdown(locale.text(text), extent).nodes;
}

function fillingOf(wording: Wording, base?: string): Filling {
  return {
    words: (name) => inline(quotedWords(name, wording) ?? `{{${name}}}`, wording),
    value: (name) => quotedValue(name, wording),
    warning: wording.locale.say('warning'),
    base,
  };
}
