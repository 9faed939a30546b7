import { randomUUID } from 'node:crypto';
import { SequencerError } from '../common/errors.ts';
import { toGuid } from '../common/guid.ts';
import { suggest } from '../common/suggest.ts';
import { fromClassic, isClassic } from '../draft/classic.ts';
import { type Draft, uploadsOf } from '../draft/draft.ts';
import { DamagedDraftError, type Element, parseXml } from '../draft/element.ts';
import { fromElement } from '../draft/read-xml.ts';
import { noteRoute } from '../draft/transitions.ts';
import type { Services } from '../jobs/services.ts';
import { changeDraft, discardUploads } from '../store/repository.ts';
import { walk } from '../wizard/route.ts';
import { SLUG } from '../wizard/shapes.ts';
import { unpackRecording } from './recording.ts';
import { lookUp } from './select.ts';

export interface ImportOptions {
  /** The wizard to file it under. Default: the one that it names. */
  readonly wizard?: string;
  /** Brings in the real draft under its own GUID, in place of a playback copy. It never overwrites one. */
  readonly keepId?: boolean;
  /** A file in the classic layout has its GUID only in its name. */
  readonly filename?: string;
}

export interface Imported {
  readonly wizard: string;
  readonly id: string;
  /** On a playback copy, the id of the original. */
  readonly playback?: string;
  /** The names of uploads that the draft refers to and the recording did not bring. */
  readonly missingUploads: readonly string[];
}

export async function importRecording(
  services: Services,
  source: AsyncIterable<Buffer>,
  options: ImportOptions,
): Promise<Imported> {
  const { store } = services;
  let draft: Draft | undefined;
  const brought: { id: string }[] = [];
  const taken = (id: string): SequencerError =>
    new SequencerError(`Draft ${id} is in this store already, and was left as it is.`);
  try {
    for await (const part of unpackRecording(source)) {
      if ('document' in part) {
        if (draft) throw new SequencerError('It holds more than one draft.');
        draft = toDraft(services, parseXml(part.document), options);
        if (await lookUp(store, draft.id)) throw taken(draft.id);
      } else if (!draft) throw new SequencerError("The draft's XML must come first in a bundle.");
      else if (uploadsOf(draft).some(({ id }) => id === part.upload)) {
        brought.push({ id: part.upload });
        await store.writeUpload(draft, part.upload, part.content);
      }
    }
    if (!draft) throw new SequencerError('It holds no draft.');
    const imported = draft;
    if ((await changeDraft(store, draft, (existing) => existing ?? imported)) !== imported) {
      // Another import got there first, and these uploads are its draft's too.
      brought.length = 0;
      throw taken(draft.id);
    }
  } catch (error) {
    if (draft) await discardUploads(store, draft, brought);
    throw error instanceof DamagedDraftError ? new SequencerError(`Line ${error.line}: ${error.reason}`) : error;
  }
  const missing = uploadsOf(draft).filter((upload) => !brought.some(({ id }) => id === upload.id));
  return {
    wizard: draft.wizard,
    id: draft.id,
    playback: draft.playback,
    missingUploads: missing.map(({ filename }) => filename),
  };
}

function toDraft(services: Services, root: Element, { keepId, filename = '', ...options }: ImportOptions): Draft {
  const now = new Date();
  const original = toGuid(root.attributes.id ?? filename.replace(/^.*[/\\]/, '').slice(0, 36));
  if (root.name === 'drafts') root.refuse('is an export, which holds answers only. Import a downloaded draft.');
  if (root.name !== 'sequenceinfo') root.refuse('is not a draft, whose root is <sequenceinfo>.');
  if (keepId && !original) throw new SequencerError('Neither the file nor its name holds a GUID to keep.');
  const key = {
    wizard: wizardFor(services, options.wizard ?? root.attributes.wizard),
    id: keepId && original ? original : randomUUID(),
  };

  let draft = isClassic(root) ? fromClassic(key, root, now) : fromElement(key, root);
  const wizard = services.wizards.get(key.wizard);
  if (wizard && isClassic(root)) draft = noteRoute(draft, wizard, walk(wizard, draft));
  if (keepId) return draft;
  // A copy belongs to nobody, owes nobody anything, and holds nothing of staff's. A copy of a copy names the first original.
  return {
    ...draft,
    playback: draft.playback ?? original ?? key.id,
    updated: now.toISOString(),
    user: undefined,
    links: [],
    mailed: [],
    deliveries: [],
    postponed: undefined,
    handling: [],
  };
}

function wizardFor({ wizards }: Services, named: string | undefined): string {
  const known = [...wizards.keys()];
  const name = named ?? (known.length === 1 ? known[0] : undefined);
  if (name === undefined)
    throw new SequencerError('The file does not name its wizard. Say which it is for (--wizard).');
  if (!SLUG.test(name) || (known.length > 0 && !wizards.has(name)))
    throw new SequencerError(`There is no wizard ${JSON.stringify(name)} here.${suggest(name, known)}`);
  return name;
}
