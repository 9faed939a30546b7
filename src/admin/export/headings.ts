// The columns that a definition gives a workbook, under their labels.

import { withoutAnswers } from '../../common/blanks.ts';
import type { Locale } from '../../common/locale.ts';
import { addressParts } from '../../fields/address.ts';
import type { Step, StepField } from '../../wizard/wizard.ts';

interface Labelled {
  readonly column: string;
  readonly label: string;
  readonly step: Step;
}

/** By column. A repeat has one, for the number of its entries. Where two labels are the same, more is said. */
export function headingsOf(steps: readonly Step[], locale: Locale, sensitive: boolean): [string, string][] {
  const columns = steps.flatMap((step): Labelled[] => {
    if (step.repeat)
      return [{ column: step.repeat.name, label: `${withoutAnswers(step.title, locale)} (entries)`, step }];
    return step.fields
      .filter((field) => sensitive || !field.sensitive)
      .flatMap((field) => columnsOf(field, step, locale));
  });
  const withTitles = tellApart(columns, ({ label, step }) => {
    const title = withoutAnswers(step.title, locale);
    return title === label ? label : `${title}: ${label}`;
  });
  return tellApart(withTitles, ({ label, column }) => `${label} (${column})`).map(({ column, label }) => [
    column,
    label,
  ]);
}

function columnsOf(field: StepField, step: Step, locale: Locale): Labelled[] {
  const label = withoutAnswers(field.short ?? field.label, locale);
  if (field.type.kind === 'address')
    return addressParts(field).map((part) => ({
      column: `${field.name}.${part}`,
      label: `${label}: ${locale.say(`address.${part}`)}`,
      step,
    }));
  const units = [field.prefix, field.unit].flatMap((unit) => (unit ? locale.text(unit) : []));
  return [{ column: field.name, label: units.length > 0 ? `${label} (${units.join(' ')})` : label, step }];
}

function tellApart(columns: readonly Labelled[], fuller: (column: Labelled) => string): Labelled[] {
  const counts = new Map<string, number>();
  for (const { label } of columns) counts.set(label, (counts.get(label) ?? 0) + 1);
  return columns.map((column) => (counts.get(column.label) === 1 ? column : { ...column, label: fuller(column) }));
}
