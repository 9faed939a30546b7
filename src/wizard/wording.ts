import { isolate } from '../common/characters.ts';
import { fillBlanks, type Locale, type Text } from '../common/locale.ts';
import { type Answers, plainText, type Value } from '../fields/value.ts';
import type { Step, Wizard } from './wizard.ts';

/** What it takes to put a wizard's texts and one person's answers into words. */
export interface Wording {
  readonly wizard: Wizard;
  readonly locale: Locale;
  readonly answers: Answers;
  /** Whether an answer among other words gets the invisible marks that keep its direction. A terminal has no use for them. */
  readonly isolates?: boolean;
}

/** An answer that is to stand among other words. */
export function inline(answer: string, { locale, isolates }: Wording): string {
  return isolates ? isolate(answer, locale.dir) : answer;
}

/** The author's text, with the answers that it quotes. */
export function quote(text: Text, wording: Wording): string {
  const { wizard, locale, answers } = wording;
  return fillBlanks(locale.text(text), (name) => {
    const field = wizard.steps.flatMap((step) => step.fields).find((candidate) => candidate.name === name);
    const value: Value | undefined = answers[name];
    const shown = field && value !== undefined ? field.type.show(value, field, locale, answers) : plainText(value);
    return inline(shown, wording);
  });
}

export function entryTitle(step: Step, index: number, { locale }: Wording): string {
  const title = locale.say('repeat.entry', { label: locale.text(step.repeat?.label ?? ''), number: index + 1 });
  return title.charAt(0).toLocaleUpperCase(locale.tag) + title.slice(1);
}
