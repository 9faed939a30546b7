// The components that only say something.

import type { Text } from '../../common/locale.ts';
import type { Part } from '../read/part.ts';
import type { Place } from '../report.ts';
import { boxed, listed } from '../words/markdown.ts';
import { combine, paragraphs } from '../words/text.ts';
import type { Passage } from '../words/writer.ts';
import type { PageWriting } from './page-writing.ts';

const PROSE = ['Para', 'Html', 'Markdown', 'InsetText', 'Details', 'NotificationBanner', 'WarningText'];

export function passagesOf(component: Part, writing: PageWriting): Passage[] {
  const { report } = writing.conversion;
  const place = { ...writing.place, component: component.text('name') };
  const type = component.text('type') ?? '';
  const when = writing.condition(component.part('options').text('condition') ?? component.text('condition'), place);
  const isList = type === 'List' || type === 'FlashCard';
  if (!isList && !PROSE.includes(type))
    report.loss(place, `the component ${type} is unknown. Only its text is kept, if it has any.`);

  const passages = isList ? listPassages(component, writing, place) : prosePassages(component, writing, place);
  // The original shows neither the title nor the hint of these.
  component.skip('id', 'title', 'hint', 'nameHasError', 'subType', 'list', 'values');
  component.part('options').skip('hideTitle', 'required', 'type');
  report.unread(place, component);
  return passages.map((passage) => ({ text: passage.text, when: both(when, passage.when) }));
}

function both(a: string | undefined, b: string | undefined): string | undefined {
  if (!a || !b) return a || b;
  return [a, b].map((part) => (part.includes(' or ') ? `(${part})` : part)).join(' and ');
}

function prosePassages(component: Part, { texts, conversion }: PageWriting, place: Place): Passage[] {
  const type = component.text('type');
  const content = component.get('content');
  const isMarkdown =
    type === 'Markdown' ||
    (conversion.original.format === 'defra' && type !== 'Html' && !/<\w+[^>]*>/.test(JSON.stringify(content) ?? ''));
  const hasTitle = type === 'Details' || type === 'NotificationBanner';
  const title = hasTitle ? texts.label(component.get('title'), place) : undefined;
  const frame = (body: string, heading: string): string => {
    if (type === 'Details') return boxed(body, `[!DETAILS] ${heading || 'Details'}`);
    if (type === 'WarningText') return boxed(body, '[!WARNING]');
    if (type === 'NotificationBanner') return boxed(body, heading && `**${heading}**\n`);
    return type === 'InsetText' ? boxed(body) : body;
  };
  return texts
    .passages(content, place, isMarkdown)
    .map(({ text, when }) => ({ when, text: combine([text, title], frame) as Text }));
}

/** An item with a condition of its own becomes a passage of its own. */
function listPassages(component: Part, writing: PageWriting, place: Place): Passage[] {
  const { texts, conversion } = writing;
  const options = component.part('options');
  const title = options.flag('hideTitle') ? undefined : texts.label(component.get('title'), place);
  const showsTitle = conversion.original.format === 'defra';
  const lead = paragraphs(
    showsTitle ? combine([title], (words) => words && `## ${words}`) : undefined,
    texts.prose(component.get('hint'), place),
  );

  const runs: { when: string | undefined; items: (Text | undefined)[] }[] = [];
  for (const item of conversion.lists.partsOf(component)) {
    const when = writing.condition(item.text('condition'), place);
    if (runs.length === 0 || runs.at(-1)?.when !== when) runs.push({ when, items: [] });
    const words = [item.get('text') ?? item.get('label'), item.get('description')];
    runs.at(-1)?.items.push(paragraphs(...words.map((given) => texts.prose(given, place))));
  }
  const start = options.text('type') === 'numbered' ? 1 : undefined;
  const lists = runs.map(({ when, items }) => ({ when, text: combine(items, (...all) => listed(all, start)) }));
  return [{ text: lead }, ...lists].filter((passage): passage is Passage => passage.text !== undefined);
}
