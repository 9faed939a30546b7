import { create } from 'xmlbuilder2';
import { SequencerError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { storable } from '../common/text.ts';
import { formatBytes } from '../common/units.ts';
import { isList, isUpload, type Value } from '../fields/value.ts';
import { splitKey } from '../wizard/place.ts';
import { type Draft, formatOf } from './draft.ts';
import { MAX_ELEMENTS } from './element.ts';
import type { HandlingEntry } from './handling.ts';

type Node = ReturnType<typeof create>['node'];
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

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

function add(parent: Node, name: string, attributes: Attributes, text?: string): Node {
  const element = dom.createElement(name);
  parent.appendChild(element);
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined && value !== false) element.setAttribute(key, inAttribute(String(value)));
  }
  if (!text) return element;
  // The reader trims unmarked text, so that a file can be indented afresh.
  if (text !== text.trim()) element.setAttribute('xml:space', 'preserve');
  element.appendChild(dom.createTextNode(inText(text)));
  return element;
}

function addValue(parent: Node, value: Value, attributes: Attributes): void {
  const typed = (type: string, text?: string, more?: Attributes): Node =>
    add(parent, 'value', { name: attributes.name, type, ...more, ...attributes }, text);

  if (typeof value === 'string') add(parent, 'value', attributes, value);
  else if (value === null) typed('null');
  else if (typeof value !== 'object') typed(typeof value, Object.is(value, -0) ? '-0' : String(value));
  else if (isUpload(value) && value.size >= 0)
    typed('file', value.filename, { id: value.id, media: value.type, size: value.size });
  else if (isList(value)) {
    const list = typed('list');
    for (const item of value) addValue(list, item, {});
  } else addNamed(typed('record'), value);
}

function addNamed(parent: Node, values: Readonly<Record<string, Value>>): void {
  for (const [name, value] of Object.entries(values)) addValue(parent, value, { name });
}

/** The document for a draft, as `schema/draft.xsd` describes it. */
export function toXml(draft: Draft): Buffer {
  const { wizard, id, status, revision, created, updated, completed, reference, language, user, playback } = draft;
  const head = {
    format: formatOf(draft),
    wizard,
    id,
    status,
    revision,
    created,
    updated,
    completed,
    reference,
    language,
    user,
    playback,
  };
  const root = add(dom, 'sequenceinfo', head);
  try {
    addParts(root, draft);
    return withinLimits(id, Buffer.from(`${builder.end({ prettyPrint: true }).replaceAll(AMPERSAND, '&')}\n`));
  } finally {
    dom.removeChild(root);
  }
}

function addParts(root: Node, draft: Draft): void {
  add(root, 'current', {}, String(draft.current));
  for (const step of draft.sequence) add(root, 'sequence', { done: draft.submitted.has(step) }, step);
  const onRoute = new Set(draft.sequence);
  const others = [...draft.submitted].filter((key) => !onRoute.has(key));
  const isOfEntry = (key: string): boolean => splitKey(key).entry !== undefined;
  for (const key of others) if (!isOfEntry(key)) add(root, 'skipped', {}, key);

  const values = add(root, 'values', {});
  for (const [name, value] of draft.values) {
    addValue(values, value, { name, step: draft.setBy.get(name), unused: draft.unused.has(name) });
  }
  for (const key of others) if (isOfEntry(key)) add(root, 'answered', {}, key);
  for (const [step, digest] of draft.basis) add(root, 'basis', { step }, digest);
  for (const [page, { name, inputs, result }] of draft.lookups) {
    const lookup = add(root, 'lookup', { page, name, inputs });
    if (result !== undefined) addValue(lookup, result, {});
  }
  for (const name of draft.sensitive) add(root, 'sensitive', {}, name);
  for (const [page, { typed, tab, at, revision, language }] of draft.unfinished) {
    addNamed(add(root, 'unfinished', { page, tab, at: at || undefined, revision, language }), typed);
  }
  for (const [page, { tab, at, revision }] of draft.edits)
    add(root, 'edit', { page, tab, at: at || undefined, revision });
  for (const { hash, expires } of draft.links) add(root, 'link', { hash, expires });
  for (const time of draft.mailed) add(root, 'mailed', {}, time);
  for (const { target, attempts, next, delivered, refused, waiting, error } of draft.deliveries) {
    add(root, 'delivery', { target, attempts, next, delivered, refused, waiting }, error);
  }
  if (draft.postponed) add(root, 'postponed', {}, draft.postponed);
  for (const entry of draft.handling) addHandling(root, entry);
}

function addHandling(root: Node, entry: HandlingEntry): void {
  const { by, at } = entry;
  if (entry.type === 'mark') add(root, 'mark', { by, at }, entry.state);
  else if (entry.type === 'note') add(root, 'note', { by, at }, entry.text);
  else {
    // The value has its field's own name, by which a sensitive one is known even in a damaged file.
    const [, within, name] = /^(?:(.*)\.)?(.*)$/s.exec(entry.path) ?? [];
    addValue(add(root, 'correction', { by, at, entry: within, computed: entry.computed }), entry.value, { name });
  }
}

function withinLimits(id: string, xml: Buffer): Buffer {
  if (xml.length > limits.document)
    throw new DraftTooLargeError(`Draft ${id} would grow past ${formatBytes(limits.document)}.`);
  // What is written must be readable. Text holds no "<", and the shortest element takes four bytes.
  if (xml.length > 4 * MAX_ELEMENTS && Number(xml.toString('latin1').match(/<\w/g)?.length) > MAX_ELEMENTS)
    throw new DraftTooLargeError(`Draft ${id} would grow past ${MAX_ELEMENTS} elements.`);
  return xml;
}
