import type { Step, Wizard } from './wizard.ts';

/** Where a page is: its step, and for a page of a repeat, the entry. A repeat's own step is the list of its entries. */
export interface Place {
  readonly step: Step;
  readonly entry?: string;
}

/** A place as a draft names it: `step`, or `step/entry`. */
export function keyOf({ step, entry }: Place): string {
  return entry === undefined ? step.id : `${step.id}/${entry}`;
}

export function splitKey(key: string): { stepId: string; entry?: string } {
  const [stepId = '', entry] = key.split('/');
  return { stepId, entry };
}

/** The steps whose pages hold a step's fields: those of each entry if it repeats, and otherwise itself. */
export function pagesOf(step: Step): readonly Step[] {
  return step.repeat?.pages ?? [step];
}

/** The place at an address. A page of a repeat without an entry stands for the list. */
export function placeAt({ steps }: Wizard, id: string, entry?: string): Place | undefined {
  for (const step of steps) {
    const page = step.repeat?.pages.find((candidate) => candidate.id === id);
    if (page && entry !== undefined) return { step: page, entry };
    if (page || step.id === id) return { step };
  }
  return undefined;
}

/** The names under which a step's answers stand: its fields', or that of its list. */
export function namesOf({ repeat, fields }: Step): string[] {
  return repeat ? [repeat.name] : fields.map(({ name }) => name);
}
