import { isolate } from '../common/characters.ts';
import { fillBlanks, type Locale, type Text } from '../common/locale.ts';
import { isRecord } from '../common/mistakes.ts';
import { type Field, isBlank } from '../fields/field.ts';
import { type Answers, isList, plainText, type Upload, uploadsIn, type Value } from '../fields/value.ts';
import type { Route } from './route.ts';
import type { Step, Wizard } from './wizard.ts';

/** Puts a wizard's texts and one person's answers into words. */
export interface Voice {
  readonly wizard: Wizard;
  readonly locale: Locale;
  readonly answers: Answers;
  /** Whether an answer among other words gets the invisible marks that keep its direction. A terminal has no use for them. */
  readonly isolates?: boolean;
}

/** One answer under its label. `text` is empty if it was left blank. */
export interface Row {
  readonly name: string;
  readonly label: string;
  readonly text: string;
  readonly uploads: readonly Upload[];
}

/** The answers of one step, or of one entry of a repeating step. */
export interface Section {
  readonly step?: Step;
  readonly title: string;
  readonly rows: readonly Row[];
}

/** An answer that is to stand among other words. */
export function inline(answer: string, { locale, isolates }: Voice): string {
  return isolates ? isolate(answer, locale.dir) : answer;
}

/** The author's text, with the answers that it quotes. */
export function quote(text: Text, voice: Voice): string {
  const { wizard, locale, answers } = voice;
  return fillBlanks(locale.text(text), (name) => {
    const field = wizard.steps.flatMap((step) => step.fields).find((candidate) => candidate.name === name);
    const value: Value | undefined = answers[name];
    const shown = field && value !== undefined ? field.type.show(value, field, locale, answers) : plainText(value);
    return inline(shown, voice);
  });
}

export function rowsOf(fields: readonly Field[], values: Answers, outer: Voice): Row[] {
  const voice = { ...outer, answers: Object.assign({}, outer.answers, values) };
  return fields.map((field) => {
    const value: Value | undefined = values[field.name];
    const text = value === undefined || isBlank(value) ? '' : showSafely(value, field, voice);
    return { name: field.name, label: quote(field.label, voice), text, uploads: uploadsIn(value) };
  });
}

/** A form submitted under an earlier definition may lack answers that today's computed options rely on. */
function showSafely(value: Value, field: Field, { locale, answers }: Voice): string {
  try {
    return field.type.show(value, field, locale, answers);
  } catch {
    return plainText(value);
  }
}

export function entryTitle(step: Step, index: number, { locale }: Voice): string {
  const title = locale.say('repeat.entry', { label: locale.text(step.repeat?.label ?? ''), number: index + 1 });
  return title.charAt(0).toLocaleUpperCase(locale.tag) + title.slice(1);
}

function unlabelledRows(values: Answers, names: readonly string[]): Row[] {
  return names.map((name) => ({ name, label: name, text: plainText(values[name]), uploads: uploadsIn(values[name]) }));
}

/** A route for checking: every question that applies, answered or not. */
export function reviewOf(route: Route, voice: Voice): Section[] {
  return route.stops.flatMap(({ step, fields, entries, answers }): Section[] => {
    const title = quote(step.title, voice);
    if (step.repeat) {
      const rows = entries.map((entry, index) => {
        const inner = rowsOf(entry.fields, entry.answers, voice).filter((row) => row.text);
        const text = inner.map((row) => `${row.label}: ${inline(row.text, voice)}`).join('\n');
        return { name: entry.id, label: entryTitle(step, index, voice), text, uploads: [] };
      });
      return [{ step, title, rows }];
    }
    // What a handler sets without declaring it has no label, and may not be meant for the person.
    return step.fields.length > 0 || step.handler ? [{ step, title, rows: rowsOf(fields, answers, voice) }] : [];
  });
}

/**
 * Stored answers as they are, whatever today's definition would make of them. It lends its labels where it has any;
 * the other answers come last, under their names, in a section without a step.
 */
export function recordOf(voice: Voice): Section[] {
  const { wizard, answers } = voice;
  const placed = new Set<string>();
  const sections = wizard.steps.flatMap((step): Section[] => {
    if (!step.repeat) {
      const fields = step.fields.filter(({ name }) => name in answers);
      for (const { name } of fields) placed.add(name);
      return fields.length > 0 ? [{ step, title: quote(step.title, voice), rows: rowsOf(fields, answers, voice) }] : [];
    }
    const entries: unknown = answers[step.repeat.name];
    if (!isList(entries) || !entries.every(isRecord)) return [];
    placed.add(step.repeat.name);
    return (entries as Answers[]).map((entry, index) => {
      const fields = step.fields.filter(({ name }) => name in entry);
      const others = Object.keys(entry).filter((name) => !fields.some((field) => field.name === name));
      return {
        step,
        title: `${quote(step.title, voice)} – ${entryTitle(step, index, voice)}`,
        rows: [...rowsOf(fields, entry, voice), ...unlabelledRows(entry, others)],
      };
    });
  });
  const others = Object.keys(answers).filter((name) => !placed.has(name));
  return others.length > 0
    ? [...sections, { title: voice.locale.say('receipt.other'), rows: unlabelledRows(answers, others) }]
    : sections;
}
