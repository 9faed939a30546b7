// Which elements a draft's document has. `write-xml.ts` spells them out.

import { isList, isUpload, type Value } from '../fields/value.ts';
import { splitKey } from '../wizard/place.ts';
import { type Draft, formatOf } from './draft.ts';
import type { HandlingEntry } from './handling.ts';

/** One that is `undefined` or `false` is left out. */
type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** An element to be written. It has text or children, never both. */
export interface Tag {
  readonly name: string;
  readonly attributes: Attributes;
  readonly text?: string | undefined;
  readonly children: Tag[];
}

function add(parent: Tag, name: string, attributes: Attributes, text?: string): Tag {
  // The reader trims unmarked text, so that a file can be indented afresh.
  const marked = text && text !== text.trim() ? { ...attributes, 'xml:space': 'preserve' } : attributes;
  const tag = { name, attributes: marked, text, children: [] };
  parent.children.push(tag);
  return tag;
}

function addValue(parent: Tag, value: Value, attributes: Attributes): void {
  const typed = (type: string, text?: string, more?: Attributes): Tag =>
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

function addNamed(parent: Tag, values: Readonly<Record<string, Value>>): void {
  for (const [name, value] of Object.entries(values)) addValue(parent, value, { name });
}

/** The document for a draft, as `schema/draft.xsd` describes it. */
export function documentOf(draft: Draft): Tag {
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
  const root: Tag = { name: 'sequenceinfo', attributes: head, children: [] };
  addParts(root, draft);
  return root;
}

function addParts(root: Tag, draft: Draft): void {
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

function addHandling(root: Tag, entry: HandlingEntry): void {
  const { by, at } = entry;
  if (entry.type === 'mark') add(root, 'mark', { by, at }, entry.state);
  else if (entry.type === 'note') add(root, 'note', { by, at }, entry.text);
  else {
    // The value has its field's own name, by which a sensitive one is known even in a damaged file.
    const [, within, name] = /^(?:(.*)\.)?(.*)$/s.exec(entry.path) ?? [];
    addValue(add(root, 'correction', { by, at, entry: within, computed: entry.computed }), entry.value, { name });
  }
}
