import { z } from 'zod';
import { functionSchema, insistOn } from '../common/mistakes.ts';
import { handlingStates } from '../draft/handling.ts';
import { exportFormats } from './export.ts';
import { roles } from './roles.ts';

const [flag, text, time] = [z.boolean().optional(), z.string().optional(), z.date().optional()];
const count = z.int().min(0).optional();
const onItem = functionSchema.optional();
const signal = z.instanceof(AbortSignal).optional();

const target = z.union([z.string(), z.object({ id: z.string(), version: count })], 'must be a GUID, or a listed draft');
const state = z.enum(handlingStates);

const shapes = {
  as: z.strictObject({ role: z.enum(roles).optional(), wizards: z.array(z.string()).optional() }),
  mark: z.object({ target, state }),
  markAll: z.object({ state }),
  note: z.object({ target, text: z.string() }),
  correct: z.object({
    target,
    path: z.string(),
    answer: z.custom((answer) => answer !== undefined, 'must be given'),
  }),
  mailLink: z.object({ to: z.string() }),
  list: z.strictObject({ sort: text, offset: count, limit: count }),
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
