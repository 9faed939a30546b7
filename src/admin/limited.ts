// The one place where someone is limited to some wizards: they work on a store in which the others do not exist.

import type { DraftKey } from '../draft/draft.ts';
import { summarise } from '../draft/summary.ts';
import type { Services } from '../jobs/services.ts';
import { emptyTally, newestFirst } from '../store/query.ts';
import type { Filter, Store } from '../store/store.ts';
import { NotAllowedError } from './roles.ts';

export function limitedTo<S extends Services>(services: S, names: readonly string[] | undefined): S {
  if (!names) return services;
  const allowed = new Set(names);
  return {
    ...services,
    store: limitedStore(services.store, allowed),
    // A reload changes the definitions.
    get wizards() {
      return new Map([...services.wizards].filter(([name]) => allowed.has(name)));
    },
  };
}

/** Every member is written out, so that one which is added to `Store` is missing here rather than open. */
function limitedStore(store: Store, allowed: ReadonlySet<string>): Store {
  const isAllowed = (wizard: string | undefined): boolean => wizard !== undefined && allowed.has(wizard);
  const forEachAllowed = (filter: Filter): Filter[] =>
    [...allowed].filter((wizard) => (filter.wizard ?? wizard) === wizard).map((wizard) => ({ ...filter, wizard }));
  const own = (key: DraftKey): DraftKey => {
    if (isAllowed(key.wizard)) return key;
    throw new NotAllowedError(`There is no wizard "${key.wizard}" here.`);
  };
  const refuse = (): Promise<never> => Promise.reject(new NotAllowedError('That concerns all wizards.'));
  const wizardsWithUploads = store.wizardsWithUploads?.bind(store);

  return {
    open: refuse,
    close: refuse,
    tidy: refuse,
    updateRecord: refuse,
    check: () => store.check(),
    finishRemovals: store.finishRemovals?.bind(store),
    readRecord: (name) => store.readRecord(name),
    appendAudit: (entries) => store.appendAudit(entries),

    read: async (key) => (isAllowed(key.wizard) ? store.read(key) : undefined),
    readArchive: async (key) => (isAllowed(key.wizard) ? store.readArchive(key) : undefined),
    readUpload: async (key, upload) => (isAllowed(key.wizard) ? store.readUpload(key, upload) : undefined),
    tally: async (wizard, options) => (isAllowed(wizard) ? store.tally(wizard, options) : emptyTally()),
    progress: (wizard) => (isAllowed(wizard) && store.progress?.(wizard)) || 0,
    wizards: async () => (await store.wizards()).filter(isAllowed),
    wizardsWithUploads: wizardsWithUploads && (async (id) => (await wizardsWithUploads(id)).filter(isAllowed)),

    update: async (key, change) => store.update(own(key), change),
    archive: async (key, at, confirm) => store.archive(own(key), at, confirm),
    restore: async (key, change) => store.restore(own(key), change),
    remove: async (key, confirm) => store.remove(own(key), confirm),
    writeUpload: async (key, upload, content) => store.writeUpload(own(key), upload, content),
    removeUpload: async (key, upload) => store.removeUpload(own(key), upload),

    async *find(filter) {
      for (const narrower of forEachAllowed(filter)) yield* store.find(narrower);
    },
    async page(filter, offset, limit) {
      const pages = await Promise.all(
        forEachAllowed(filter).map((narrower) => store.page(narrower, 0, offset + limit)),
      );
      const dated = pages
        .flatMap(({ items }) => items)
        .map((item) => ({ item, id: item.id, updated: summarise(item, item.document, item.modified).updated }));
      const items = dated.sort(newestFirst).map(({ item }) => item);
      return { total: pages.reduce((sum, { total }) => sum + total, 0), items: items.slice(offset, offset + limit) };
    },
    async *readAudit(hint) {
      for await (const entry of store.readAudit(hint)) if (isAllowed(entry.wizard)) yield entry;
    },
  };
}
