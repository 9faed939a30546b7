import { type HTMLElement, parse } from 'node-html-parser';

/** An answer from the server, read as a person would read it. */
export interface Page {
  readonly status: number;
  readonly url: string;
  /** The address without its origin and query. */
  readonly path: string;
  readonly headers: Headers;
  readonly html: string;
  /** The main heading. */
  readonly title: string;
  /** All visible text, with white space collapsed. */
  readonly text: string;
  /** The lines of the error summary. */
  readonly errors: readonly string[];
  /** What the first form would send as it stands, by input name, hidden inputs included. */
  readonly inputs: Readonly<Record<string, string | readonly string[]>>;
}

export const parseHtml = (html: string): HTMLElement =>
  parse(html, { blockTextElements: { script: true, style: true } });

export const wordsOf = (element: HTMLElement | null | undefined): string =>
  element?.text.replace(/\s+/g, ' ').trim() ?? '';

/** The inputs that a browser would send. */
export function entriesOf(form: HTMLElement | null | undefined): [string, string][] {
  return (form?.querySelectorAll('input[name], textarea[name], select[name]') ?? []).flatMap(
    (input): [string, string][] => {
      const name = input.getAttribute('name') ?? '';
      const type = input.getAttribute('type') ?? '';
      if (input.tagName === 'TEXTAREA') return [[name, input.text]];
      if (input.tagName === 'SELECT') {
        const option = input.querySelector('option[selected]') ?? input.querySelector('option');
        return [[name, option?.getAttribute('value') ?? wordsOf(option)]];
      }
      if (type === 'radio' || type === 'checkbox')
        return input.hasAttribute('checked') ? [[name, input.getAttribute('value') ?? 'on']] : [];
      return type === 'file' || type === 'submit' ? [] : [[name, input.getAttribute('value') ?? '']];
    },
  );
}

export function toPage(url: string, { status, headers }: Response, html: string, document: HTMLElement): Page {
  const inputs: Record<string, string | string[]> = {};
  for (const [name, value] of entriesOf(document.querySelector('form'))) {
    inputs[name] = Object.hasOwn(inputs, name) ? [inputs[name] ?? [], value].flat() : value;
  }
  return {
    status,
    url,
    path: new URL(url).pathname,
    headers,
    html,
    title: wordsOf(document.querySelector('h1')),
    text: wordsOf(document.querySelector('body') ?? document),
    errors: document.querySelectorAll('.error-summary li').map(wordsOf),
    inputs,
  };
}
