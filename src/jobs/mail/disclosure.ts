// Which answers a message may hold.

import { blanksIn } from '../../common/blanks.ts';
import { isRecord } from '../../common/mistakes.ts';
import { answersOf, type Draft } from '../../draft/draft.ts';
import { sensitiveNames } from '../../draft/transitions.ts';
import { type Answers, isList, type Value } from '../../fields/value.ts';
import type { Email } from '../../wizard/email.ts';
import type { Wizard } from '../../wizard/wizard.ts';

export interface Disclosure {
  /** For the subject and the text. To quote a sensitive answer there is to name it. */
  readonly quotable: Answers;
  /** For the list of answers, and the uploads. */
  readonly listed: Answers;
}

/** The applicant gets only what a page has shown them: nothing hidden, and nothing that no field declares. */
export function disclosureOf(wizard: Wizard, draft: Draft, email: Email, isForApplicant: boolean): Disclosure {
  const shown = new Set(namesShownBy(wizard));
  const sensitive = new Set(sensitiveNames(draft, wizard));
  const allowing = (named: readonly string[]): Answers =>
    only(answersOf(draft), wizard, (name) => {
      if (isForApplicant && !shown.has(name)) return false;
      return !sensitive.has(name) || named.includes(name);
    });
  const quotes = [email.subject ?? '', email.text ?? ''].flatMap(blanksIn);
  const quoted = [...quotes, ...quotes.map(wholeOf)];
  return { quotable: allowing([...email.include, ...quoted]), listed: allowing(email.include) };
}

/** `address` for `address.postcode`. */
const wholeOf = (quote: string): string => quote.replace(/\..*/, '');

function namesShownBy({ steps }: Wizard): string[] {
  return steps.flatMap(({ repeat, fields }) => {
    const names = fields.filter(({ hidden }) => !hidden).map(({ name }) => name);
    return repeat ? [repeat.name, ...names.map((name) => `${repeat.name}.${name}`)] : names;
  });
}

/** An answer in an entry of a repeat is asked about as `list.name`. */
function only(answers: Answers, { steps }: Wizard, isAllowed: (name: string) => boolean): Answers {
  const fields = new Set(steps.flatMap(({ repeat, fields }) => (repeat ? [] : fields.map(({ name }) => name))));
  const entryOf = (list: string, entry: Value): Value =>
    isRecord(entry)
      ? Object.fromEntries(Object.entries(entry).filter(([name]) => isAllowed(`${list}.${name}`)))
      : entry;
  const allowed = Object.entries<Value>(answers).filter(([name]) => isAllowed(name));
  return Object.fromEntries(
    allowed.map(([name, value]) => {
      const isRepeat = isList(value) && !fields.has(name);
      return [name, isRepeat ? value.map((entry) => entryOf(name, entry)) : value];
    }),
  );
}
