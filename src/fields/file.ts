import { z } from 'zod';
import { bytes, formatBytes, sizeSchema } from '../common/units.ts';
import { type Field, type FieldType, type Problem, refuse } from './field.ts';
import { FILE_KINDS } from './media-type.ts';
import { isUpload, plainText, type Upload, uploadsIn } from './value.ts';

const MEDIA_TYPES: Readonly<Record<string, readonly string[]>> = FILE_KINDS;

export const maxSizeOf = (field: Field): number => bytes(field.maxSize ?? '10MB');
export const maxFilesOf = (field: Field): number => (field.multiple ? (field.maxFiles ?? 10) : 1);
const acceptedBy = (field: Field): string => (field.accept ?? []).join(', ').toUpperCase();

/** The value of the input's `accept` attribute. The media types let a picker offer `.jpeg` for `jpg`. */
export function pickerFilterOf({ accept = [] }: Field): string {
  return [...new Set(accept.flatMap((kind) => [`.${kind}`, MEDIA_TYPES[kind]?.[0]]))].join(',');
}

export function problemWithSize(size: number, field: Field): Problem | undefined {
  return size > maxSizeOf(field) ? { code: 'maxSize', limit: formatBytes(maxSizeOf(field)) } : undefined;
}

export function problemWithUpload({ size, type }: Pick<Upload, 'size' | 'type'>, field: Field): Problem | undefined {
  if (size === 0) return { code: 'invalid' };
  const isWrongKind = field.accept?.every((kind) => !MEDIA_TYPES[kind]?.includes(type));
  return problemWithSize(size, field) ?? (isWrongKind ? { code: 'accept', limit: acceptedBy(field) } : undefined);
}

export const file: FieldType<Upload | Upload[]> = {
  name: 'file',
  kind: 'file',
  errorGroup: 'file',
  template: 'file',
  settings: {
    accept: z
      .array(z.enum(Object.keys(MEDIA_TYPES)))
      .min(1, 'must not be empty')
      .optional(),
    maxSize: sizeSchema.optional(),
    multiple: z.boolean().optional(),
    minFiles: z.int().min(1).optional(),
    maxFiles: z.int().min(1).optional(),
  },
  blank: (field) => (field.multiple ? [] : undefined),
  read: (typed, field) => ({ value: typed[field.name]?.filter(isUpload) ?? [] }),
  check(value, field) {
    const uploads = uploadsIn(value);
    const [first] = uploads;
    if (!first) return refuse('required');
    if (uploads.length < (field.minFiles ?? 1)) return refuse('minFiles', field.minFiles);
    if (uploads.length > maxFilesOf(field)) return refuse('maxFiles', maxFilesOf(field));
    const problem = uploads.map((upload) => problemWithUpload(upload, field)).find(Boolean);
    return problem ? { problem } : { value: field.multiple ? uploads : first };
  },
  write: (value, field) => ({ [field.name]: uploadsIn(value) }),
  show: plainText,
  hints(field, locale, typed) {
    const blanks = {
      kinds: acceptedBy(field),
      size: formatBytes(maxSizeOf(field), locale.tag),
      count: maxFilesOf(field),
    };
    const limits = locale.say(field.accept ? 'file.kinds' : 'file.limits', blanks);
    if (field.multiple) return [limits, locale.say('file.several', blanks)];
    return typed[field.name]?.some(isUpload) ? [limits, locale.say('file.replace', blanks)] : [limits];
  },
};
