import { create } from 'xmlbuilder2';
import { SequencerError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { storable } from '../common/text.ts';
import { formatBytes } from '../common/units.ts';
import { documentOf, type Tag } from './document.ts';
import type { Draft } from './draft.ts';
import { MAX_ELEMENTS } from './element.ts';

type Node = ReturnType<typeof create>['node'];

export class DraftTooLargeError extends SequencerError {}

/** Shared, as making one costs more than filling it. */
const builder = create({ version: '1.0', encoding: 'UTF-8' });
/** The builder's DOM. Its own methods look for namespaces in every name, and take three times as long. */
const dom = builder.node as Node & NonNullable<Node['ownerDocument']>;

// `&` is written as a reference, and so is the white space that a reader would otherwise fold into something else.
// What xmlbuilder2 makes of an `&` depends on what follows it and on its version, so it is never given one: until the
// document is written, a character that `storable` removes from all text stands in.
const AMPERSAND = '\uffff';
const reference = (sign: string): string => AMPERSAND + (sign === '&' ? 'amp;' : `#${sign.charCodeAt(0)};`);
const NEEDS_CARE = /[^ -%'-~]|^ | $/;
const inText = (text: string): string =>
  !NEEDS_CARE.test(text)
    ? text
    : text
        .split('\r')
        .map((part) => storable(part).replace(/&|^\s|\s$/g, reference))
        .join(reference('\r'));
const inAttribute = (text: string): string =>
  NEEDS_CARE.test(text) ? storable(text).replace(/[&\t\n]/g, reference) : text;

function append(parent: Node, { name, attributes, text, children }: Tag): void {
  const element = dom.createElement(name);
  parent.appendChild(element);
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined && value !== false) element.setAttribute(key, inAttribute(String(value)));
  }
  if (text) element.appendChild(dom.createTextNode(inText(text)));
  for (const child of children) append(element, child);
}

/** The file for a draft. */
export function toXml(draft: Draft): Buffer {
  try {
    append(dom, documentOf(draft));
    return withinLimits(draft.id, Buffer.from(`${builder.end({ prettyPrint: true }).replaceAll(AMPERSAND, '&')}\n`));
  } finally {
    dom.documentElement?.remove();
  }
}

/** What `toXml` gives after its first line, in a fraction of the time, for exports of many drafts. */
export function toElement(draft: Draft): string {
  return spell(documentOf(draft), '').replaceAll(AMPERSAND, '&');
}

const ENTITIES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const entity = (sign: string): string => ENTITIES[sign] ?? sign;
/** Most text is, and one test is quicker than escaping it. */
const IS_PLAIN = /^[\w.:@-]*$/;
const spellAttribute = (text: string): string =>
  IS_PLAIN.test(text) ? text : inAttribute(text).replace(/[<>"]/g, entity);

function spell({ name, attributes, text, children }: Tag, indent: string): string {
  let xml = `${indent}<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined && value !== false) xml += ` ${key}="${spellAttribute(String(value))}"`;
  }
  const content = text && inText(text).replace(/[<>]/g, entity);
  if (content) return `${xml}>${content}</${name}>\n`;
  if (children.length === 0) return `${xml}/>\n`;
  xml += '>\n';
  for (const child of children) xml += spell(child, `${indent}  `);
  return `${xml}${indent}</${name}>\n`;
}

function withinLimits(id: string, xml: Buffer): Buffer {
  if (xml.length > limits.document)
    throw new DraftTooLargeError(`Draft ${id} would grow past ${formatBytes(limits.document)}.`);
  // What is written must be readable. Text holds no "<", and the shortest element takes four bytes.
  if (xml.length > 4 * MAX_ELEMENTS && Number(xml.toString('latin1').match(/<\w/g)?.length) > MAX_ELEMENTS)
    throw new DraftTooLargeError(`Draft ${id} would grow past ${MAX_ELEMENTS} elements.`);
  return xml;
}
