import { z } from 'zod';
import { SequencerError } from './errors.ts';
import { suggest } from './suggest.ts';

export type Path = readonly (string | number)[];

/** Something wrong in a definition or in options, and the keys that lead to it. */
export interface Mistake {
  readonly path: Path;
  readonly message: string;
  /** Set if it does not stop the definition from being served. */
  readonly warning?: boolean;
}

/** What to write instead, by the unknown word. */
export type Advice = ReadonlyMap<string, string>;

export const functionSchema = z.custom((value) => typeof value === 'function', 'must be a function');

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The value if it is a record, and otherwise an empty one. */
export const recordOr = (value: unknown): Record<string, unknown> => (isRecord(value) ? value : {});

const KINDS: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a set of keys and values',
  record: 'a set of keys and values',
};

export const GROUPED_NUMBER = /^-?\d+(,\d{3})+(\.\d+)?$/;

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_type') {
    const isGrouped =
      issue.expected === 'number' && typeof issue.input === 'string' && GROUPED_NUMBER.test(issue.input);
    if (isGrouped) return `must be a number without a comma. Write ${String(issue.input).replaceAll(',', '')}`;
    return `must be ${KINDS[issue.expected] ?? issue.expected}`;
  }
  if (issue.code === 'invalid_value')
    return `cannot be "${issue.input}".${suggest(String(issue.input), issue.values.map(String))}`;
  if (issue.code === 'too_small') return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`;
  return undefined;
}

/** Checks a value against a schema, and words each finding about `subject`, such as `step "pet"`. */
export function mistakesIn(
  schema: z.ZodType,
  value: unknown,
  subject: string,
  at: Path = [],
  advice?: Advice,
): Mistake[] {
  const issues = schema.safeParse(value, { error: explain, reportInput: true }).error?.issues ?? [];
  return issues.flatMap((issue): Mistake[] => {
    const inner = issue.path as Path;
    const path = [...at, ...inner];
    const key = `"${inner.join('.')}"`;
    if (issue.code === 'unrecognized_keys') {
      return issue.keys.map((unknown) => {
        const instead = inner.length === 0 && advice?.get(unknown);
        const ending = instead ? ` ${instead}` : suggest(unknown, keysAt(schema, inner));
        return {
          path: [...path, unknown],
          message: `${subject} has an unknown key "${[...inner, unknown].join('.')}".${ending}`,
        };
      });
    }
    if (inner.length > 0 && issue.input === undefined) return [{ path, message: `${subject} needs ${key}.` }];
    const sentence = `${inner.length > 0 ? `${key} of ` : ''}${subject} ${issue.message}`;
    return [{ path, message: /[.?]$/.test(sentence) ? sentence : `${sentence}.` }];
  });
}

/** For arguments from code that TypeScript may never have seen. */
export function insistOn(schema: z.ZodType, value: unknown, subject: string): void {
  const mistakes = mistakesIn(schema, value, subject);
  if (mistakes.length > 0) throw new SequencerError(mistakes.map(({ message }) => message).join('\n'));
}

function keysAt(schema: unknown, path: Path): string[] {
  if (schema instanceof z.ZodOptional) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  const [key, ...rest] = path;
  return key === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[key], rest);
}

const notText = 'must be text, or a text for each language as in { en: …, de: … }. Put a number in quotes';
export const textSchema = z.union([z.string().min(1, 'must not be empty'), z.record(z.string(), z.string())], notText);
