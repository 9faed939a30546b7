import type { TestContext } from 'node:test';
import { collect } from '../../common/async.ts';
import { type Draft, type DraftKey, newDraft } from '../../draft/draft.ts';
import { fromXml } from '../../draft/read-xml.ts';
import { toXml } from '../../draft/write-xml.ts';
import type { Filter, Store } from '../../store/store.ts';

/** Tests by their titles. `other` is a second store on the same storage. */
export type Cases = Record<string, (given: { store: Store; other: Store; test: TestContext }) => Promise<void>>;

/** GUIDs that sort as their numbers do. */
export const guidOf = (number: number): string => `abcdef00-0000-4000-8000-${String(number).padStart(12, '0')}`;
export const keyOf = (number: number, wizard = 'signup'): DraftKey => ({ wizard, id: guidOf(number) });
/** Noon on a day of January 2020. */
export const day = (number: number): Date => new Date(Date.UTC(2020, 0, number, 12));

export const key = keyOf(1);
export const yes = (): boolean => true;
export const never = (): never => {
  throw new Error('This callback must not be called.');
};

export function documentOf(draft: DraftKey, changes: Partial<Draft> = {}): Buffer {
  return toXml({ ...newDraft(draft, day(1)), revision: 1, sequence: ['name', 'contact'], ...changes });
}

export async function save(store: Store, draft: DraftKey, changes: Partial<Draft> | Buffer = {}): Promise<Buffer> {
  const document = Buffer.isBuffer(changes) ? changes : documentOf(draft, changes);
  await store.update(draft, () => document);
  return document;
}

export const revisionOf = (document: Buffer | undefined): number => (document ? fromXml(key, document).revision : 0);
export const increment = (document: Buffer | undefined): Buffer =>
  documentOf(key, { revision: revisionOf(document) + 1 });

export const withUploads = (...ids: string[]): Partial<Draft> => ({
  values: new Map([['files', ids.map((id) => ({ id, filename: 'scan.pdf', type: 'application/pdf', size: 1000 }))]]),
});

export async function* streamOf(...pieces: (string | Buffer)[]): AsyncGenerator<Buffer> {
  for (const piece of pieces) yield Buffer.from(piece);
}

export async function uploaded(store: Store, draft: DraftKey, upload: string): Promise<Buffer | undefined> {
  const content = await store.readUpload(draft, upload);
  return content && Buffer.concat(await collect<Buffer>(content));
}

export const numberOf = ({ id }: Pick<DraftKey, 'id'>): number => Number(id.slice(-12));

/** The numbers of the drafts that a filter finds, in order. */
export async function found(store: Store, filter: Filter): Promise<number[]> {
  return (await collect(store.find(filter))).map(numberOf).sort((a, b) => a - b);
}
