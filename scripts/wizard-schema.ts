// Prints the JSON Schema of a definition file, from the shapes that check definitions. `npm run schema` saves it.
import { z } from 'zod';
import { textSchema } from '../src/common/mistakes.ts';
import { builtInTypes } from '../src/fields/built-in.ts';
import { optionsFileSchema, optionsSchema } from '../src/fields/choice.ts';
import { emailShape } from '../src/wizard/email-shapes.ts';
import {
  combinationShapes,
  comparisonShape,
  FIELD_NAME,
  fieldShape,
  noteShape,
  stepShape,
  wizardShape,
} from '../src/wizard/shapes.ts';

const condition: z.ZodType = z.lazy(() =>
  z.union([
    z.string().describe('An expression, such as age >= 18.'),
    comparisonShape,
    ...Object.values(combinationShapes(condition)),
  ]),
);
const when = condition.optional();

const options = z.union([optionsSchema, optionsFileSchema]);
const builtInFields = Object.values(builtInTypes).map((type) =>
  fieldShape(type)
    .omit({ schema: true })
    .extend({ type: z.literal(type.name), when, ...('options' in type.settings && { options }) }),
);
const ownType = z.string().regex(new RegExp(`^(?!(${Object.keys(builtInTypes).join('|')}|note)$)`));
const ownField = z.looseObject({
  type: ownType.describe('A type from defineFieldType.'),
  label: textSchema.optional(),
});
const fields = z.record(
  z.string().regex(FIELD_NAME),
  z.union([...builtInFields, noteShape.extend({ when }), ownField]),
);

const steps: z.ZodType = z.lazy(() => z.array(step).min(1));
const step = stepShape
  .omit({ validate: true, handler: true, dependsOn: true, lookup: true })
  .extend({ when, fields: fields.optional(), steps: steps.optional() });
const wizard = wizardShape
  .omit({ prefill: true, validate: true, onComplete: true })
  .extend({ email: z.array(emailShape.extend({ when })).optional(), steps })
  .meta({ title: 'A koa-sequencer wizard' });

z.globalRegistry.add(condition, { id: 'condition' });
const schema = z.toJSONSchema(wizard, {
  target: 'draft-7',
  reused: 'ref',
  unrepresentable: 'any',
  // A file cannot hold a function, a RegExp or a Date. Left as "anything", they would let every mistake beside them pass.
  override({ zodSchema, jsonSchema }) {
    if (['custom', 'date'].includes(zodSchema._zod.def.type)) jsonSchema.not = {};
    // In a file, `label: 2024` is text.
    if (zodSchema === textSchema) jsonSchema.anyOf?.push({ type: 'number' }, { type: 'boolean' });
  },
});
console.log(JSON.stringify(schema, null, 2));
