import { SequencerError } from '../common/errors.ts';
import { forLog, type Logger } from '../common/logger.ts';
import { suggest } from '../common/suggest.ts';
import type { DraftKey } from '../draft/draft.ts';

/** What each event tells. Each is raised once its change is durable, in the process that made it. */
export interface SequencerEvents {
  /** A draft was saved for the first time. */
  started: DraftKey;
  saved: DraftKey & { readonly revision: number };
  completed: DraftKey & { readonly reference: string };
  /** The person started again, which deleted their draft. */
  abandoned: DraftKey;
  archived: DraftKey;
  deleted: DraftKey & { readonly by: 'sweep' | 'purge' };
}

type Listeners = { [Name in keyof SequencerEvents]: Set<(event: SequencerEvents[Name]) => unknown> };

export class Events {
  readonly #logger: Logger;
  readonly #listeners: Listeners = {
    started: new Set(),
    saved: new Set(),
    completed: new Set(),
    abandoned: new Set(),
    archived: new Set(),
    deleted: new Set(),
  };

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  on<Name extends keyof SequencerEvents>(name: Name, listener: (event: SequencerEvents[Name]) => unknown): () => void {
    const names = Object.keys(this.#listeners);
    if (!names.includes(name)) throw new SequencerError(`There is no event "${name}".${suggest(name, names)}`);
    this.#listeners[name].add(listener);
    return () => void this.#listeners[name].delete(listener);
  }

  emit<Name extends keyof SequencerEvents>(name: Name, event: SequencerEvents[Name]): void {
    for (const listener of this.#listeners[name]) {
      (async () => listener(event))().catch((error) =>
        this.#logger.error(`A listener for "${name}" failed: ${forLog(error)}`),
      );
    }
  }
}
