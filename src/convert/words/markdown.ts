// Turns the HTML of GOV.UK pages into our Markdown.

import { HTMLElement, type Node, NodeType, parse } from 'node-html-parser';

export interface MarkdownOptions {
  /** The address to write for a link. Without one, only its words are kept. */
  address(href: string): string | undefined;
  /** Called with the name of each element that Markdown has no way to say. */
  lose(element: string): void;
}

const BLOCKS = new Set(
  `address article aside blockquote caption center dd details div dl dt fieldset figcaption figure footer form h1 h2 h3
  h4 h5 h6 header hr legend li main nav ol p pre section summary table ul`.split(/\s+/),
);
const LOST = new Set('audio button canvas embed iframe input object script select textarea video'.split(' '));
const UNSEEN = new Set('head noscript style svg template'.split(' '));
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
/** Stands for `<br>` until a paragraph is whole. */
const BREAK = '\u2028';

const tagOf = (node: Node): string => (node instanceof HTMLElement ? (node.rawTagName ?? '').toLowerCase() : '');
const hasClass = (node: Node, pattern: RegExp): boolean =>
  node instanceof HTMLElement && pattern.test(node.getAttribute('class') ?? '');

/** Text that Markdown shows as it stands within a line. */
export function escapeInline(text: string): string {
  return text.replace(/[\\`*[\]]|(?<![\p{L}\p{N}_])_+|_+(?![\p{L}\p{N}_])|<(?=\S+>)|&(?=#?\w+;)/gu, (marks) =>
    marks.replace(/./g, '\\$&'),
  );
}

const escapeStart = (line: string): string =>
  line.replace(/^(#{1,6}(?= |$)|>|[-+](?= |$)|[-=]+$|~~~)/, '\\$1').replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');

/** A block quote, which is an inset unless `heading` makes it a warning or folds it. */
export function boxed(markdown: string, heading?: string): string {
  return [heading, markdown].filter(Boolean).join('\n').replace(/^/gm, '> ').replace(/ +$/gm, '');
}

export function listed(items: readonly string[], start?: number): string {
  const lines = items.filter(Boolean).map((item, index) => {
    const marker = start === undefined ? '- ' : `${start + index}. `;
    return marker + item.replace(/\n(?=.)/g, `\n${' '.repeat(marker.length)}`);
  });
  return lines.join('\n');
}

/** A paragraph whose class means something. */
const STYLED_PARAGRAPH = /<p(\s[^>]*(?:inset-text|display-none|font-weight-bold|govuk-heading)[^>]*)>(.*?)<\/p>/gis;

/** Forms leave paragraphs and items open, and put lists inside paragraphs. The parser mends less than a browser does. */
function treeOf(html: string): HTMLElement {
  const mended = html
    .replace(/<\/br>/gi, '<br>')
    .replace(STYLED_PARAGRAPH, '<div$1>$2</div>')
    .replace(/<\/?p(\s[^>]*)?>/gi, '<hr class="gap">');
  return parse(mended, { blockTextElements: { script: true, style: true }, parseNoneClosedTags: true });
}

export function toMarkdown(html: string, options: MarkdownOptions): string {
  // Without any block of HTML, a blank line was meant as a new paragraph.
  const hasBlocks = /<(p|div|ul|ol|table|br)\b/i.test(html);
  return new Writer(options).blocks(treeOf(hasBlocks ? html : html.replace(/\n\s*\n/g, '<p>')).childNodes);
}

/** A link, an address in angle brackets or code, which are left alone; or else a bare address. */
const ADDRESS =
  /\[[^\]]*\]\([^)]*\)|<[^>]*>|`[^`]*`|^\[[^\]]*\]:.*|(https?:\/\/[^\s<>]*[\w/]|[\w.+-]+@[\w-]+(?:\.[\w-]+)+)/gm;

/** DEFRA's Markdown is GitHub's, in which a bare address is a link. */
export function fromTheirMarkdown(markdown: string): string {
  const linked = markdown.replace(ADDRESS, (whole, bare?: string) => (bare ? `<${bare}>` : whole));
  return withoutNewTab(linked).replace(/\r\n?/g, '\n').trim();
}

/** Our links open in the same tab. */
const withoutNewTab = (text: string): string => text.replace(/\s*\(opens in (a )?new (tab|window)\)/gi, '');

export function toInlineMarkdown(html: string, options: MarkdownOptions): string {
  return new Writer(options).line(treeOf(html).childNodes);
}

export function toPlainText(html: string): string {
  const spaced = html.replace(/<(br|p|div|li)\b/gi, ' $&');
  return parse(spaced).text.replace(/\s+/g, ' ').trim();
}

class Writer {
  readonly #options: MarkdownOptions;

  constructor(options: MarkdownOptions) {
    this.#options = options;
  }

  blocks(nodes: readonly Node[]): string {
    const blocks: string[] = [];
    let run = '';
    for (const node of nodes) {
      if (isBlock(node) && !this.#isLeftOut(node)) {
        blocks.push(asParagraphs(run), this.#block(node));
        run = '';
      } else run += this.#inline(node);
    }
    return [...blocks, asParagraphs(run)].filter(Boolean).join('\n\n');
  }

  line(nodes: readonly Node[]): string {
    return this.#inlines(nodes).replace(/\s+/g, ' ').trim();
  }

  #isLeftOut(node: Node): boolean {
    const tag = tagOf(node);
    if (LOST.has(tag)) this.#options.lose(tag);
    const isUnseen = UNSEEN.has(tag) || hasClass(node, /display-none|warning-text__(icon|assistive)/);
    // Our own warning says that it is one.
    const isAnnouncement = hasClass(node, /visually-hidden/) && /^\s*Warning:?\s*$/.test(node.text);
    return LOST.has(tag) || isUnseen || isAnnouncement || node.nodeType === NodeType.COMMENT_NODE;
  }

  #block(element: HTMLElement): string {
    const [tag, children] = [tagOf(element), element.childNodes];
    if (hasClass(element, /govuk-warning-text(\s|$)/)) return boxed(this.blocks(children), '[!WARNING]');
    if (tag === 'blockquote' || hasClass(element, /inset-text|govuk-panel(\s|$)|notification-banner(\s|$)/))
      return boxed(this.blocks(children));
    const level = headingLevel(element);
    if (level) return this.line(children).replace(/^(?=.)/, `${'#'.repeat(level)} `);
    if (tag === 'hr') return hasClass(element, /^gap$|section-break(?!.*--visible)/) ? '' : '---';
    if (tag === 'pre') return `~~~\n${element.text.trim()}\n~~~`;
    if (tag === 'ul' || tag === 'ol') return this.#list(element);
    if (tag === 'table') return this.#table(element);
    if (tag === 'details') {
      const summary = element.querySelector('summary');
      const body = this.blocks(children.filter((child) => child !== summary));
      return boxed(body, `[!DETAILS] ${this.line(summary?.childNodes ?? []) || 'Details'}`);
    }
    if (tag === 'li') return listed([this.blocks(children)]);
    const isStrong = ['dt', 'caption', 'strong', 'b'].includes(tag) || hasClass(element, /font-weight-bold/);
    return isStrong && !children.some(isBlock) ? marked(this.line(children), '**') : this.blocks(children);
  }

  #list(list: HTMLElement): string {
    const items: string[] = [];
    for (const child of list.childNodes) {
      const item = this.blocks(tagOf(child) === 'li' ? child.childNodes : [child]).replace(/\n\n(?=- |1\. )/g, '\n');
      const isNested = ['ul', 'ol'].includes(tagOf(child)) && items.length > 0;
      if (item) items.push(isNested ? `${items.pop()}\n${item}` : item);
    }
    const isNumbered = tagOf(list) === 'ol' || hasClass(list, /list--number/);
    return listed(items, isNumbered ? Number(list.getAttribute('start')) || 1 : undefined);
  }

  #table(table: HTMLElement): string {
    const cellsIn = (row: HTMLElement): Node[] => row.childNodes.filter((cell) => /^t[hd]$/.test(tagOf(cell)));
    const rows = table.querySelectorAll('tr').map(cellsIn);
    const width = Math.max(0, ...rows.map((row) => row.length));
    const write = (cell: (column: number) => string): string =>
      `| ${Array.from({ length: width }, (_, column) => cell(column)).join(' | ')} |`;
    const lines = rows.map((row) => write((column) => this.line(row[column]?.childNodes ?? []).replaceAll('|', '\\|')));
    // A Markdown table must have a head.
    const head = rows[0]?.every((cell) => tagOf(cell) === 'th') ? lines.shift() : write(() => '');
    const caption = this.blocks(table.querySelectorAll('caption'));
    return [caption, width > 0 && [head, write(() => '---'), ...lines].join('\n')].filter(Boolean).join('\n\n');
  }

  #inlines(nodes: readonly Node[]): string {
    return nodes.map((node) => this.#inline(node)).join('');
  }

  #inline(node: Node): string {
    if (this.#isLeftOut(node)) return '';
    if (!(node instanceof HTMLElement)) return escapeInline(withoutNewTab(node.text.replace(/\s+/g, ' ')));
    const tag = tagOf(node);
    const inner = this.#inlines(node.childNodes);
    if (tag === 'br') return BREAK;
    if (tag === 'a') return this.#link(node, inner);
    if (tag === 'img') {
      this.#options.lose(tag);
      return escapeInline(node.getAttribute('alt') ?? '');
    }
    if (tag === 'sup') return inner.replace(/\d/g, (digit) => SUPERSCRIPTS.charAt(Number(digit)));
    if (tag === 'code') return marked(node.text.replaceAll('`', "'"), '`');
    if (tag === 'em' || tag === 'i') return marked(inner, '*');
    const isStrong = tag === 'strong' || tag === 'b' || hasClass(node, /font-weight-bold/);
    if (isStrong && !hasClass(node, /warning-text__text/)) return marked(inner, '**');
    return BLOCKS.has(tag) ? ` ${inner} ` : inner;
  }

  #link(link: HTMLElement, words: string): string {
    const href = link.getAttribute('href')?.trim() ?? '';
    // Every page has its own button to go on.
    if (hasClass(link, /govuk-button/) && !/^[a-z]+:/i.test(href)) return '';
    const address = href && this.#options.address(href);
    const encoded = address?.replace(/[\s()<>\\]/g, (mark) => `%${Buffer.from(mark).toString('hex').toUpperCase()}`);
    return encoded ? words.replace(/\S(.*\S)?/s, (core) => `[${core}](${encoded})`) : words;
  }
}

