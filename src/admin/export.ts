import { joined } from '../common/async.ts';
import { jsonLine } from '../common/text.ts';
import { answersOf, type Draft } from '../draft/draft.ts';
import { toElement } from '../draft/write-xml.ts';
import type { Answers } from '../fields/value.ts';
import type { Services } from '../jobs/services.ts';
import { type DraftDetail, detailOf, upToDate } from './detail.ts';
import type { DraftFilter } from './filter.ts';
import type { DraftInfo, Opened } from './info.ts';
import { markSensitive, withoutSensitive } from './mask.ts';
import { select } from './select.ts';
import type { SensitiveNames } from './sensitive.ts';

export const exportFormats = ['csv', 'xlsx', 'zip', 'jsonl', 'xml'] as const;
type ExportFormat = (typeof exportFormats)[number];

/** The media type of each format. Its name is also the extension of its files. */
export const exportTypes: Readonly<Record<ExportFormat, string>> = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  zip: 'application/zip',
  jsonl: 'application/x-ndjson',
  xml: 'application/xml',
};

export interface ExportOptions {
  readonly format: ExportFormat;
  /** Includes sensitive answers, and their uploads. */
  readonly sensitive?: boolean;
  /** Called for each draft, including a damaged one, which is left out of all but the ZIP of one person. */
  readonly onItem?: (draft: DraftInfo) => unknown;
}

/** One line of a JSON Lines export. */
export type Exported = Omit<DraftInfo, 'damage' | 'undelivered' | 'refused' | 'matched'> & {
  readonly answers: Answers;
};

/**
 * The answers that count, of every draft that passes the filter. Playback copies are no data, and stay out unless what
 * is asked for is all that is held on a person.
 */
export async function* exportDrafts(
  services: Services,
  filter: DraftFilter,
  sensitiveIn: SensitiveNames,
  { format, sensitive = false, onItem }: ExportOptions,
): AsyncGenerator<string | Buffer> {
  const { wizards } = services;
  const isOfPerson = filter.person !== undefined;
  async function* chosen(): AsyncGenerator<Opened> {
    for await (const opened of select(services, filter)) {
      if (opened.info.playback && !isOfPerson) continue;
      onItem?.(opened.info);
      if (opened.draft || keepsDamaged(filter, format)) yield opened;
    }
  }
  async function* each<T>(write: (draft: Draft, info: DraftInfo) => T): AsyncGenerator<T> {
    for await (const { draft: stored, info } of chosen()) {
      if (!stored) continue;
      const draft = markSensitive(upToDate(stored, wizards.get(info.wizard)), sensitiveIn(info.wizard));
      yield write(sensitive ? draft : withoutSensitive(draft), info);
    }
  }
  async function* details(): AsyncGenerator<DraftDetail> {
    for await (const opened of chosen())
      yield detailOf(opened, wizards.get(opened.info.wizard), sensitiveIn(opened.info.wizard), sensitive);
  }

  switch (format) {
    case 'csv': {
      const { toCsv } = await import('./export/csv.ts');
      const wizard = wizards.get(filter.wizard ?? '');
      return yield* toCsv(each(toRecord), { wizard, sensitive, withCopies: isOfPerson });
    }
    case 'xlsx': {
      const { toWorkbook } = await import('./export/workbook.ts');
      const drafts = each((draft, info) => ({ draft, info }));
      return yield* toWorkbook(drafts, { wizards, wizard: filter.wizard, sensitive });
    }
    case 'zip': {
      const { toZip } = await import('./export/folders.ts');
      return yield* toZip(services, details(), isOfPerson);
    }
    case 'jsonl':
      return yield* joined(each((draft, info) => jsonLine(toRecord(draft, info))));
    case 'xml':
      yield '<?xml version="1.0" encoding="UTF-8"?>\n<drafts>\n';
      yield* joined(each((draft) => toElement(withoutBookkeeping(draft))));
      yield '</drafts>\n';
  }
}

/** A damaged file has no answers to give, but it is among all that is held on a person. */
export function keepsDamaged({ person }: DraftFilter, format: ExportFormat): boolean {
  return format === 'zip' && person !== undefined;
}

function toRecord(draft: Draft, { damage, undelivered, refused, matched, ...info }: DraftInfo): Exported {
  return Object.assign(info, { answers: answersOf(draft) });
}

function withoutBookkeeping(draft: Draft): Draft {
  return {
    ...draft,
    values: new Map(Object.entries(answersOf(draft))),
    unfinished: new Map(),
    edits: new Map(),
    links: [],
    mailed: [],
    deliveries: [],
    postponed: undefined,
    handling: [],
  };
}
