import type { Surroundings } from '../logic/resolve.ts';
import type { Router } from '../logic/router.ts';
import type { Names } from '../names.ts';
import type { Lists } from '../read/lists.ts';
import type { Page } from '../read/pages.ts';

/** Part of a definition, as it will be written. Keys that are `undefined` are left out. */
export type Written = Record<string, unknown>;
export type Fields = Record<string, Written>;

export interface WrittenStep extends Written {
  readonly id: string;
  readonly fields?: Fields | undefined;
  readonly steps?: WrittenStep[];
}

/** What has been read of one form, and what its writers share. */
export interface Conversion extends Surroundings {
  readonly pages: readonly Page[];
  readonly lists: Lists;
  readonly router: Router;
  /** The ids of steps. Those of fields are `names`. */
  readonly ids: Names;
  /** The names of the computed answers so far, by their definitions. */
  readonly computed: Map<string, string>;
}
