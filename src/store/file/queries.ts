import { LRUCache } from 'lru-cache';
import { pacer } from '../../common/async.ts';
import { hasCode } from '../../common/errors.ts';
import { type Outline, summarise } from '../../draft/summary.ts';
import { SLUG } from '../../wizard/shapes.ts';
import { addToTally, emptyTally, matches, newestFirst } from '../query.ts';
import type { Filter, Stored, Tally } from '../store.ts';
import { type Card, Catalogue } from './catalogue.ts';
import { namesIn, streamNames } from './disk.ts';
import { idOf, type Layout, type Shelf } from './layout.ts';
import { type Markers, tagsOf } from './markers.ts';
import { type Filed, findFile, outlineOf, readStored, streamFiles } from './shelves.ts';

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

  noteChange(shelf: Shelf, id: string): void {
    this.#catalogues.peek(shelf.folder)?.noteChange(id);
  }

  async wizards(): Promise<string[]> {
    const found: string[] = [];
    for (const name of await namesIn(this.#layout.root)) {
      if (SLUG.test(name) && (await this.#holdsDrafts(this.#layout.live(name)))) found.push(name);
    }
    return found.sort();
  }

  async #holdsDrafts(shelf: Shelf): Promise<boolean> {
    try {
      for await (const name of streamNames(shelf.folder)) if (name === 'archive' || idOf(shelf, name)) return true;
    } catch (error) {
      // A stray folder may belong to someone else.
      if (!hasCode(error, 'EACCES')) throw error;
    }
    return false;
  }

  async *find(filter: Filter): AsyncGenerator<Stored> {
    for (const shelf of await this.#shelves(filter)) {
      for await (const file of this.#candidates(shelf, filter)) {
        const stored = readStored(shelf, file);
        if (!stored || (shelf.month && findFile(this.#layout.live(shelf.wizard), file.id))) continue;
        const outline = outlineOf(stored);
        if (!shelf.month && (outline.user || outline.undelivered)) await this.#mark(shelf, file.id, outline);
        if (passes(filter, stored, outline)) yield stored;
      }
    }
  }

  #mark({ wizard }: Shelf, id: string, outline: Outline): Promise<void> {
    return this.#markers.catchUp({ wizard, id }, tagsOf(outline));
  }

  async *#candidates(shelf: Shelf, filter: Filter): AsyncGenerator<Filed> {
    const [tag] = tagsOf(filter);
    const marked = tag && !shelf.month ? await this.#markers.ids(shelf.wizard, tag) : undefined;
    if (!marked) return yield* streamFiles(shelf);
    const pace = pacer();
    for (const id of marked) {
      const file = findFile(shelf, id);
      if (file) yield file;
      await pace();
    }
  }

  async page(filter: Filter, offset: number, limit: number): Promise<{ total: number; items: Stored[] }> {
    let total = 0;
    const leading: (Card & { shelf: Shelf })[] = [];
    for (const { shelf, cards } of await this.#cards(filter, filter.status === 'damaged')) {
      const matching = cards.filter((card) => matches(filter, card, card.archived));
      total += matching.length;
      for (const card of matching.slice(0, offset + limit)) leading.push({ ...card, shelf });
    }
    const items = leading
      .sort(newestFirst)
      .slice(offset, offset + limit)
      .flatMap(({ shelf, id }) => {
        const file = findFile(shelf, id);
        return (file && readStored(shelf, file)) ?? [];
      });
    return { total, items };
  }

  async tally(wizard: string): Promise<Tally> {
    const tally = emptyTally();
    const pace = pacer();
    for (const { shelf, cards } of await this.#cards({ wizard, archives: 'include' }, true)) {
      for (const { summary } of cards) {
        if (summary) addToTally(tally, summary, Boolean(shelf.month));
        await pace();
      }
    }
    return tally;
  }

  async #cards(filter: Filter, summaries: boolean): Promise<{ shelf: Shelf; cards: readonly Card[] }[]> {
    // The live shelf is needed even for archives alone, to leave out those that are live too.
    const shelves = await this.#shelves({ ...filter, archives: filter.archives && 'include' });
    const all = await Promise.all(
      shelves.map(async (shelf) => ({ shelf, cards: await this.#catalogue(shelf).cards({ summaries }) })),
    );
    // What an admin sees as undelivered must be delivered, even if it was copied in by hand.
    for (const { shelf, cards } of all.filter(({ shelf }) => !shelf.month)) {
      for (const card of cards.filter(({ undelivered }) => undelivered)) await this.#mark(shelf, card.id, card);
    }
    return all.map(({ shelf, cards }) => {
      const live = this.#catalogue(this.#layout.live(shelf.wizard));
      return { shelf, cards: shelf.month ? cards.filter(({ id }) => !live.has(id)) : cards };
    });
  }

  #catalogue(shelf: Shelf): Catalogue {
    const catalogue = this.#catalogues.get(shelf.folder) ?? new Catalogue(shelf);
    this.#catalogues.set(shelf.folder, catalogue);
    return catalogue;
  }

  async #shelves({ wizard, archives, archivedBefore }: Filter): Promise<Shelf[]> {
    const shelves: Shelf[] = [];
    for (const name of wizard === undefined ? await this.wizards() : [wizard].filter((given) => SLUG.test(given))) {
      if (archives !== 'only') shelves.push(this.#layout.live(name));
      if (archives) shelves.push(...(await this.#layout.archives(name)));
    }
    return shelves.filter(({ month }) => !month || !archivedBefore || new Date(month) < archivedBefore);
  }
}

/** The outline rules most documents out cheaply, but only parsing tells for sure whether one is damaged. */
function passes(filter: Filter, stored: Stored, outline: Outline): boolean {
  const archived = stored.archived?.getTime();
  if (filter.status !== 'damaged' && !matches(filter, outline, archived)) return false;
  const damageMatters = filter.status || filter.step || filter.due || tagsOf(filter).length > 0;
  return !damageMatters || matches(filter, summarise(stored, stored.document, stored.modified), archived);
}
