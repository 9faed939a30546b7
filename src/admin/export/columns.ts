// How answers, which nest, become the columns of a table.

import { isRecord } from '../../common/mistakes.ts';
import { isList, isUpload, plainText, type Value } from '../../fields/value.ts';

export const isGroup = (value: Value): boolean => isRecord(value) && !isUpload(value);

/** Each part of a value and each entry of a list gets columns of its own, as in `occupants.2.name`. */
export function flatten(column: string, value: Value): [column: string, value: Value][] {
  if (isList(value) && value.length === 0) return [];
  if (isList(value) && value.some(isGroup))
    return value.flatMap((entry, index) => flatten(`${column}.${index + 1}`, entry));
  if (isGroup(value))
    return Object.entries(value ?? {}).flatMap(([name, inner]) => flatten(`${column}.${name}`, inner));
  return [[column, value]];
}

/** An item with a comma is quoted within its cell, so that the one tick "Paris, Texas" is not taken for two. */
export function cellText(value: Value): string {
  if (!isList(value) || value.some(isUpload)) return plainText(value);
  const quoted = (item: string): string => (/,|^"/.test(item) ? `"${item.replaceAll('"', '""')}"` : item);
  return value.map(cellText).map(quoted).join(', ');
}

/** Columns in the order of the form: a new one goes after the column that preceded it in its row. */
export class Columns {
  readonly names: string[] = [];
  readonly #known = new Set<string>();

  add(row: readonly string[]): void {
    row.forEach((column, index) => {
      if (this.#known.has(column)) return;
      this.#known.add(column);
      const before = row[index - 1];
      this.names.splice(before === undefined ? this.names.length : this.#placeAfter(before, column), 0, column);
    });
  }

  /** The columns of one entry stay together, and so do the parts of one value. */
  #placeAfter(before: string, column: string): number {
    const group = /^.*\.\d+\./.exec(before)?.[0] ?? `${before}.`;
    let place = this.names.lastIndexOf(before) + 1;
    while (!column.startsWith(group) && this.names[place]?.startsWith(group)) place += 1;
    return place;
  }
}
