import { decode, EncodingError } from '../common/decode.ts';
import { messageOf, SequencerError } from '../common/errors.ts';
import { saxes } from '../common/libraries.ts';
import { limits } from '../common/limits.ts';
import { suggest } from '../common/suggest.ts';
import { formatBytes } from '../common/units.ts';
import { isDate } from '../fields/date.ts';

/** A document that cannot be read as a draft. `reason` can quote the file, so it is for admins and not for logs. */
export class DamagedDraftError extends SequencerError {
  override name = 'DamagedDraftError';
  readonly line: number;
  readonly reason: string;

  constructor(line: number, reason: string) {
    super(`The draft cannot be read at line ${line}.`);
    this.line = line;
    this.reason = reason;
  }
}

const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;
/** As times are written, and on a day that every year has. Asking `Date` is slow. */
const SURELY_A_TIME =
  /^\d{4}-(?!02-(?:29|3))(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|30)T(?:[01]\d|2[0-3])(?::[0-5]\d){2}\.\d{3}Z$/;

/** An XML element whose accessors refuse, with its line, whatever they do not expect. */
export class Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly line: number;
  readonly children: Element[] = [];
  content = '';

  constructor(name: string, attributes: Record<string, string>, line: number) {
    this.name = name;
    this.attributes = attributes;
    this.line = line;
  }

  refuse(reason: string): never {
    throw new DamagedDraftError(this.line, `<${this.name}> ${reason}`);
  }

  /** Anything else would be lost at the next save, so it is refused now. */
  allow(attributes: readonly string[], children?: readonly string[]): this {
    for (const key in this.attributes) {
      if (!attributes.includes(key) && !/^(xml|xsi:)/.test(key))
        this.refuse(`has an unknown attribute "${key}".${suggest(key, attributes)}`);
    }
    const stranger = this.children.find(({ name }) => !children?.includes(name));
    stranger?.refuse(
      `does not belong in <${this.name}>.${children ? suggest(stranger.name, children) : ' In text, write < as &lt;.'}`,
    );
    if (children && this.content.trim()) this.refuse('holds stray text.');
    return this;
  }

  all(name: string): Element[] {
    return this.children.filter((child) => child.name === name);
  }

  get text(): string {
    return this.attributes['xml:space'] === 'preserve' ? this.content : this.content.trim();
  }

  /** An attribute that must be there; without a key, the element's text. */
  string(key?: string): string {
    return key === undefined ? this.text : (this.attributes[key] ?? this.refuse(`needs the attribute "${key}".`));
  }

  oneOf<T extends string>(key: string | undefined, choices: readonly T[]): T {
    return choices.find((choice) => choice === this.string(key).trim()) ?? this.mistyped(key, choices.join(' or '));
  }

  flag(key: string): boolean {
    return key in this.attributes && this.oneOf(key, ['true', 'false']) === 'true';
  }

  count(key?: string): number {
    const text = this.string(key).trim();
    return /^\d+$/.test(text) && Number.isSafeInteger(Number(text))
      ? Number(text)
      : this.mistyped(key, 'a whole number');
  }

  time(key?: string): string {
    const text = this.string(key).trim();
    if (SURELY_A_TIME.test(text)) return text;
    const time = ISO_TIME.test(text) && new Date(text).toJSON();
    // `Date` would take the 31st of February for a day in March.
    if (time && (time === text || isDate(text.slice(0, 10)))) return time;
    return this.mistyped(key, 'a time with its zone, such as 2030-12-31T09:00:00Z');
  }

  timeIfAny(key: string): string | undefined {
    return key in this.attributes ? this.time(key) : undefined;
  }

  mistyped(key: string | undefined, expected: string): never {
    return this.refuse(key === undefined ? `must hold ${expected}.` : `must have ${expected} in "${key}".`);
  }
}

/** The root, `<values>` and the innermost `<value>` come on top of what a value may nest. */
const MAX_DEPTH = limits.nesting + 3;
/** An element takes far more room in memory than in a file, so the size of the file is not limit enough. */
export const MAX_ELEMENTS = 100_000;

/** Parses strictly: a document that is cut short or mismatched is an error, never a smaller document. */
export function parseXml(document: Buffer): Element {
  const { SaxesParser } = saxes();
  const parser = new SaxesParser();
  const top = new Element('', {}, 1);
  const open = [top];
  let elements = 0;
  const refuse = (reason: string): never => {
    throw new DamagedDraftError(parser.line, reason);
  };
  const addText = (text: string): void => {
    (open.at(-1) as Element).content += text;
  };
  parser.on('doctype', () => refuse('a draft may not have a DOCTYPE.'));
  parser.on('error', (error) => refuse(`the XML is not well-formed: ${messageOf(error).replace(/^\d+:\d+: /, '')}`));
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > MAX_DEPTH) refuse(`values are nested more than ${limits.nesting} deep.`);
    if (++elements > MAX_ELEMENTS) refuse(`the file has more than ${MAX_ELEMENTS} elements.`);
    const element = new Element(name, attributes, parser.line);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(textOf(document)).close();
  return top.children[0] as Element;
}

function textOf(document: Buffer): string {
  if (document.length === 0) throw new DamagedDraftError(1, 'the file is empty, or this user may not read it.');
  if (document.length > limits.document)
    throw new DamagedDraftError(1, `the file is larger than ${formatBytes(limits.document)}.`);
  if (document[0] === 0x1f && document[1] === 0x8b)
    throw new DamagedDraftError(1, 'the file holds gzip data that cannot be unpacked.');
  try {
    return decode(document).trimStart();
  } catch (error) {
    throw error instanceof EncodingError ? new DamagedDraftError(error.line, error.message) : error;
  }
}
