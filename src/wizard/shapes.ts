import { z } from 'zod';
import { functionSchema, isRecord, textSchema } from '../common/mistakes.ts';
import { durationSchema } from '../common/units.ts';
import { isTimeZone } from '../fields/calendar.ts';
import { optionValueSchema } from '../fields/choice.ts';
import { type FieldType, problemCodes } from '../fields/field.ts';
import { emailListShape, remindShape } from './email-shapes.ts';
import { flawInAddress } from './markdown/links.ts';
import { momentSchema } from './opening.ts';
import { redirectSchema } from './redirect.ts';

// Each shape covers one level of a definition, so that a mistake on one level hides none on another.

/** A wizard's name or a step's id: safe in an address and as a file name. */
export const SLUG = /^[A-Za-z0-9][\w-]{0,63}$/;
/** A field's name. Inputs that start with an underscore are the sequencer's own. */
export const FIELD_NAME = /^[A-Za-z][\w-]*$/;
export const LANGUAGE_TAG = /^[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|\d{3}))?$/;

const notSlug = 'may hold only letters, digits, "-" and "_", 64 at most, and must start with a letter or digit';
const slug = z.string().regex(SLUG, notSlug);
const was = z.union([z.string(), z.array(z.string())], 'must be a name or a list of names').optional();
const language = z.string().regex(LANGUAGE_TAG, 'must be a language tag such as de or pt-BR');
const bound = z.union([z.number(), z.string()], 'must be a number or a date').optional();
const notEmpty = 'must not be empty';

export const comparisonShape = z.strictObject({
  field: z.string().describe('The name of an earlier field.'),
  equals: optionValueSchema.optional(),
  in: z.array(optionValueSchema).min(1, notEmpty).optional(),
  includes: optionValueSchema.optional(),
  gt: bound,
  gte: bound,
  lt: bound,
  lte: bound,
  answered: z.boolean().optional(),
});

export function combinationShapes(condition: z.ZodType): Record<'all' | 'any' | 'not', z.ZodObject> {
  const conditions = z.array(condition).min(1, notEmpty);
  return {
    all: z.strictObject({ all: conditions }),
    any: z.strictObject({ any: conditions }),
    not: z.strictObject({ not: condition }),
  };
}

const anyField = z.strictObject({
  type: z.unknown(),
  label: textSchema.optional().describe("A step's only question needs none: the title is then its label."),
  short: textSchema.optional().describe('Its name on the review page, in errors and in the console.'),
  hint: textSchema.optional(),
  optional: z.boolean().optional().describe('Fields are required unless this is true.'),
  default: z.unknown().optional().describe('Shown until the step is first submitted.'),
  sensitive: z.boolean().optional().describe('Masked in the console and left out of exports.'),
  was: was.describe('An earlier name, whose stored answer this field takes over.'),
  when: z.unknown().optional(),
  value: z
    .union([z.string(), z.number(), z.boolean(), functionSchema], 'must be an expression, such as price * 2')
    .optional()
    .describe('An expression that computes the answer.'),
  hidden: z.boolean().optional().describe('Shown only to admins, and never set by a POST.'),
  messages: z.strictObject(Object.fromEntries(problemCodes.map((code) => [code, textSchema.optional()]))).optional(),
  schema: z
    .custom((value) => '~standard' in Object(value), 'must be a Standard Schema, as from zod or valibot')
    .optional(),
});

export const noteShape = z.strictObject({ type: z.literal('note'), text: textSchema, when: z.unknown().optional() });

const fieldShapes = new WeakMap<FieldType, z.ZodObject>();

export function fieldShape(type: FieldType): z.ZodObject {
  const shape = fieldShapes.get(type) ?? anyField.extend(type.settings);
  fieldShapes.set(type, shape);
  return shape;
}

export function isFieldType(value: unknown): value is FieldType {
  return isRecord(value) && typeof value.read === 'function' && typeof value.check === 'function';
}

const stepList = z
  .array(z.unknown(), 'must be a list. Start each step with a dash, as in "- id: name"')
  .min(1, 'must hold at least one step');

export const stepShape = z.strictObject({
  id: slug.describe("The last part of the step's address."),
  title: textSchema.optional(),
  text: textSchema.optional().describe('Paragraphs above the fields. {{name}} quotes an earlier answer.'),
  fields: z
    .record(
      z.string(),
      z.unknown(),
      'must hold each field under its name, with no dash, as in "age: { type: number, label: Age }"',
    )
    .optional(),
  steps: stepList.optional().describe('Makes it a group: a section, or with "repeat" the pages of each entry.'),
  when: z.unknown().optional(),
  exit: z.boolean().optional().describe('Ends the route here. The person can only go back.'),
  repeat: z
    .strictObject({
      name: z.string().describe('The name of the list among the answers.'),
      label: textSchema.describe('What one entry is called.'),
      min: z.int().min(0).optional(),
      max: z.int().min(1).optional(),
      was,
    })
    .optional(),
  was: was.describe('An earlier id of this step.'),
  validate: functionSchema.optional(),
  handler: functionSchema.optional(),
  lookup: z
    .strictObject({
      name: z.string(),
      from: z.array(z.string(), 'must be a list of names'),
      run: functionSchema,
      timeout: durationSchema.optional(),
      fallback: textSchema.optional(),
    })
    .optional(),
  dependsOn: was.describe('The earlier answers that a handler works from.'),
});

