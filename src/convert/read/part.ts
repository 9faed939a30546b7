import { isRecord, recordOr } from '../../common/mistakes.ts';

function isEmpty(value: unknown): boolean {
  if (typeof value === 'object' && value !== null) return Object.values(value).every(isEmpty);
  return value === undefined || value === null || value === '' || value === false;
}

/** One object of the original form. It remembers which keys were read, so that the rest can be reported. */
export class Part {
  readonly #data: Record<string, unknown>;
  readonly #read = new Set<string>();
  readonly #inner = new Map<string, Part>();

  constructor(data: unknown) {
    this.#data = recordOr(data);
  }

  keys(): string[] {
    return Object.keys(this.#data);
  }

  /** Whether the key holds anything. It does not count as reading it. */
  has(key: string): boolean {
    return !isEmpty(this.#data[key]);
  }

  get(key: string): unknown {
    this.#read.add(key);
    return this.#data[key];
  }

  /** For keys that say nothing about the form, such as the state of its editor. */
  skip(...keys: string[]): void {
    for (const key of keys) this.#read.add(key);
  }

  text(key: string): string | undefined {
    const value = this.get(key);
    return typeof value === 'object' || isEmpty(value) ? undefined : String(value);
  }

  /** The editors store many numbers as text. Anything else stays unread. */
  number(key: string): number | undefined {
    const value = this.#data[key];
    const isNumber =
      (typeof value === 'number' || (typeof value === 'string' && value.trim())) && Number.isFinite(Number(value));
    return isNumber ? Number(this.get(key)) : undefined;
  }

  flag(key: string): boolean | undefined {
    const word = String(this.get(key));
    return word === 'true' || word === 'false' ? word === 'true' : undefined;
  }

  /** An object inside this one. What stays unread there counts as unread here. */
  part(key: string): Part {
    const value = this.#data[key];
    const part = this.#inner.get(key) ?? new Part(value);
    this.#inner.set(key, part);
    if (isRecord(value)) this.#read.add(key);
    return part;
  }

  /** The objects in a list, each of which answers for its own keys. */
  parts(key: string): Part[] {
    const value = this.#data[key];
    if (!Array.isArray(value)) return [];
    this.#read.add(key);
    return value.filter(isRecord).map((item) => new Part(item));
  }

  /** The keys that hold something and were not read, as in `options.rows`. */
  unread(): string[] {
    return [
      ...this.keys().filter((key) => !this.#read.has(key) && this.has(key)),
      ...[...this.#inner].flatMap(([key, part]) => part.unread().map((inner) => `${key}.${inner}`)),
    ];
  }
}
