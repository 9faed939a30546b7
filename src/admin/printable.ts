// Pages to read and print, which need no server, no script and no other file.

import { createHash } from 'node:crypto';
import { escapeHtml } from '../common/html.ts';
import { formatBytes } from '../common/units.ts';
import { type Upload, uploadsIn } from '../fields/value.ts';
import type { Wizard } from '../wizard/wizard.ts';
import { quote } from '../wizard/wording.ts';
import type { DraftDetail } from './detail.ts';
import type { AnswerRow, AnswerSection } from './sections.ts';
import { handlingInWords, statusInWords } from './status-words.ts';
import { timeInWords, zoneOf } from './times.ts';

const STYLE = `
@page { margin: 18mm; @bottom-right { content: counter(page) " / " counter(pages); font: 9pt system-ui, sans-serif } }
body { margin: 0; color: #111; background: #fff; font: 11pt/1.4 system-ui, sans-serif; overflow-wrap: anywhere }
main { max-width: 50rem; margin: 2rem auto; padding: 0 1rem }
h1 { margin: 0 0 .6em; font-size: 19pt; line-height: 1.2 }
h2 { margin: 1.6em 0 .4em; padding-bottom: .2em; border-bottom: 2px solid; font-size: 14pt }
h3 { margin: 1.1em 0 .2em; font-size: 11pt }
h2, h3 { break-after: avoid }
dl, p { margin: 0 }
dl > div, section > p { padding: .25em 0; border-bottom: 1px solid #ccc }
dl > div { display: grid; grid-template-columns: 2fr 3fr; gap: 1em; break-inside: avoid }
dl > .long { display: block; break-inside: auto }
header dl > div { padding: 0; border: 0 }
dt { break-after: avoid }
dt, th, .remark { color: #555 }
dd { margin: 0 }
dd, section > p { white-space: pre-wrap }
header .remark { margin-top: .6em }
small { display: block; font-size: 9.5pt }
table { width: 100%; border-collapse: collapse }
th, td { padding: .25em 1em .25em 0; border-bottom: 1px solid #ccc; text-align: start; vertical-align: top }
th, td:first-child { overflow-wrap: normal }
@media print { main { max-width: none; margin: 0; padding: 0 } a { color: inherit; text-decoration: none } }
`;

/** The Content-Security-Policy to serve these pages under. It allows their one `<style>`, by its hash, and nothing else. */
export const PRINTABLE_POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`,
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

export const PAGE_END = '</main>\n</body>\n</html>\n';

/** The policy is in the page too, for when it is opened from a disk. */
export function pageStart(title: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${PRINTABLE_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
`;
}

export interface PrintOptions {
  /** Adds what counts nowhere: answers off the route, unfinished input, and their uploads. */
  readonly everything?: boolean;
  /** By an upload's id, the name of its file beside the page. An upload that is not among them is called missing. */
  readonly files?: ReadonlyMap<string, string>;
}

/** One draft as a whole HTML document. Without its definition, names stand in for labels. */
export function printablePage(detail: DraftDetail, wizard: Wizard | undefined, options: PrintOptions = {}): string {
  const { everything = false, files } = options;
  const locale = wizard?.locales[0];
  const title = wizard && locale ? quote(wizard.title, { wizard, locale, answers: detail.answers }) : detail.wizard;
  const inLanguage = locale ? ` lang="${escapeHtml(locale.language)}" dir="${locale.dir}"` : '';
  const zone = zoneOf(wizard);
  const part = (heading: string, sections: readonly AnswerSection[]): string =>
    sections.length > 0
      ? `<h2>${heading}</h2>\n<div${inLanguage}>\n${sections.map((section) => sectionHtml(section, zone)).join('')}</div>\n`
      : '';
  const { answers, offRoute, unfinished } = detail.sections;
  return [
    pageStart(`${title} – ${detail.reference ?? detail.id}`),
    `<header>\n<h1${inLanguage}>${escapeHtml(title)}</h1>\n${listHtml(factsOf(detail, zone))}`,
    ...remarksOn(detail).map((remark) => `<p class="remark">${escapeHtml(remark)}</p>\n`),
    '</header>\n',
    part('Answers', answers),
    everything ? part('Answers to questions that no longer applied', offRoute) : '',
    everything ? part('Typed but not sent', unfinished) : '',
    uploadsHtml(uploadsShown(detail, everything), files),
    notesHtml(detail, zone),
    PAGE_END,
  ].join('');
}

