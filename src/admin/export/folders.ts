// Drafts as the files of a ZIP: for each a folder with its page and uploads, and one page that lists them all.

import { joined } from '../../common/async.ts';
import { escapeHtml } from '../../common/html.ts';
import { count } from '../../common/text.ts';
import { todayAt } from '../../fields/calendar.ts';
import type { Services } from '../../jobs/services.ts';
import type { DraftDetail } from '../detail.ts';
import { linkHtml, PAGE_END, pageStart, printablePage, uploadsShown } from '../printable.ts';
import { cellsText } from '../row.ts';
import { handlingInWords, statusInWords } from '../status-words.ts';
import { timeInWords, zoneOf } from '../times.ts';
import { fileNamer } from './names.ts';
import { Spool } from './spool.ts';
import { type ZipFile, zip } from './zip.ts';

const [PAGE, DOCUMENT] = ['answers.html', 'record.xml'];

/** With `everything`, a folder also holds what counts nowhere, and the document itself. */
export function toZip(
  services: Services,
  details: AsyncIterable<DraftDetail>,
  everything: boolean,
): AsyncGenerator<Buffer> {
  async function* files(): AsyncGenerator<ZipFile> {
    const rows = new Spool<string>();
    let total = 0;
    try {
      for await (const detail of details) {
        const zone = zoneOf(services.wizards.get(detail.wizard));
        const folder = folderOf(detail, zone);
        const modified = detail.updated ? new Date(detail.updated) : undefined;
        for await (const file of filesOf(services, detail, everything))
          yield { ...file, path: [...folder, file.path].join('/'), modified };
        await rows.add(indexRow(detail, folder, zone));
        total += 1;
      }
      yield { path: 'index.html', content: joined(indexPage(rows.items(), total)) };
    } finally {
      await rows.close();
    }
  }
  return zip(files());
}

/** They sort by day. The GUID keeps them apart, since a copied file has the reference of its original. */
function folderOf({ wizard, id, completed, updated, reference, status }: DraftDetail, zone: string): string[] {
  const time = completed ?? updated;
  const day = time && todayAt(new Date(time), zone).today;
  const label = reference?.replace(/[^\w-]/g, '_').slice(0, 20) || (status === 'draft' ? 'unfinished' : status);
  return [fileNamer()(wizard), [day, label, id].filter(Boolean).join(' ')];
}

/** The page comes after the uploads, so that it can tell which of them were missing. */
async function* filesOf(
  { store, wizards }: Services,
  detail: DraftDetail,
  everything: boolean,
): AsyncGenerator<ZipFile> {
  const nameFor = fileNamer([PAGE, DOCUMENT]);
  const files = new Map<string, string>();
  for (const { id, filename } of uploadsShown(detail, everything)) {
    const content = await store.readUpload(detail, id);
    if (!content) continue;
    const path = nameFor(filename);
    files.set(id, path);
    try {
      // It may fail before it is read. Reading then tells of that, and an error with no listener would end the process.
      yield { path, content: content.on('error', () => {}), isCompact: true };
    } finally {
      content.destroy();
    }
  }
  yield { path: PAGE, content: printablePage(detail, wizards.get(detail.wizard), { everything, files }) };
  if (everything && detail.xml) yield { path: DOCUMENT, content: detail.xml };
}

function indexRow(detail: DraftDetail, folder: readonly string[], zone: string): string {
  const { id, reference, wizard, completed, updated, archived, playback } = detail;
  const status = [handlingInWords(detail) ?? statusInWords(detail), archived && 'archived', playback && 'playback copy']
    .filter(Boolean)
    .join(', ');
  const link = linkHtml([...folder, PAGE], escapeHtml(reference || id.slice(0, 8)));
  const cells = [link, ...[cellsText(detail), wizard, status, timeInWords(completed ?? updated, zone)].map(escapeHtml)];
  return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>\n`;
}

async function* indexPage(rows: AsyncIterable<string>, total: number): AsyncGenerator<string> {
  const title = count(total, 'record');
  const headings = ['Reference', 'Answers', 'Form', 'Status', 'Date'].map((heading) => `<th>${heading}</th>`);
  yield `${pageStart(title)}<h1>${title}</h1>\n<table>\n<thead><tr>${headings.join('')}</tr></thead>\n<tbody>\n`;
  yield* rows;
  yield `</tbody>\n</table>\n${PAGE_END}`;
}
