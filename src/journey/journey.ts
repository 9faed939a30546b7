import type { Draft } from '../draft/draft.ts';
import { applyRenames } from '../draft/rename.ts';
import { type Route, walk } from '../wizard/route.ts';
import type { Wizard } from '../wizard/wizard.ts';

/** A draft as today's definition sees it: with renames applied, and with its route. It never changes. */
export class Journey {
  readonly wizard: Wizard;
  readonly draft: Draft;
  #route: Route | undefined;

  /** Give `route` if it is known already. */
  constructor(wizard: Wizard, draft: Draft, route?: Route) {
    this.wizard = wizard;
    this.draft = applyRenames(draft, wizard);
    this.#route = route;
  }

  /** Walked when it is first needed, which for a submitted form is never. */
  get route(): Route {
    this.#route ??= walk(this.wizard, this.draft);
    return this.#route;
  }
}