export function uploadsShown({ uploads, answers }: DraftDetail, everything: boolean): readonly Upload[] {
  const counting = new Set(uploadsIn(answers).map(({ id }) => id));
  return uploads.filter(({ id }) => everything || counting.has(id));
}

interface Row {
  readonly label: string;
  readonly text: string;
  /** HTML that stands below the text. */
  readonly footnote?: string;
}

function factsOf(detail: DraftDetail, zone: string): Row[] {
  const { reference, completed, created, updated, archived, user, playback, id } = detail;
  const facts = {
    Reference: reference,
    Status: completed ? undefined : statusInWords(detail),
    Submitted: timeInWords(completed, zone),
    Handling: handlingInWords(detail),
    Started: timeInWords(created, zone),
    'Last saved': completed ? undefined : timeInWords(updated, zone),
    Archived: timeInWords(archived, zone),
    Account: user,
    'Playback copy of': playback,
    GUID: id,
  };
  return Object.entries(facts).flatMap(([label, text]) => (text ? { label, text } : []));
}

function remarksOn({ damage, masked }: DraftDetail): string[] {
  if (damage) return [`Its file is damaged at line ${damage.line}, so its answers cannot be shown here.`];
  return masked ? ['Sensitive answers and their files are withheld.'] : [];
}

function sectionHtml({ title, rows: answers }: AnswerSection, zone: string): string {
  const rows = answers.map((row) => ({ ...row, footnote: correctionHtml(row, zone) }));
  const [first] = rows;
  const isOneQuestion = rows.length === 1 && first?.label === title;
  const body = isOneQuestion ? `<p>${answerHtml(first.text)}${first.footnote}</p>\n` : listHtml(rows);
  return `<section>\n${title && `<h3 dir="auto">${escapeHtml(title)}</h3>\n`}${body}</section>\n`;
}

function correctionHtml({ corrected }: AnswerRow, zone: string): string {
  if (!corrected) return '';
  const { by, at, computed, original } = corrected;
  const how = computed ? 'Worked out again' : `Corrected by ${answerHtml(by)}`;
  return `<small class="remark" lang="en">${how} on ${timeInWords(at, zone)}. As submitted: ${answerHtml(original)}</small>`;
}

function notesHtml({ history }: DraftDetail, zone: string): string {
  const notes = history.flatMap((entry) =>
    entry.type === 'note' ? { label: `${entry.by}, ${timeInWords(entry.at, zone)}`, text: entry.text } : [],
  );
  return notes.length > 0 ? `<h2>Staff notes</h2>\n${listHtml(notes)}` : '';
}

/** A long answer takes the whole width, and may run over onto the next sheet. */
function listHtml(rows: readonly Row[]): string {
  const items = rows.map(({ label, text, footnote = '' }) => {
    const isLong = text.length > 400 || text.split('\n').length > 8;
    return `<div${isLong ? ' class="long"' : ''}><dt>${escapeHtml(label)}</dt><dd>${answerHtml(text)}${footnote}</dd></div>\n`;
  });
  return `<dl>\n${items.join('')}</dl>\n`;
}

function answerHtml(text: string): string {
  return text ? `<bdi>${escapeHtml(text)}</bdi>` : '<span class="remark" lang="en">Not answered</span>';
}

function uploadsHtml(uploads: readonly Upload[], files: PrintOptions['files']): string {
  const items = uploads.map(({ id, filename, size }) => {
    const [name, file] = [answerHtml(filename), files?.get(id)];
    const about = files && !file ? 'Missing from the store' : formatBytes(size);
    return `<div><dt>${file ? linkHtml([file], name) : name}</dt><dd>${about}</dd></div>\n`;
  });
  return items.length > 0 ? `<h2>Files</h2>\n<dl>\n${items.join('')}</dl>\n` : '';
}

/** A link to a file in or below the page's own folder. */
export function linkHtml(path: readonly string[], html: string): string {
  return `<a href="${escapeHtml(path.map(encodeURIComponent).join('/'))}">${html}</a>`;
}
