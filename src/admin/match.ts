import { toGuid } from '../common/guid.ts';
import { detached } from '../common/text.ts';
import type { AnswerText, Contents } from './contents.ts';
import type { DraftFilter } from './filter.ts';
import { addressesIn, exactForm, fold, isAddress, longNumbersIn } from './fold.ts';
import type { Match } from './info.ts';
import { MASK } from './mask.ts';

// The rules of `search` and `person`.

/** What in a draft matches. It is empty if the draft does not. */
export type Matcher = (contents: Contents) => Match[];

/** Each word must occur somewhere, and the first place of each is given. */
export function searchMatcher({ search = '', sensitive }: DraftFilter): Matcher {
  const terms = search.split(/\s+/).flatMap(termsFor);
  return (contents) => {
    const answers = contents.answers.filter((answer) => sensitive || !answer.sensitive);
    const places = [...answers, ...labelsIn(contents)];
    const matches = new Map<string, Match>();
    for (const term of terms) {
      const place = places.find(({ text }) => term.isIn(text));
      const match = place ? shown(place, term) : idMatch(contents, term);
      if (!match) return [];
      matches.set(`${match.name} ${match.text}`, match);
    }
    return [...matches.values()];
  };
}

/** All that a search without `sensitive` could find in a draft. Each text is a line. */
export interface Searchable extends Pick<Contents, 'id' | 'playback'> {
  readonly folded: string;
  readonly numbers: string;
  /** With a line break at either end too. */
  readonly addresses: string;
}

export function searchableOf(contents: Contents): Searchable {
  const texts = [...contents.answers, ...labelsIn(contents)].flatMap(({ text, sensitive }) => (sensitive ? [] : text));
  const folded = detached(texts.map(fold).join('\n'));
  return {
    id: contents.id,
    playback: contents.playback && detached(contents.playback),
    folded,
    numbers: longNumbersIn(folded).join('\n'),
    addresses: ['', ...texts.flatMap(addressesIn), ''].join('\n'),
  };
}

/** Passes what `searchMatcher` would find something in. */
export function searchTest(search: string): (searchable: Searchable) => boolean {
  const terms = search.split(/\s+/).flatMap(termsFor);
  return (searchable) =>
    terms.length > 0 && terms.every((term) => term.isAmong(searchable) || idMatch(searchable, term) !== undefined);
}

/** Sensitive answers count, since an erasure must miss nothing and the whole value has to be known. */
export function personMatcher(person: string): Matcher {
  const wanted = exactForm(person);
  // Two accounts' ids may differ in nothing but case.
  const isAccount = (user: string): boolean =>
    user === person.trim() || (isAddress(wanted) && exactForm(user) === wanted);
  return ({ user, answers }) => {
    const same = wanted ? answers.filter(({ text }) => exactForm(text) === wanted) : [];
    const matches = [...new Map(same.map((answer) => [answer.name, shown(answer)])).values()];
    return user !== undefined && isAccount(user) ? [{ name: 'account', text: user }, ...matches] : matches;
  };
}

interface Term {
  readonly word: string;
  isIn(text: string): boolean;
  isAmong(searchable: Searchable): boolean;
}

/** None for a word that folds to nothing, such as a lone accent, which would be in every text. */
function termsFor(typed: string): Term[] {
  const addresses = addressesIn(typed);
  if (addresses.length > 0) return addresses.map(addressTerm);

  const word = toGuid(typed) ?? fold(typed);
  const digits = word.replace(/\D/g, '');
  const mayBePhoneNumber = digits.length >= 3 && /^\+?[\d()./-]+$/.test(word);
  const isIn = (text: string): boolean => {
    const folded = fold(text);
    return (
      folded.includes(word) || (mayBePhoneNumber && longNumbersIn(folded).some((number) => number.includes(digits)))
    );
  };
  const isAmong = ({ folded, numbers }: Searchable): boolean =>
    folded.includes(word) || (mayBePhoneNumber && numbers.includes(digits));
  return word ? [{ word, isIn, isAmong }] : [];
}

function addressTerm(word: string): Term {
  const line = `\n${word}\n`;
  return {
    word,
    isIn: (text) => addressesIn(text).includes(word),
    isAmong: ({ addresses }) => addresses.includes(line),
  };
}

function labelsIn({ reference, user }: Contents): AnswerText[] {
  const labels = [
    ['reference', reference],
    ['reference', reference?.replace('-', '')],
    ['account', user],
  ] as const;
  return labels.flatMap(([name, text]) => (text ? { name, text, sensitive: false } : []));
}

/** A GUID holds most short runs of digits somewhere, so it counts only from its start. */
function idMatch({ id, playback }: Pick<Contents, 'id' | 'playback'>, { word }: Term): Match | undefined {
  if (word.length < 6) return undefined;
  if (id.startsWith(word)) return { name: 'GUID', text: id };
  return playback?.startsWith(word) ? { name: 'copy of', text: playback } : undefined;
}

function shown({ name, text, sensitive }: AnswerText, term?: Term): Match {
  return { name, text: sensitive ? MASK : excerpt(text, term) };
}

const SHOWN_WHOLE = 80;
const WORDS_AROUND = 4;

function excerpt(text: string, term: Term | undefined): string {
  if (text.length <= SHOWN_WHOLE) return text.replace(/\s+/g, ' ');
  const words: string[] = text.match(/\S{1,80}/gu) ?? [];
  const found = words.findIndex((word) => term?.isIn(word));
  const start = Math.max(0, found - WORDS_AROUND);
  const end = start + 2 * WORDS_AROUND + 1;
  return `${start > 0 ? '… ' : ''}${words.slice(start, end).join(' ')}${end < words.length ? ' …' : ''}`;
}
