import { isGuid } from '../common/guid.ts';
import { limits } from '../common/limits.ts';
import { isRecord } from '../common/mistakes.ts';
import { storable } from '../common/text.ts';

/** A file that someone uploaded. Its content is in the store, under `id`. */
export type Upload = {
  readonly id: string;
  /** The name that it had on the person's device. Never use it as a path. */
  readonly filename: string;
  /** The media type, told from the content. */
  readonly type: string;
  readonly size: number;
};

/** What a draft can hold. */
export type Value = string | number | boolean | null | readonly Value[] | { readonly [name: string]: Value };

/** Answers by field name. */
// biome-ignore lint/suspicious/noExplicitAny: functions inside `steps` cannot use the type that is inferred from `steps`
export type Answers = Record<string, any>;

/** A page's inputs as the person left them, by input name. */
export type Typed = Readonly<Record<string, readonly (string | Upload)[]>>;

export function isList(value: unknown): value is readonly Value[] {
  return Array.isArray(value);
}

export function isUpload(value: unknown): value is Upload {
  if (!isRecord(value)) return false;
  const { id, filename, type, size } = value;
  const shaped = typeof id === 'string' && typeof filename === 'string' && typeof type === 'string';
  return shaped && isGuid(id) && Number.isSafeInteger(size) && Object.keys(value).length === 4;
}

export function uploadsIn(value: Value | undefined): Upload[] {
  if (isUpload(value)) return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(uploadsIn) : [];
}

/** A value as text, for readers that have no field to ask. */
export function plainText(value: Value | undefined): string {
  if (value === undefined || value === null) return '';
  if (typeof value !== 'object') return String(value);
  if (isUpload(value)) return value.filename;
  if (isList(value)) return value.map(plainText).join(value.some(isRecord) ? '\n' : ', ');
  return Object.entries(value)
    .map(([name, inner]) => `${name}: ${plainText(inner)}`)
    .join(', ');
}

/** A copy of an app's value that will read back from the file exactly, or an error that names what cannot. */
export function toValue(name: string, given: unknown, depth = 0): Value {
  const refuse = (reason: string): never => {
    throw new TypeError(`Cannot store "${name}": ${reason}.`);
  };
  if (storable(name) !== name) return refuse('its name has control characters');
  if (given === null || typeof given === 'boolean') return given;
  if (typeof given === 'number') return Number.isFinite(given) ? given : refuse(`it is ${given}`);
  if (typeof given === 'string') {
    return given.length <= limits.value ? storable(given) : refuse(`it is longer than ${limits.value} characters`);
  }
  if (depth >= limits.nesting) return refuse(`it contains itself, or is more than ${limits.nesting} levels deep`);
  if (Array.isArray(given)) return Array.from(given, (item, index) => toValue(`${name}.${index}`, item, depth + 1));
  if (!isRecord(given) || ![Object.prototype, null].includes(Object.getPrototypeOf(given))) {
    const kind = isRecord(given) ? given.constructor?.name : typeof given;
    return refuse(`its type is ${kind}. A draft holds text, numbers, booleans, null, arrays and plain objects`);
  }
  const defined = Object.entries(given).filter(([, inner]) => inner !== undefined);
  return Object.fromEntries(defined.map(([key, inner]) => [key, toValue(`${name}.${key}`, inner, depth + 1)]));
}
