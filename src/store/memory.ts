import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { DraftKey } from '../draft/draft.ts';
import { type Summary, summarise } from '../draft/summary.ts';
import { memoryCounts } from './counts.ts';
import { ORPHAN_AGE, orphansAmong } from './orphans.ts';
import { addToTally, emptyTally, matches, newestFirst } from './query.ts';
import type { AuditEntry, Filter, RecordName, Store, Stored } from './store.ts';

interface Held extends Summary, DraftKey {
  readonly stored: Stored;
}

/** A store that forgets everything when the process ends: for tests and demonstrations. */
export function memoryStore(): Store {
  const live = new Map<string, Held>();
  const archives = new Map<string, Held>();
  const uploads = new Map<string, { key: DraftKey; files: Map<string, { content: Buffer; written: number }> }>();
  const records = new Map<RecordName, string>();
  let audit: AuditEntry[] = [];

  const slot = ({ wizard, id }: DraftKey): string => `${wizard}/${id}`;
  const hold = (map: Map<string, Held>, { wizard, id }: DraftKey, document: Buffer, archived?: Date): void => {
    const stored = { wizard, id, document, modified: archived ?? new Date(), archived };
    map.set(slot(stored), { wizard, id, stored, ...summarise(stored, document, stored.modified) });
  };
  const everything = (): Held[] => [
    ...live.values(),
    ...[...archives.values()].filter((held) => !live.has(slot(held))),
  ];
  const select = (filter: Filter): Held[] =>
    everything().filter(
      (held) =>
        (filter.wizard ?? held.wizard) === held.wizard && matches(filter, held, held.stored.archived?.getTime()),
    );

  return {
    async open() {},
    async close() {},
    async check() {},
    async tidy() {
      for (const [name, { key, files }] of uploads) {
        const old = [...files].filter(([, { written }]) => written < Date.now() - ORPHAN_AGE).map(([upload]) => upload);
        for (const orphan of orphansAmong(old, key, (live.get(name) ?? archives.get(name))?.stored.document))
          files.delete(orphan);
        if (files.size === 0) uploads.delete(name);
      }
    },

    read: async (key) => live.get(slot(key))?.stored.document,
    readArchive: async (key) => archives.get(slot(key))?.stored,
    async update(key, change) {
      const document = change(live.get(slot(key))?.stored.document);
      if (document) hold(live, key, document);
    },
    async archive(key, at, confirm) {
      const document = live.get(slot(key))?.stored.document;
      if (!document || !confirm(document)) return false;
      hold(archives, key, document, at);
      return live.delete(slot(key));
    },
    async restore(key, change) {
      const document = archives.get(slot(key))?.stored.document;
      if (!document || live.has(slot(key))) return false;
      hold(live, key, change(document));
      return archives.delete(slot(key));
    },
    async remove(key, confirm) {
      const [document, archive] = [live.get(slot(key))?.stored.document, archives.get(slot(key))?.stored];
      if (!confirm(document, archive)) return false;
      for (const map of [live, archives, uploads]) map.delete(slot(key));
      return Boolean(document ?? archive);
    },

    wizards: async () => [...new Set(everything().map(({ wizard }) => wizard))].sort(),
    async *find(filter) {
      for (const { stored } of select(filter)) yield stored;
    },
    async page(filter, offset, limit) {
      const all = select(filter).sort(newestFirst);
      return { total: all.length, items: all.slice(offset, offset + limit).map(({ stored }) => stored) };
    },
    async tally(wizard) {
      const tally = emptyTally();
      for (const held of select({ wizard, archives: 'include' }))
        addToTally(tally, held, Boolean(held.stored.archived));
      return tally;
    },

    async writeUpload(key, upload, source) {
      const content = await buffer(source);
      const files = uploads.get(slot(key))?.files ?? new Map();
      uploads.set(slot(key), { key, files: files.set(upload, { content, written: Date.now() }) });
    },
    async readUpload(key, upload) {
      const file = uploads.get(slot(key))?.files.get(upload);
      return file && Readable.from([file.content], { objectMode: false });
    },
    async removeUpload(key, upload) {
      uploads.get(slot(key))?.files.delete(upload);
    },
    wizardsWithUploads: async (id) =>
      [...uploads.values()].filter(({ key, files }) => key.id === id && files.size > 0).map(({ key }) => key.wizard),

    readRecord: async (name) => records.get(name),
    async updateRecord(name, change) {
      const text = change(records.get(name));
      if (text !== undefined) records.set(name, text);
    },
    counts: memoryCounts(),
    async appendAudit(entries) {
      for (const entry of entries) audit.push(entry);
    },
    async *readAudit() {
      yield* [...audit];
    },
    async trimAudit(before) {
      const { length } = audit;
      audit = audit.filter(({ time }) => time >= before.toISOString());
      return length - audit.length;
    },
  };
}
