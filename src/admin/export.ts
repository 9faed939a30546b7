import { joined } from '../common/async.ts';
import { jsonLine } from '../common/text.ts';
import { answersOf, type Draft } from '../draft/draft.ts';
import { toXml } from '../draft/write-xml.ts';
import type { Answers } from '../fields/value.ts';
import type { Services } from '../jobs/services.ts';
import { toCsv } from './csv.ts';
import { upToDate } from './detail.ts';
import type { DraftFilter } from './filter.ts';
import type { DraftInfo } from './info.ts';
import { markSensitive, withoutSensitive } from './mask.ts';
import { select } from './select.ts';
import type { SensitiveNames } from './sensitive.ts';

export const exportFormats = ['csv', 'jsonl', 'xml'] as const;

export interface ExportOptions {
  readonly format: (typeof exportFormats)[number];
  /** Includes sensitive answers. */
  readonly sensitive?: boolean;
  /** Called for each draft, including a damaged one, which is left out. */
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
  { format, sensitive, onItem }: ExportOptions,
): AsyncGenerator<string> {
  const withCopies = filter.person !== undefined;
  async function* each<T>(write: (draft: Draft, info: DraftInfo) => T): AsyncGenerator<T> {
    for await (const { draft: stored, info } of select(services, filter)) {
      if (info.playback && !withCopies) continue;
      onItem?.(info);
      if (!stored) continue;
      const wizard = services.wizards.get(info.wizard);
      const draft = markSensitive(upToDate(stored, wizard), sensitiveIn(info.wizard));
      yield write(sensitive ? draft : withoutSensitive(draft), info);
    }
  }
  const layout = { wizard: services.wizards.get(filter.wizard ?? ''), sensitive: Boolean(sensitive), withCopies };
  if (format === 'csv') yield* toCsv(each(toRecord), layout);
  else if (format === 'jsonl') yield* joined(each((draft, info) => jsonLine(toRecord(draft, info))));
  else {
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<drafts>\n';
    yield* joined(each(toElement));
    yield '</drafts>\n';
  }
}

function toRecord(draft: Draft, { damage, undelivered, refused, matched, ...info }: DraftInfo): Exported {
  return Object.assign(info, { answers: answersOf(draft) });
}

function toElement(draft: Draft): string {
  const counted = new Map(Object.entries(answersOf(draft)));
  const bare = {
    ...draft,
    values: counted,
    unfinished: new Map(),
    edits: new Map(),
    links: [],
    mailed: [],
    deliveries: [],
    postponed: undefined,
  };
  const xml = toXml(bare).toString();
  return xml.slice(xml.indexOf('\n') + 1);
}
