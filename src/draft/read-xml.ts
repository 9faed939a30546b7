import { toGuid } from '../common/guid.ts';
import { isList, isUpload, type Typed, type Value } from '../fields/value.ts';
import type { StoredLookup } from '../wizard/stored.ts';
import {
  DELIVERY_TARGET,
  type Delivery,
  type Draft,
  type DraftKey,
  FORMAT,
  type Stamp,
  type Unfinished,
} from './draft.ts';
import { DamagedDraftError, type Element, parseXml } from './element.ts';
import { type HandlingEntry, handlingStates } from './handling.ts';

const HEAD = [
  'format',
  'wizard',
  'id',
  'status',
  'revision',
  'created',
  'updated',
  'completed',
  'reference',
  'language',
  'user',
  'playback',
];
const HANDLING = ['mark', 'note', 'correction'];
const PARTS = [
  'current',
  'sequence',
  'skipped',
  'values',
  'answered',
  'basis',
  'lookup',
  'sensitive',
  'unfinished',
  'edit',
  'link',
  'mailed',
  'delivery',
  'postponed',
  ...HANDLING,
];
const STAMP = ['page', 'tab', 'at', 'revision'];
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** Reads a stored document. Where it is kept decides whose it is, so a copied file is a draft of its own. */
export function fromXml(key: DraftKey, document: Buffer): Draft {
  return fromElement(key, parseXml(document));
}

export function tryFromXml(key: DraftKey, document: Buffer): Draft | DamagedDraftError {
  try {
    return fromXml(key, document);
  } catch (error) {
    if (error instanceof DamagedDraftError) return error;
    throw error;
  }
}

export function fromElement({ wizard, id }: DraftKey, root: Element): Draft {
  checkFormat(root);
  root.allow(HEAD, PARTS);
  const texts = (name: string): string[] => root.all(name).map((element) => element.allow([]).text);
  const steps = root.all('sequence').map((step) => step.allow(['done']));
  const values = byName(root.all('values').flatMap((list) => list.allow([], ['value']).children));
  const { reference, language, user, playback } = root.attributes;
  return {
    wizard,
    id,
    status: root.oneOf('status', ['draft', 'completed']),
    revision: Math.max(1, root.count('revision')),
    created: root.time('created'),
    updated: root.time('updated'),
    completed: root.timeIfAny('completed'),
    reference,
    language,
    user,
    playback,
    current: root.all('current')[0]?.allow([]).count() ?? 1,
    sequence: steps.map((step) => step.text),
    submitted: new Set([
      ...steps.filter((step) => step.flag('done')).map((step) => step.text),
      ...texts('skipped'),
      ...texts('answered'),
    ]),
    values: new Map(values.map(([name, element]) => [name, readValue(element, ['name', 'step', 'unused'])])),
    setBy: new Map(values.flatMap(([name, { attributes }]) => (attributes.step ? [[name, attributes.step]] : []))),
    basis: new Map(root.all('basis').map((basis) => [basis.allow(['step']).string('step'), basis.text])),
    lookups: new Map(root.all('lookup').map((lookup) => [lookup.string('page'), readLookup(lookup)])),
    unused: new Set(values.filter(([, element]) => element.flag('unused')).map(([name]) => name)),
    sensitive: texts('sensitive'),
    unfinished: new Map(root.all('unfinished').map((page) => [page.string('page'), readUnfinished(page)])),
    edits: new Map(root.all('edit').map((edit) => [edit.string('page'), readStamp(edit.allow(STAMP, []))])),
    links: root
      .all('link')
      .map((link) => ({ hash: link.allow(['hash', 'expires'], []).string('hash'), expires: link.time('expires') })),
    mailed: root.all('mailed').map((mailed) => mailed.allow([]).time()),
    deliveries: root.all('delivery').map(readDelivery),
    postponed: root.all('postponed')[0]?.allow([]).time(),
    handling: root.children.filter(({ name }) => HANDLING.includes(name)).map(readHandling),
  };
}

