import { versionsOf } from '../../common/blanks.ts';
import { escapeHtml } from '../../common/html.ts';
import type { Text } from '../../common/locale.ts';
import { toFieldName } from '../names.ts';
import type { Page } from '../read/pages.ts';
import { isRepeated } from '../read/questions.ts';
import type { Place } from '../report.ts';
import type { Conversion, Fields } from '../write/conversion.ts';
import { addressOf } from './links.ts';
import { fromTheirMarkdown, type MarkdownOptions, toInlineMarkdown, toMarkdown, toPlainText } from './markdown.ts';
import {
  chosen,
  constant,
  type TemplateScope,
  type Term,
  termFor,
  type Version,
  versionsOfTemplate,
} from './template.ts';
import { mapText, toText } from './text.ts';

/** Text that is shown if its condition holds. */
export interface Passage {
  readonly text: Text;
  readonly when?: string;
}

/** Writes the texts of one page. Without a page, they are the texts that follow all steps. */
export class TextWriter {
  /** The hidden fields that the texts quote. They belong before the page. */
  readonly computed: Fields = {};
  readonly #conversion: Conversion;
  readonly #page: Page | undefined;

  constructor(conversion: Conversion, page?: Page) {
    this.#conversion = conversion;
    this.#page = page;
  }

  plain(given: unknown, place: Place): Text | undefined {
    return mapText(given, (html) => toPlainText(this.#onlyVersion(html, place)));
  }

  label(given: unknown, place: Place): Text | undefined {
    return mapText(given, (html) => toInlineMarkdown(this.#onlyVersion(html, place), this.#options(place)));
  }

  prose(given: unknown, place: Place): Text | undefined {
    return mapText(given, (html) => toMarkdown(this.#onlyVersion(html, place), this.#options(place)));
  }

  /** Prose whose template may choose between versions. What all of them start and end with is said once. */
  passages(given: unknown, place: Place, isMarkdown = false): Passage[] {
    const source = toText(given);
    const convert = (text: string): string =>
      isMarkdown ? fromTheirMarkdown(text) : toMarkdown(text, this.#options(place));
    if (typeof source !== 'string') {
      const text = mapText(source, (version) => convert(this.#onlyVersion(version, place)));
      return text ? [{ text }] : [];
    }
    const versions = this.#versions(source, place);
    const blocks = versions.map(({ text }) => convert(text).split('\n\n'));
    const isShared = (index: number): boolean =>
      blocks.every((own) => own.length > 0 && own.at(index) === blocks[0]?.at(index));
    const [start, end]: [string[], string[]] = [[], []];
    while (isShared(0)) start.push(blocks.map((own) => own.shift())[0] ?? '');
    while (isShared(-1)) end.unshift(blocks.map((own) => own.pop())[0] ?? '');
    const own = versions.map(({ conditions }, index) => ({ blocks: blocks[index], when: conditions.join(' and ') }));
    return [{ blocks: start }, ...own, { blocks: end }]
      .map(({ blocks = [], ...rest }) => ({ ...rest, text: blocks.join('\n\n') }))
      .filter(({ text }) => text);
  }

  /** Words for a place that has no conditions. Nothing if they have marks or quotes, which an answer cannot hold. */
  computedWords(versions: readonly Version[]): string | undefined {
    if (versions.some(({ text }) => /[<&*[\\]|\{\{|^[-#>] /m.test(text))) return undefined;
    const words = (text: string): Term => ({ ...constant(text.replace(/\s+/g, ' ').trim()), name: 'words' });
    const term = chosen(versions.map(({ conditions, text }) => ({ conditions, term: words(text) })));
    return term && this.#show(term);
  }

  #onlyVersion(source: string, place: Place): string {
    if (!/\{[{%]/.test(source)) return source;
    const versions = this.#versions(source, place);
    const words = versions.length > 1 ? this.computedWords(versions) : versions[0]?.text;
    if (words === undefined)
      this.#conversion.report.loss(place, 'a text that is always shown here has several versions. The last is kept.');
    return words ?? versions.at(-1)?.text ?? '';
  }

  #versions(source: string, place: Place): Version[] {
    const lose = (message: string): void => this.#conversion.report.loss(place, message);
    const scope: TemplateScope = { lose, answer: (key) => this.#answer(key, lose), show: (term) => this.#show(term) };
    return versionsOfTemplate(source, scope);
  }

  #answer(key: string, lose: TemplateScope['lose']): Term | undefined {
    const { questions, router } = this.#conversion;
    const exact = router.resolver.questionsCalled(key, this.#page);
    const called = exact.length > 0 ? exact : questions.filter(({ place }) => place.component === key);
    const terms = called.filter((found) => router.resolver.passed.has(found.page) && !isRepeated(found)).map(termFor);
    if (terms.length === 0) lose(`a text reads ${key}, which no earlier page asks, so only code can have set it.`);
    // Where several pages ask under one name, the last answer stands.
    return terms.reduce((earlier: Term | undefined, term) => {
      if (!earlier) return term;
      const expression = `if(answered(${term.expression}), ${term.expression}, ${earlier.expression})`;
      return { expression, type: term.question?.items.length ? 'text' : term.type, name: key };
    }, undefined);
  }

  /** A quote shows an option's label. Anything else needs a computed answer. */
  #show(term: Term): string {
    const { question, currency, expression, isLabel } = term;
    if (term.constant !== undefined) return escapeHtml(String(term.constant));
    const showsValue = (label: unknown, given: string): boolean => versionsOf(toText(label) ?? given)[0] === given;
    const isQuotable = question && (isLabel || question.items.every(({ label, given }) => showsValue(label, given)));
    if (question && (isQuotable || question.type === 'checkboxes')) return `{{${question.name}}}`;

    const optionType = typeof question?.items[0]?.value === 'number' ? 'number' : 'text';
    const field = {
      type: question ? optionType : term.type,
      ...(currency && { currency: currency.code, integer: currency.isWhole || undefined }),
      hidden: true,
      value: expression,
    };
    const { computed, names } = this.#conversion;
    let name = computed.get(JSON.stringify(field));
    if (!name) {
      name = names.take(toFieldName(question ? `${question.name}_value` : `${term.name ?? 'amount'}_shown`));
      computed.set(JSON.stringify(field), name);
      this.computed[name] = field;
    }
    return `{{${name}}}`;
  }

  #options(place: Place): MarkdownOptions {
    const { report } = this.#conversion;
    return {
      lose: (element) => report.loss(place, `its <${element}> is left out, since a text holds no code or media.`),
      address: (href) => addressOf(href, place, this.#conversion),
    };
  }
}
