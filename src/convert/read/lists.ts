// Finds the options of a component, wherever its version of the format keeps them.

import { versionsOf } from '../../common/blanks.ts';
import { normalise } from '../../common/text.ts';
import type { OptionValue } from '../../fields/field.ts';
import { Names } from '../names.ts';
import type { Place, Report } from '../report.ts';
import { toText } from '../words/text.ts';
import { PERHAPS_CUT, Unconvertible } from './original.ts';
import type { Part } from './part.ts';

export interface Item {
  readonly part: Part;
  /** Its value in the original, as a condition spells it. */
  readonly given: string;
  readonly value: OptionValue;
  readonly label: unknown;
}

export class Lists {
  readonly #root: Part;
  readonly #lists: readonly Part[];
  readonly #report: Report;

  constructor(root: Part, report: Report) {
    this.#root = root;
    this.#lists = root.parts('lists');
    this.#report = report;
  }

  /** The list with this id or name. */
  find(reference: string | undefined): Part | undefined {
    const by = (key: string): Part | undefined => this.#lists.find((list) => reference && list.text(key) === reference);
    return by('id') ?? by('name');
  }

  /** The items as they stand, for a list that is only read. */
  partsOf(component: Part): Part[] {
    const values = component.part('values');
    values.skip('type', 'valueType');
    const reference = [component, values, component.part('options')].map((owner) => owner.text('list')).find(Boolean);
    if (reference && !this.#root.keys().includes('lists'))
      throw new Unconvertible(`it names the list "${reference}", but has no "lists". ${PERHAPS_CUT}`);
    const items = values.parts('items');
    return items.length > 0 ? items : (this.find(reference)?.parts('items') ?? []);
  }

  /** The items as options, each with a value of its own. */
  optionsOf(component: Part, place: Place): Item[] {
    const values = new Names(' ');
    const seen = new Set<string>();
    return this.partsOf(component).flatMap((part) => {
      const label = part.get('text') ?? part.get('label') ?? part.get('display');
      const original = part.get('value') ?? '';
      const given = String(original);
      const words = versionsOf(toText(label) ?? '').join(' ');
      const isPlaceholder = !given.trim() && (!words.trim() || /Select|Autocomplete/.test(`${component.text('type')}`));
      const identity = JSON.stringify([given, words.trim(), part.text('condition')]);
      if (isPlaceholder || seen.has(identity)) return [];
      seen.add(identity);

      const wanted = normalise(given.trim() || words).trim();
      const value = values.take(wanted);
      if (value !== wanted || !given.trim())
        this.#report.note(place, `the option "${words}" has the value "${value}", since each needs one of its own.`);
      const keepsType = value === given && (typeof original === 'number' || typeof original === 'boolean');
      return { part, given, value: keepsType ? original : value, label };
    });
  }
}
