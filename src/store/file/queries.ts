import { LRUCache } from 'lru-cache';
import { pacer } from '../../common/async.ts';
import { hasCode } from '../../common/errors.ts';
import { type Outline, summarise } from '../../draft/summary.ts';
import { SLUG } from '../../wizard/shapes.ts';
import { addToTally, emptyTally, matches, newestFirst } from '../query.ts';
import type { Filter, Stored, Tally } from '../store.ts';
import { type Card, Catalogue } from './catalogue.ts';
import { namesIn, streamNames } from './disk.ts';
import { type Filed, findFile, outlineOf, readStored, streamFiles } from './draft-files.ts';
import { type DraftFolder, idOf, type Layout } from './layout.ts';
import { type Markers, tagsOf } from './markers.ts';

/** The file store's answers to questions about many drafts. */
export class Queries {
  readonly #layout: Layout;
  readonly #markers: Markers;
  /** By folder. The memory is given back once no admin has looked for a while. */
  readonly #catalogues = new LRUCache<string, Catalogue>({ ttl: 900_000, ttlAutopurge: true, updateAgeOnGet: true });

  constructor(layout: Layout, markers: Markers) {
    this.#layout = layout;
    this.#markers = markers;
  }

  noteChange(folder: DraftFolder, id: string): void {
    this.#catalogues.peek(folder.path)?.noteChange(id);
  }

  async wizards(): Promise<string[]> {
    const found: string[] = [];
    for (const name of await namesIn(this.#layout.root)) {
      if (SLUG.test(name) && (await this.#holdsDrafts(this.#layout.live(name)))) found.push(name);
    }
    return found.sort();
  }

  async #holdsDrafts(folder: DraftFolder): Promise<boolean> {
    try {
      for await (const name of streamNames(folder.path)) if (name === 'archive' || idOf(folder, name)) return true;
    } catch (error) {
      // A stray folder may belong to someone else.
      if (!hasCode(error, 'EACCES')) throw error;
    }
    return false;
  }

  async *find(filter: Filter): AsyncGenerator<Stored> {
    for (const folder of await this.#folders(filter)) {
      for await (const file of this.#candidates(folder, filter)) {
        const stored = readStored(folder, file);
        if (!stored || (folder.month && findFile(this.#layout.live(folder.wizard), file.id))) continue;
        const outline = outlineOf(stored);
        if (!folder.month && (outline.user || outline.undelivered)) await this.#mark(folder, file.id, outline);
        if (passes(filter, stored, outline)) yield stored;
      }
    }
  }

  #mark({ wizard }: DraftFolder, id: string, outline: Outline): Promise<void> {
    return this.#markers.catchUp({ wizard, id }, tagsOf(outline));
  }

  async *#candidates(folder: DraftFolder, filter: Filter): AsyncGenerator<Filed> {
    const [tag] = tagsOf(filter);
    const marked = tag && !folder.month ? await this.#markers.ids(folder.wizard, tag) : undefined;
    if (!marked) return yield* streamFiles(folder);
    const pace = pacer();
    for (const id of marked) {
      const file = findFile(folder, id);
      if (file) yield file;
      await pace();
    }
  }

  async page(filter: Filter, offset: number, limit: number): Promise<{ total: number; items: Stored[] }> {
    let total = 0;
    const leading: (Card & { folder: DraftFolder })[] = [];
    for (const { folder, cards } of await this.#cards(filter, filter.status === 'damaged')) {
      const matching = cards.filter((card) => matches(filter, card, card.archived));
      total += matching.length;
      for (const card of matching.slice(0, offset + limit)) leading.push({ ...card, folder });
    }
    const items = leading
      .sort(newestFirst)
      .slice(offset, offset + limit)
      .flatMap(({ folder, id }) => {
        const file = findFile(folder, id);
        return (file && readStored(folder, file)) ?? [];
      });
    return { total, items };
  }

  async tally(wizard: string): Promise<Tally> {
    const tally = emptyTally();
    const pace = pacer();
    for (const { folder, cards } of await this.#cards({ wizard, archives: 'include' }, true)) {
      for (const { summary } of cards) {
        if (summary) addToTally(tally, summary, Boolean(folder.month));
        await pace();
      }
    }
    return tally;
  }

  async #cards(filter: Filter, summaries: boolean): Promise<{ folder: DraftFolder; cards: readonly Card[] }[]> {
    // The live folder is needed even for archives alone, to leave out those that are live too.
    const folders = await this.#folders({ ...filter, archives: filter.archives && 'include' });
    const all = await Promise.all(
      folders.map(async (folder) => ({ folder, cards: await this.#catalogue(folder).cards({ summaries }) })),
    );
    // What an admin sees as undelivered must be delivered, even if it was copied in by hand.
    for (const { folder, cards } of all.filter(({ folder }) => !folder.month)) {
      for (const card of cards.filter(({ undelivered }) => undelivered)) await this.#mark(folder, card.id, card);
    }
    return all.map(({ folder, cards }) => {
      const live = this.#catalogue(this.#layout.live(folder.wizard));
      return { folder, cards: folder.month ? cards.filter(({ id }) => !live.has(id)) : cards };
    });
  }

  #catalogue(folder: DraftFolder): Catalogue {
    const catalogue = this.#catalogues.get(folder.path) ?? new Catalogue(folder);
    this.#catalogues.set(folder.path, catalogue);
    return catalogue;
  }

  async #folders({ wizard, archives, archivedBefore }: Filter): Promise<DraftFolder[]> {
    const folders: DraftFolder[] = [];
    for (const name of wizard === undefined ? await this.wizards() : [wizard].filter((given) => SLUG.test(given))) {
      if (archives !== 'only') folders.push(this.#layout.live(name));
      if (archives) folders.push(...(await this.#layout.archives(name)));
    }
    return folders.filter(({ month }) => !month || !archivedBefore || new Date(month) < archivedBefore);
  }
}

/** The outline rules most documents out cheaply, but only parsing tells for sure whether one is damaged. */
function passes(filter: Filter, stored: Stored, outline: Outline): boolean {
  const archived = stored.archived?.getTime();
  if (filter.status !== 'damaged' && !matches(filter, outline, archived)) return false;
  const damageMatters = filter.status || filter.step || filter.due || tagsOf(filter).length > 0;
  return !damageMatters || matches(filter, summarise(stored, stored.document, stored.modified), archived);
}
