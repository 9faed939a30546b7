// Small forms in the originals' formats, and what they become.

import { parse } from 'yaml';
import { convert } from '../../src/convert/convert.ts';
import { describeFinding } from '../../src/convert/report.ts';
import { parseSource } from '../../src/wizard/source.ts';
import { readWizard } from '../../src/wizard/wizard.ts';

export const ask = (type, name, more = {}) => ({ type: `${type}Field`, name, title: name, options: {}, ...more });
export const say = (content, more = {}) => ({ type: 'Para', name: 'para', content, options: {}, ...more });

/** A link is a path, or a path with its condition. */
export const page = (path, components, links = ['/summary'], more = {}) => ({
  path,
  title: `Page ${path}`,
  components,
  next: links.map((link) => (typeof link === 'string' ? { path: link } : { path: link[0], condition: link[1] })),
  ...more,
});

export const list = (name, values) => ({
  name,
  items: values.map((value) => (typeof value === 'object' ? value : { text: String(value), value })),
});

export const comparison = (name, operator, value, coordinator) => ({
  field: { name },
  operator,
  value: typeof value === 'object' ? value : { type: 'Value', value: String(value) },
  coordinator,
});

export const condition = (name, ...conditions) => ({ name, displayName: name, value: { name, conditions } });

export const xgov = (pages, more = {}) => ({
  version: 2,
  startPage: pages[0].path,
  pages: [...pages, { path: '/summary', title: 'Summary', controller: './pages/summary.js' }],
  ...{ lists: [], sections: [], conditions: [] },
  ...more,
});

export const defra = (pages, more = {}) => ({
  engine: 'V2',
  schema: 2,
  pages: [...pages, { path: '/summary', title: '', controller: 'SummaryPageController' }],
  ...{ lists: [], sections: [], conditions: [] },
  ...more,
});

export const convertText = (text) => convert(Buffer.from(text), 'form');

/** It fails if the result does not pass our own check. */
export function converted(form) {
  const result = convertText(JSON.stringify(form));
  const definition = parse(result.yaml);
  const flat = (steps) => steps.flatMap((step) => [step, ...flat(step.steps ?? [])]);
  const steps = flat(definition.steps);
  const ofKind = (wanted) => result.findings.filter(({ kind }) => kind === wanted).map(describeFinding);
  return {
    ...result,
    definition,
    wizard: readWizard(parseSource('form.yaml', Buffer.from(result.yaml))),
    steps: Object.fromEntries(steps.map((step) => [step.id, step])),
    /** Each step as its id and its condition. */
    route: steps.map(({ id, when, exit }) => [id, exit && 'exits', when && `when ${when}`].filter(Boolean).join(' ')),
    fields: Object.assign({}, ...steps.map(({ fields }) => fields)),
    losses: ofKind('loss'),
    notes: ofKind('note'),
  };
}
