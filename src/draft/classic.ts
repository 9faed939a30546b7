import { normalise } from '../common/text.ts';
import type { Value } from '../fields/value.ts';
import { type Draft, type DraftKey, newDraft } from './draft.ts';
import type { Element } from './element.ts';

/** The layout of the classic ASP.NET FileSequencer: no attributes, page file names, one element for each value. */
export function isClassic(root: Element): boolean {
  return root.name === 'sequenceinfo' && root.attributes.format === undefined;
}

export function fromClassic(key: DraftKey, root: Element, now: Date): Draft {
  const sequence = root.all('sequence').map(({ text }) =>
    text
      .replace(/^.*[/\\]/, '')
      .replace(/\.\w+$/, '')
      .toLowerCase(),
  );
  const current = (root.all('current')[0] ?? root.refuse('needs <current>.')).count();
  const values = new Map<string, Value>();
  for (const element of root.children) {
    if (element.name === 'current' || element.name === 'sequence') continue;
    const text = normalise(element.allow([]).text);
    const earlier = values.get(element.name);
    values.set(element.name, earlier === undefined ? text : [earlier, text].flat());
  }
  const submitted = new Set(sequence.slice(0, Math.max(0, current - 1)));
  return { ...newDraft(key, now), revision: 1, sequence, current: Math.max(1, current), submitted, values };
}
