// Finds the answer that each column of a table of invitations holds.

import { suggest } from '../../common/suggest.ts';
import { addressParts } from '../../fields/address.ts';
import type { Field } from '../../fields/field.ts';
import type { Wizard } from '../../wizard/wizard.ts';

/** Where a column's cells go: `['guests', '1', 'address', 'city']`. Without a field, they are the account. */
export interface Column {
  readonly path: readonly string[];
  readonly field?: Field;
}

export interface ColumnFinder {
  /** Several if the heading is the label of several fields. */
  find(heading: string): readonly Column[];
  readonly names: readonly string[];
}

/** People write "Full name", "full_name" or "Full name:" for `fullName`. */
const loosely = (heading: string): string => heading.toLowerCase().replace(/[^\p{L}\p{N}.]/gu, '');

export function columnFinder(wizard: Wizard): ColumnFinder {
  const outer = wizard.steps.flatMap(({ repeat, fields }) => (repeat ? [] : fields.flatMap(columnsOf)));
  const inner = wizard.steps.flatMap(({ repeat, fields }) =>
    fields
      .flatMap(columnsOf)
      .flatMap(({ path, field }) => (repeat ? { path: [repeat.name, '1', ...path], field } : [])),
  );
  const columns: Column[] = [...outer, ...inner, { path: ['user'] }];
  const nameOf = ({ path }: Column): string => path.join('.');
  const labelsOf = ({ path, field }: Column): string[] =>
    field && path.length === 1
      ? wizard.locales.flatMap((locale) => [field.label, field.short ?? field.label].map((text) => locale.text(text)))
      : [];

  function find(heading: string): readonly Column[] {
    const [, list, entry, rest] = /^([^.]+)\.([1-9]\d*)\.(.+)$/.exec(heading) ?? [];
    const name = entry ? `${list}.1.${rest}` : heading;
    const named =
      columns.find((column) => nameOf(column) === name) ??
      columns.find((column) => loosely(nameOf(column)) === loosely(name));
    if (named?.field) return [entry ? { ...named, path: named.path.toSpliced(1, 1, entry) } : named];
    const labelled = columns.filter((column) => labelsOf(column).some((label) => loosely(label) === loosely(heading)));
    // A field that is labelled "User" goes before the account.
    return labelled.length > 0 || !named ? labelled : [named];
  }
  return { find, names: columns.map(nameOf) };
}

function columnsOf(field: Field): Column[] {
  if (field.type.kind !== 'address') return [{ path: [field.name], field }];
  return addressParts(field).map((part) => ({ path: [field.name, part], field }));
}

/** What is wrong with each heading that names no answer, several, or the same as an earlier one. */
export function headingMistakes(headings: readonly string[], { find, names }: ColumnFinder): string[] {
  const seen = new Map<string, string>();
  return headings.flatMap((heading) => {
    const [name, ...others] = find(heading).map(({ path }) => path.join('.'));
    if (name === undefined)
      return `the column "${heading}" is no field of this form.${suggest(heading, names)} To leave it out, add --ignore "${heading}".`;
    if (others.length > 0) return `the column "${heading}" could be ${[name, ...others].join(' or ')}. Use the name.`;
    const twin = seen.get(name);
    seen.set(name, heading);
    return twin === undefined ? [] : `the columns "${twin}" and "${heading}" both hold ${name}.`;
  });
}