function isBlock(node: Node): node is HTMLElement {
  return BLOCKS.has(tagOf(node)) || headingLevel(node) > 0 || (tagOf(node) !== 'a' && node.childNodes.some(isBlock));
}

/** The title of the page is its only level 1. Some forms style a label or a span as a heading. */
function headingLevel(node: Node): number {
  const written = /^h([1-6])$/.exec(tagOf(node))?.[1];
  if (written) return Math.max(2, Number(written));
  return hasClass(node, /govuk-heading-|(legend|label)--(s|m|l|xl)\b/) ? 3 : 0;
}

/** Markdown takes no space inside its marks, and no mark between punctuation and a letter. */
function marked(text: string, mark: string): string {
  const bare = mark === '**' ? text.replace(/(?<!\\)\*\*/g, '') : text;
  return bare.replace(/[^\s](?:[^\u2028]*[^\s])?/g, (core) => `${mark}${core}${mark}`);
}

function asParagraphs(run: string): string {
  const paragraphs = run
    .replace(/([:.,;?!])\*\*(?=[\p{L}\p{N}])/gu, '$1** ')
    .split(/\u2028\s*\u2028/)
    .map((paragraph) => paragraph.split(BREAK).map((line) => escapeStart(line.replace(/ +/g, ' ').trim())))
    .map((lines) => lines.filter(Boolean).join('\\\n'));
  return paragraphs.filter(Boolean).join('\n\n');
}