function checkFormat(root: Element): void {
  if (root.name !== 'sequenceinfo') root.refuse('is not a draft, whose root is <sequenceinfo>.');
  if (root.attributes.format === undefined)
    root.refuse('has no "format". Bring a file in the classic layout in with "koa-sequencer import".');
  const format = root.count('format');
  if (format > FORMAT)
    root.refuse(
      `is in format ${format}, from a newer koa-sequencer. This one reads up to format ${FORMAT}: upgrade it.`,
    );
}

function byName(elements: readonly Element[]): [string, Element][] {
  const named = new Map<string, Element>();
  for (const element of elements) {
    const name = element.string('name');
    if (named.has(name)) element.refuse(`"${name}" is given twice.`);
    named.set(name, element);
  }
  return [...named];
}

function readValue(element: Element, outer: readonly string[]): Value {
  const allowed = [...outer, 'type'];
  switch (element.attributes.type) {
    case undefined:
      return element.allow(allowed).text;
    case 'number': {
      const { text } = element.allow(allowed);
      return NUMBER.test(text) && Number.isFinite(Number(text))
        ? Number(text)
        : element.mistyped(undefined, 'a number such as 1234.5');
    }
    case 'boolean':
      return element.allow(allowed).oneOf(undefined, ['true', 'false']) === 'true';
    case 'null':
      element.allow(allowed, []);
      return null;
    case 'list':
      return element.allow(allowed, ['value']).children.map((item) => readValue(item, []));
    case 'record':
      return readRecord(element.allow(allowed, ['value']));
    case 'file':
      return {
        id: toGuid(element.string('id')) ?? element.mistyped('id', 'a GUID'),
        filename: element.allow([...allowed, 'id', 'media', 'size']).text,
        type: element.string('media'),
        size: element.count('size'),
      };
    default:
      return element.mistyped('type', 'number, boolean, null, list, record or file');
  }
}

function readRecord({ children }: Element): Record<string, Value> {
  return Object.fromEntries(byName(children).map(([name, child]) => [name, readValue(child, ['name'])]));
}

function readLookup(element: Element): StoredLookup {
  const [result, another] = element.allow(['page', 'name', 'inputs'], ['value']).children;
  another?.refuse('is one too many: a look-up has one result.');
  return { name: element.string('name'), inputs: element.string('inputs'), result: result && readValue(result, []) };
}

function readUnfinished(page: Element): Unfinished {
  const typed = readRecord(page.allow([...STAMP, 'language'], ['value']));
  const isInput = (value: Value): boolean =>
    isList(value) && value.every((item) => typeof item === 'string' || isUpload(item));
  if (!Object.values(typed).every(isInput)) page.refuse('must hold lists of text or files.');
  return { ...readStamp(page), typed: typed as Typed, language: page.attributes.language };
}

function readStamp(element: Element): Stamp {
  return {
    tab: element.string('tab'),
    at: element.attributes.at ? element.count('at') : 0,
    revision: element.count('revision'),
  };
}

function readDelivery(element: Element): Delivery {
  element.allow(['target', 'attempts', 'next', 'delivered', 'refused', 'waiting']);
  const target = element.string('target').trim();
  if (!DELIVERY_TARGET.test(target)) element.mistyped('target', 'onComplete, webhook, reminder or email-…');
  return {
    target: target as Delivery['target'],
    attempts: element.count('attempts'),
    next: element.timeIfAny('next'),
    delivered: element.timeIfAny('delivered'),
    refused: element.timeIfAny('refused'),
    waiting: element.timeIfAny('waiting'),
    error: element.text || undefined,
  };
}

function readHandling(element: Element): HandlingEntry {
  const signed = { by: element.string('by'), at: element.time('at') };
  if (element.name === 'note') return { type: 'note', text: element.allow(['by', 'at']).text, ...signed };
  if (element.name === 'mark')
    return { type: 'mark', state: element.allow(['by', 'at']).oneOf(undefined, handlingStates), ...signed };

  const [value, another] = element.allow(['by', 'at', 'entry', 'computed'], ['value']).children;
  if (!value || another) return element.refuse('must hold one <value>.');
  return {
    type: 'correction',
    path: [element.attributes.entry, value.string('name')].filter(Boolean).join('.'),
    value: readValue(value, ['name']),
    ...(element.flag('computed') && { computed: true }),
    ...signed,
  };
}