const keep = z.literal('keep');
const deleteAfter = z.strictObject({ deleteAfter: durationSchema });
const rule = z.union(
  [keep, z.strictObject({ archiveAfter: durationSchema }), deleteAfter],
  'must be "keep", { archiveAfter: 30d } or { deleteAfter: 30d }',
);

export const retentionShape = z.strictObject({
  drafts: rule.optional(),
  completed: rule.optional(),
  archives: z.union([keep, deleteAfter], 'must be "keep" or { deleteAfter: 1y }').optional(),
});

export const httpUrlSchema = z.url({ protocol: /^https?$/, error: 'must be a full http or https address' });

const notColour = 'must be a colour in quotes, such as "#5b2a86"';
const notLogo =
  'must be an SVG, PNG, JPEG, WebP, AVIF or GIF file beside the definition, or a path that starts with "/"';
const footerLink = z.strictObject({
  text: textSchema,
  href: z
    .string()
    .refine((href) => !flawInAddress([href], 'link'), 'must be a path, or an http, https, mailto or tel address'),
});
const lookShape = z.strictObject({
  accent: z
    .string(notColour)
    .regex(/^#([\da-fA-F]{3}){1,2}$/, notColour)
    .optional()
    .describe('The colour of buttons and links. The dark scheme is derived from it.'),
  logo: z
    .string()
    .refine((logo) => !flawInAddress([logo], 'image') && /^\/|\.(svg|png|jpe?g|webp|avif|gif)$/i.test(logo), notLogo)
    .optional()
    .describe('An image beside the definition, or a path on the same site.'),
  footer: z.union([textSchema, z.array(footerLink)], 'must be text, or a list of { text, href }').optional(),
});

export const wizardShape = z.strictObject({
  $schema: z.string().optional(),
  name: slug.describe("The first part of the wizard's addresses, and the name of its folder."),
  title: textSchema,
  steps: stepList,
  order: z
    .enum(['free', 'strict', 'tasks'])
    .optional()
    .describe('With "strict", finished steps cannot be reopened. With "tasks", sections open in any order.'),
  look: lookShape.optional(),
  markdown: z.boolean().optional().describe('Reads texts, hints and labels as Markdown.'),
  review: z
    .union(
      [z.boolean(), z.strictObject({ title: textSchema.optional(), text: textSchema.optional() })],
      'must be true, false or { title, text }',
    )
    .optional()
    .describe('Words for the review page. With false, the last step submits the form.'),
  done: z
    .strictObject({ title: textSchema.optional(), text: textSchema.optional(), redirect: redirectSchema.optional() })
    .optional(),
  opens: momentSchema.optional().describe('When the form opens, as in 2030-12-31 09:00.'),
  closes: momentSchema.optional().describe('When the form closes. A date takes in that whole day.'),
  drafts: z.enum(['one', 'many']).optional().describe('With "many", an account can have several drafts at once.'),
  places: z.int().min(0).optional().describe('How many times the form can be sent.'),
  languages: z
    .array(language)
    .min(1, notEmpty)
    .optional()
    .describe('The languages on offer; the first is the fallback.'),
  messages: z
    .record(language, z.record(z.string(), z.string()), 'must hold texts by key under a language tag such as fr')
    .optional(),
  timezone: z
    .string()
    .refine(isTimeZone, 'must be a time zone such as Europe/London')
    .optional()
    .describe('Whose date "today" is. Without it, any date that it is somewhere on earth.'),
  columns: z
    .array(z.string(), 'must be a list of names, such as [name, email]')
    .optional()
    .describe("The answers that an admin's lists show. Default: the first three short ones that are not sensitive."),
  retention: retentionShape.optional(),
  webhook: z
    .strictObject({
      url: httpUrlSchema,
      urlEnv: z.string().min(1, notEmpty),
      secretEnv: z.string(),
      timeout: durationSchema,
      uploads: z.boolean(),
    })
    .partial()
    .refine(({ url, urlEnv }) => (url === undefined) !== (urlEnv === undefined), 'must have either "url" or "urlEnv"')
    .optional(),
  email: emailListShape.optional(),
  remind: remindShape.optional(),
  prefill: functionSchema.optional(),
  validate: functionSchema.optional(),
  onComplete: functionSchema.optional(),
});
