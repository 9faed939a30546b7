import { z } from 'zod';
import { functionSchema, insistOn } from '../common/mistakes.ts';
import { exportFormats } from './export.ts';

const [flag, text, time] = [z.boolean().optional(), z.string().optional(), z.date().optional()];
const count = z.int().min(0).optional();
const onItem = functionSchema.optional();
const signal = z.instanceof(AbortSignal).optional();

const shapes = {
  list: z.strictObject({ offset: count, limit: count }),
  get: z.strictObject({ sensitive: flag }),
  purge: z.strictObject({ dryRun: flag, includeUndelivered: flag, asOf: time, onItem, onLeft: onItem, signal }),
  sweep: z.strictObject({ dryRun: flag, at: time, onItem, signal }),
  export: z.strictObject({ format: z.enum(exportFormats), sensitive: flag, onItem }),
  import: z.strictObject({ wizard: text, keepId: flag, filename: text }),
};

/** An option that went unnoticed could be fatal: a misspelt `dryRun` would delete. */
export function checkOptionsOf(operation: keyof typeof shapes, options: unknown): void {
  insistOn(shapes[operation], options ?? {}, `drafts.${operation}`);
}
