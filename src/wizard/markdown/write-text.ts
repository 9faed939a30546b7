// Writes parsed Markdown as plain text.

import { fillAddress } from './links.ts';
import type { Filling, Node } from './tree.ts';

/** Inline Markdown without its marks and without the addresses of its links, on one line. */
export function toWords(nodes: readonly Node[], quoted: Filling['words']): string {
  const write = (node: Node): string => {
    if (typeof node === 'string') return node.replaceAll('\n', ' ');
    if (node.type === 'quote') return quoted(node.quote);
    return 'children' in node ? toWords(node.children, quoted) : ' ';
  };
  return nodes.map(write).join('');
}

/** One text for each block. Lists keep their bullets, and a link's address follows its words. */
export function toParagraphs(nodes: readonly Node[], filling: Filling): string[] {
  return nodes.map((node) => write(node, filling)).filter(Boolean);
}

function write(node: Node, filling: Filling): string {
  const inline = (nodes: readonly Node[]): string => nodes.map((inner) => write(inner, filling)).join('');
  const blocks = (nodes: readonly Node[]): string => toParagraphs(nodes, filling).join('\n\n');
  if (typeof node === 'string') return node.replaceAll('\n', ' ');
  switch (node.type) {
    case 'quote':
      return filling.words(node.quote);
    case 'break':
      return '\n';
    case 'rule':
      return '---';
    case 'listing':
      return node.children.map((part) => (typeof part === 'string' ? part : write(part, filling))).join('');
    case 'link': {
      const words = inline(node.children);
      const address = fillAddress(node.address, filling).replace(/^(mailto|tel):/i, '');
      const saysItself = words.replaceAll(' ', '') === address;
      return saysItself ? words : `${words} (${address})`;
    }
    case 'inset':
      return blocks(node.children);
    case 'warning':
      return `${filling.warning}: ${blocks(node.children)}`;
    case 'details':
      return `${inline(node.summary)}\n${blocks(node.children)}`;
    case 'list':
      return node.items
        .map((item, index) => {
          const bullet = node.start === undefined ? '- ' : `${node.start + index}. `;
          const text = toParagraphs(item, filling).join('\n');
          return bullet + text.replaceAll('\n', `\n${' '.repeat(bullet.length)}`);
        })
        .join('\n');
    case 'table':
      return [node.head, ...node.rows].map((row) => row.map(({ children }) => inline(children)).join(' | ')).join('\n');
    default:
      return inline(node.children);
  }
}
