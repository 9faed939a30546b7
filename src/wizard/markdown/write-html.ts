// Writes parsed Markdown as HTML that needs no inline style. Every tag comes from here, and all else is escaped.

import { escapeHtml } from '../../common/html.ts';
import { fillAddress } from './links.ts';
import type { Cell, Filling, Node } from './tree.ts';
import { toWords } from './write-text.ts';

const TAGS = { paragraph: 'p', strong: 'strong', emphasis: 'em', code: 'code' };

export function toHtml(nodes: readonly Node[], filling: Filling): string {
  return nodes.map((node) => write(node, filling)).join('');
}

function write(node: Node, filling: Filling): string {
  if (typeof node === 'string') return escapeHtml(node);
  const inner = 'children' in node ? toHtml(node.children, filling) : '';
  const attribute = (nodes: readonly Node[]): string => escapeHtml(toWords(nodes, filling.words));
  switch (node.type) {
    case 'quote':
      return escapeHtml(filling.words(node.quote)).replaceAll('\n', '<br>');
    case 'break':
      return '<br>\n';
    case 'rule':
      return '<hr>';
    case 'line':
      return `${inner}\n`;
    case 'listing':
      return `<pre><code>${inner}</code></pre>\n`;
    case 'heading':
      return `<h${node.level}>${inner}</h${node.level}>\n`;
    case 'link':
    case 'image': {
      const address = escapeHtml(fillAddress(node.address, filling));
      const title = node.title.length > 0 ? ` title="${attribute(node.title)}"` : '';
      return node.type === 'link'
        ? `<a href="${address}"${title}>${inner}</a>`
        : `<img src="${address}" alt="${attribute(node.children)}"${title}>`;
    }
    case 'inset':
      return `<blockquote>${inner}</blockquote>\n`;
    case 'warning':
      return `<div class="warning"><strong class="warning-title">${escapeHtml(filling.warning)}</strong>\n${inner}</div>\n`;
    case 'details':
      return `<details><summary>${toHtml(node.summary, filling)}</summary>\n<div>${inner}</div></details>\n`;
    case 'list': {
      const items = node.items.map((item) => `<li>${toHtml(item, filling).trimEnd()}</li>\n`).join('');
      if (node.start === undefined) return `<ul>${items}</ul>\n`;
      return `<ol${node.start === 1 ? '' : ` start="${node.start}"`}>${items}</ol>\n`;
    }
    case 'table': {
      const head = row(node.head, 'th', filling);
      const body = node.rows.map((cells) => row(cells, 'td', filling)).join('');
      // A wide table scrolls sideways, which a keyboard can do only to what it can focus.
      return `<div class="table" tabindex="0"><table><thead>${head}</thead><tbody>${body}</tbody></table></div>\n`;
    }
    default:
      return `<${TAGS[node.type]}>${inner}</${TAGS[node.type]}>${node.type === 'paragraph' ? '\n' : ''}`;
  }
}

function row(cells: readonly Cell[], tag: 'th' | 'td', filling: Filling): string {
  const html = cells.map(
    ({ align, children }) => `<${tag}${align ? ` class="align-${align}"` : ''}>${toHtml(children, filling)}</${tag}>`,
  );
  return `<tr>${html.join('\n')}</tr>\n`;
}
