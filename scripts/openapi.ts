// Prints the OpenAPI description of the JSON API. `npm run schema` saves it, and a test holds it against real replies.
import { z } from 'zod';

const text = z.string();
const [maybeText, maybeFlag] = [text.optional(), z.boolean().optional()];
const scalar = z.union([text, z.number(), z.boolean()]);
const answer = z.strictObject({ name: text, label: text, text });

const field = z.strictObject({
  name: text,
  type: text,
  label: text,
  hint: maybeText,
  optional: z.boolean(),
  applies: z.boolean(),
  value: z.unknown().describe('The answer; or what was typed, if that is no answer; or null.'),
  computed: maybeFlag,
  text: maybeText,
  html: maybeText,
  options: z.array(z.strictObject({ value: scalar, label: text, hint: maybeText, exclusive: maybeFlag })).optional(),
  settings: z.record(text, z.unknown()),
  downloads: z.record(text, text).optional(),
});

const common = z.strictObject({
  title: text,
  paragraphs: z.array(text),
  html: maybeText,
  language: text,
  fields: z.array(field),
  errors: z.array(z.strictObject({ field: maybeText, code: text, message: text })),
  csrf: text.describe('To send as the header X-CSRF-Token.'),
  revision: z.int(),
  href: text.describe('Where to get this page, and to post it.'),
  back: maybeText,
  error: z.enum(['out-of-order', 'conflict']).optional().describe('Only with 409.'),
  message: maybeText,
});
const inFlow = common.extend({
  step: text,
  section: maybeText,
  progress: z.strictObject({ number: z.int(), total: z.int() }).optional(),
});
const outsideSteps = common.extend({ step: z.null() });

const pages = {
  Step: inFlow.extend({
    page: z.literal('step'),
    entry: z.strictObject({ id: text, title: text }).optional(),
    exit: z.boolean(),
    submits: z.boolean(),
    fallback: maybeText,
    handledAt: maybeText,
  }),
  List: inFlow.extend({
    page: z.literal('list'),
    entries: z.array(
      z.strictObject({ id: text, title: text, done: z.boolean(), answers: z.array(answer), href: text }),
    ),
    add: maybeText,
  }),
  Tasks: outsideSteps.extend({
    page: z.literal('tasks'),
    tasks: z.array(
      z.strictObject({
        id: text,
        title: text,
        hint: maybeText,
        state: z.enum(['waiting', 'new', 'started', 'done']),
        href: maybeText,
      }),
    ),
    next: maybeText,
  }),
  Review: outsideSteps.extend({
    page: z.literal('review'),
    groups: z.array(z.strictObject({ title: text, section: maybeText, answers: z.array(answer), href: maybeText })),
    shown: text,
  }),
  Done: outsideSteps.extend({ page: z.literal('done'), reference: text, redirect: maybeText }),
};

const refusal = z.strictObject({ error: text, message: text, csrf: text });
const body = z
  .looseObject({
    _action: z.enum(['save', 'preview', 'fallback']).optional(),
    _entry: maybeText,
    _remove: maybeText.describe('The id of an upload on a step, or of an entry on a list.'),
    _revision: z.int().optional(),
    _tab: maybeText,
    _shown: maybeText,
  })
  .describe('Answers by field name, in the shape that exports give them.');

const registry = z.registry<{ id: string }>();
for (const [id, schema] of Object.entries({ ...pages, Field: field, Answer: answer, Refusal: refusal, Answers: body }))
  registry.add(schema, { id });
const uri = (id: string) => `#/components/schemas/${id}`;
const generated = Object.entries(z.toJSONSchema(registry, { uri }).schemas);
const schemas = Object.fromEntries(generated.map(([id, { $schema, $id, ...schema }]) => [id, schema]));

const ref = (id: string) => ({ $ref: uri(id) });
const reply = (description: string, schema: object) => ({ description, content: { 'application/json': { schema } } });
const inPath = (name: string, description: string) => ({
  name,
  in: 'path',
  required: true,
  description,
  schema: { type: 'string' },
});
const wizard = inPath('wizard', "The wizard's name.");
const refused = reply(
  'Not carried out: malformed (400), no token or closed (403), gone (410), too large (413), and so on.',
  ref('Refusal'),
);
const conflict = reply('Out of order, or changed elsewhere: the page to go on from. Or a damaged draft.', {
  oneOf: [ref('Page'), ref('Refusal')],
});

const description = {
  openapi: '3.1.0',
  info: { title: 'koa-sequencer', version: '1', description: 'Fills in a form. The draft is found by its cookie.' },
  paths: {
    '/{wizard}/_/api': {
      parameters: [wizard],
      get: {
        operationId: 'currentPage',
        responses: { 200: reply('The current page.', ref('Page')), default: refused },
      },
    },
    '/{wizard}/_/api/{step}': {
      parameters: [
        wizard,
        inPath('step', "A step's id, review, done, _tasks, or to post, _restart."),
        { name: 'entry', in: 'query', description: 'For a page of a repeat.', schema: { type: 'string' } },
      ],
      get: {
        operationId: 'getPage',
        responses: { 200: reply('That page.', ref('Page')), 409: conflict, default: refused },
      },
      post: {
        operationId: 'postPage',
        parameters: [{ name: 'X-CSRF-Token', in: 'header', required: true, schema: { type: 'string' } }],
        requestBody: {
          content: {
            'application/json': { schema: ref('Answers') },
            'multipart/form-data': {
              schema: {
                type: 'object',
                description: 'Each file under the name of its field, and the other answers as JSON in _answers.',
                properties: { _answers: ref('Answers') },
              },
            },
          },
        },
        responses: {
          200: reply('The next page.', ref('Page')),
          409: conflict,
          422: reply('The page, with its errors. Nothing was saved as an answer.', ref('Page')),
          502: reply('The answers are saved, and a look-up failed.', ref('Page')),
          default: refused,
        },
      },
    },
  },
  components: { schemas: { Page: { oneOf: Object.keys(pages).map(ref) }, ...schemas } },
};
console.log(JSON.stringify(description, null, 2));
