// Which languages a definition offers, and what is missing or unused in them.
import {
  baseOf,
  type Catalogue,
  catalogues,
  createLocale,
  type Locale,
  messageKeys,
  overlay,
  type Text,
} from '../common/locale.ts';
import { isRecord, type Mistake, type Path } from '../common/mistakes.ts';
import type { WizardDefinition } from './definition.ts';
import { LANGUAGE_TAG } from './shapes.ts';
import { textsIn } from './texts.ts';

export interface Languages {
  /** The languages on offer; the first is the fallback. */
  readonly locales: readonly [Locale, ...Locale[]];
  /** Built-in languages that are not on offer, but that `?lang=` can ask for. */
  readonly unlistedLocales: readonly Locale[];
}

export function languagesOf(definition: WizardDefinition): Languages {
  const offered = offeredBy(definition);
  const unlisted = definition.languages
    ? []
    : Object.keys(catalogues).filter((language) => !offered.includes(language));
  const toLocale = (language: string): Locale => createLocale(language, ownMessages(definition, language));
  return { locales: offered.map(toLocale) as [Locale, ...Locale[]], unlistedLocales: unlisted.map(toLocale) };
}

export function localeCalled(wizard: Languages, language: string | null | undefined | false): Locale | undefined {
  const isCalled = (locale: Locale): boolean => locale.language === language;
  return wizard.locales.find(isCalled) ?? wizard.unlistedLocales.find(isCalled);
}

export function checkLanguages(definition: WizardDefinition): Mistake[] {
  const offered = offeredBy(definition);
  const mentions = firstMentions(definition);
  const warnings: Mistake[] = [];
  for (const [index, language] of offered.entries()) {
    const translated = { ...catalogues[baseOf(language)], ...ownMessages(definition, language) };
    const missing = messageKeys.filter((key) => !(key in translated));
    if (missing.length === 0) continue;
    warnings.push({
      path: definition.languages ? ['languages', index] : (mentions.get(language) ?? []),
      message: `the language "${language}" lacks ${missing.length} of the ${messageKeys.length} built-in messages, such as "${missing[0]}". They are shown in English until they are under "messages.${language}".`,
      warning: true,
    });
  }
  for (const [language, path] of mentions) {
    if (offered.some((tag) => tag === language || baseOf(tag) === language)) continue;
    const advice = LANGUAGE_TAG.test(language)
      ? 'Add it to "languages", or delete its text.'
      : 'Use a language tag such as de or pt-BR.';
    const message = `there is text in "${language}", which is not among the languages on offer (${offered.join(', ')}). ${advice}`;
    warnings.push({ path, message, warning: true });
  }
  return warnings;
}

function offeredBy(definition: WizardDefinition): readonly string[] {
  if (definition.languages) return definition.languages;
  const mentioned = [...firstMentions(definition).keys()].filter((language) => LANGUAGE_TAG.test(language));
  const others = mentioned.filter((language) => language !== 'en');
  return mentioned.includes('en') || others.length === 0 ? ['en', ...others] : others;
}

/** Each language that the definition has text or messages in, and where it is first named. */
function firstMentions(definition: WizardDefinition): Map<string, Path> {
  const mentions = new Map<string, Path>();
  const note = (byLanguage: Text | object | undefined, path: Path): void => {
    for (const language of isRecord(byLanguage) ? Object.keys(byLanguage) : []) {
      if (!mentions.has(language)) mentions.set(language, [...path, language]);
    }
  };
  for (const { text, path } of textsIn(definition)) note(text, path);
  note(definition.messages, ['messages']);
  return mentions;
}

function ownMessages({ messages = {} }: WizardDefinition, language: string): Catalogue {
  return overlay(messages[baseOf(language)], messages[language]);
}
