// Drafts as a workbook: for each wizard a sheet with a row for each draft, and for each repeat one with a row for each entry.

import { answersOf, type Draft, lookupsOf } from '../../draft/draft.ts';
import type { Field } from '../../fields/field.ts';
import { type Answers, isList, type Value } from '../../fields/value.ts';
import type { Step, Wizard } from '../../wizard/wizard.ts';
import type { DraftInfo } from '../info.ts';
import { handlingInWords, statusInWords } from '../status-words.ts';
import { zoneOf } from '../times.ts';
import { bareCells, fieldCells, momentCell, type NamedCell } from './cells.ts';
import { isGroup } from './columns.ts';
import { GrowingTable, type Heading } from './growing-table.ts';
import { headingsOf } from './headings.ts';
import { type Cell, toXlsx } from './xlsx.ts';

interface Layout {
  readonly wizards: ReadonlyMap<string, Wizard>;
  /** The name of a wizard that has its sheets even if it has no drafts. */
  readonly wizard: string | undefined;
  readonly sensitive: boolean;
}

export async function* toWorkbook(
  drafts: AsyncIterable<{ draft: Draft; info: DraftInfo }>,
  { wizards, wizard, sensitive }: Layout,
): AsyncGenerator<Buffer> {
  const byWizard = new Map<string, WizardSheets>();
  const sheetsOf = (name: string): WizardSheets => {
    const sheets = byWizard.get(name) ?? new WizardSheets(name, wizards.get(name), sensitive);
    byWizard.set(name, sheets);
    return sheets;
  };
  const tables = (): GrowingTable[] => [...byWizard.keys()].sort().flatMap((name) => sheetsOf(name).tables());
  try {
    for await (const { draft, info } of drafts) await sheetsOf(info.wizard).add(draft, info);
    // A workbook must have a sheet.
    if (byWizard.size === 0) sheetsOf(wizard ?? 'Submissions');
    yield* toXlsx(tables().map((table) => table.toTable()));
  } finally {
    await Promise.all(tables().map((table) => table.close()));
  }
}

/** A column that says something about a draft, and holds none of its answers. */
interface Fact extends Heading {
  cell(info: DraftInfo, zone: string): Cell | undefined;
}

const moment = (text: string, key: 'completed' | 'created' | 'updated' | 'archived'): Fact => ({
  text: `${text} ({zone})`,
  cell: (info, zone) => momentCell(info[key], zone),
});
const REFERENCE: Fact = { text: 'Reference', cell: ({ reference }) => reference };
const GUID: Fact = { text: 'GUID', cell: ({ id }) => id };
const BEFORE_ANSWERS: Fact[] = [
  REFERENCE,
  { text: 'Status', cell: statusInWords },
  { text: 'Handling', cell: handlingInWords },
  moment('Submitted', 'completed'),
];
const AFTER_ANSWERS: Fact[] = [
  { text: 'Stopped at', isOptional: true, cell: ({ step }) => step },
  { text: 'Account', isOptional: true, cell: ({ user }) => user },
  moment('Started', 'created'),
  moment('Last saved', 'updated'),
  { ...moment('Archived', 'archived'), isOptional: true },
  { text: 'Copy of', isOptional: true, cell: ({ playback }) => playback },
  GUID,
];

/** No answer's name has a control character. */
const columnOf = ({ text }: Heading): string => `\0${text}`;
const ENTRY: Heading = { text: 'Entry' };

interface Sheet {
  readonly table: GrowingTable;
  /** Also by their former names, under which earlier submissions have their answers. */
  readonly fields: ReadonlyMap<string, Field>;
}

/** The sheets of one wizard. Without its definition, names stand in for labels. */
class WizardSheets {
  readonly #name: string;
  readonly #wizard: Wizard | undefined;
  readonly #sensitive: boolean;
  readonly #zone: string;
  readonly #main: Sheet;
  /** By the name of the list. */
  readonly #lists = new Map<string, Sheet>();

  constructor(name: string, wizard: Wizard | undefined, sensitive: boolean) {
    this.#name = name;
    this.#wizard = wizard;
    this.#sensitive = sensitive;
    this.#zone = zoneOf(wizard);
    this.#main = this.#newSheet(name, BEFORE_ANSWERS, wizard?.steps ?? [], AFTER_ANSWERS);
    for (const step of wizard?.steps ?? []) if (step.repeat) this.#listSheet(step.repeat.name, step.repeat.pages);
  }

  tables(): GrowingTable[] {
    return [this.#main, ...this.#lists.values()].map(({ table }) => table);
  }

  async add(draft: Draft, info: DraftInfo): Promise<void> {
    const answers = answersOf(draft);
    const known = { ...lookupsOf(draft), ...answers };
    const facts = (...list: Fact[]): NamedCell[] => list.map((fact) => [columnOf(fact), fact.cell(info, this.#zone)]);
    const cells: NamedCell[] = [];
    for (const [name, value] of Object.entries<Value>(answers)) {
      if (!this.#isRepeat(name, value)) {
        cells.push(...this.#cells(this.#main, name, value, known));
        continue;
      }
      cells.push([name, { number: value.length }]);
      const sheet = this.#listSheet(name);
      for (const [index, entry] of value.entries()) {
        const inEntry = { ...known, ...entry };
        const inner = Object.entries(entry).flatMap(([key, answer]) => this.#cells(sheet, key, answer, inEntry));
        await sheet.table.add([
          ...facts(REFERENCE),
          [columnOf(ENTRY), { number: index + 1 }],
          ...inner,
          ...facts(GUID),
        ]);
      }
    }
    await this.#main.table.add([...facts(...BEFORE_ANSWERS), ...cells, ...facts(...AFTER_ANSWERS)]);
  }

  #isRepeat(name: string, value: Value): value is readonly Answers[] {
    if (!isList(value) || !value.every(isGroup) || this.#main.fields.has(name)) return false;
    return value.length > 0 || this.#lists.has(name);
  }

  #cells({ fields }: Sheet, name: string, value: Value, answers: Answers): NamedCell[] {
    const [wizard, field] = [this.#wizard, fields.get(name)];
    if (!wizard || !field) return bareCells(name, value);
    const column = Object.hasOwn(answers, field.name) ? name : field.name;
    return fieldCells(column, value, field, { wizard, locale: wizard.locales[0], answers });
  }

  #listSheet(name: string, pages: readonly Step[] = []): Sheet {
    const sheet = this.#lists.get(name) ?? this.#newSheet(`${this.#name} - ${name}`, [REFERENCE, ENTRY], pages, [GUID]);
    this.#lists.set(name, sheet);
    return sheet;
  }

  #newSheet(name: string, before: readonly Heading[], steps: readonly Step[], after: readonly Heading[]): Sheet {
    const ofFact = (fact: Heading): [string, Heading] => [
      columnOf(fact),
      { ...fact, text: fact.text.replace('{zone}', this.#zone) },
    ];
    const labels = this.#wizard ? headingsOf(steps, this.#wizard.locales[0], this.#sensitive) : [];
    const ofAnswers = labels.map(([column, text]): [string, Heading] => [column, { text }]);
    const fields = steps.flatMap((step) => (step.repeat ? [] : step.fields));
    const byFormerName = fields.flatMap((field) => [field.was ?? []].flat().map((was) => [was, field] as const));
    return {
      table: new GrowingTable(name, [...before.map(ofFact), ...ofAnswers, ...after.map(ofFact)]),
      fields: new Map([...byFormerName, ...fields.map((field) => [field.name, field] as const)]),
    };
  }
}
