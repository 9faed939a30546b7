import cron from 'node-cron';
import { z } from 'zod';
import { isPasswordHash } from './access/password-hash.ts';
import { plainName } from './access/staff-names.ts';
import { roles } from './admin/roles.ts';
import { SequencerError } from './common/errors.ts';
import type { Logger } from './common/logger.ts';
import { functionSchema, insistOn, isRecord, mistakesIn } from './common/mistakes.ts';
import { type Duration, durationSchema, sizeSchema } from './common/units.ts';
import type { AdminOptions, ConsoleSettings } from './console/options.ts';
import { isTimeZone } from './fields/calendar.ts';
import type { FieldType } from './fields/field.ts';
import type { HandlerOptions } from './http/node-handler.ts';
import type { MailOptions } from './jobs/mail/settings.ts';
import type { DeliveryOptions } from './jobs/outbox/outbox.ts';
import type { RetentionOptions } from './jobs/retention.ts';
import type { Store } from './store/store.ts';
import type { WebServices } from './web/services.ts';
import { httpUrlSchema, isFieldType, retentionShape } from './wizard/shapes.ts';
import { isWizard, type Wizard } from './wizard/wizard.ts';

export interface SequencerOptions {
  /** Wizards, and paths of definition files or folders. */
  readonly wizards: Wizard<unknown> | string | readonly (Wizard<unknown> | string)[];
  /** Your own field types, for definition files to name. */
  readonly fieldTypes?: readonly FieldType[];
  /** The folder of the file store. Default: `'data'`. */
  readonly dataDir?: string;
  /** Another store, in place of `dataDir`. The sequencer opens and closes it. */
  readonly store?: Store;
  /** Signs cookies and links. In a list the first signs and all verify. Default: `SEQUENCER_SECRET`, or a generated one. */
  readonly secret?: string | readonly string[];
  /** Where the public reaches the sequencer, with its whole prefix, such as `'https://example.com/forms'`. */
  readonly publicUrl?: string;
  /** Where the signed id travels: in a lasting cookie (the default), one that ends with the browser, or the address. */
  readonly tracking?: WebServices['tracking'];
  /** Returns the id of the signed-in user, whose draft then follows their account. */
  readonly identify?: WebServices['identify'];
  /** A folder of templates and assets that replace the built-in ones of the same name. */
  readonly views?: string;
  /** Returns your own data for the templates of a form's page, which get it as `it.locals`. */
  readonly locals?: WebServices['locals'];
  /** Reloads definition files and `views` when they change. */
  readonly watch?: boolean;
  readonly retention?: RetentionOptions;
  readonly delivery?: DeliveryOptions;
  /** The mail server, for a wizard's `email` and `remind`, and for resume links. Links also need `publicUrl`. */
  readonly mail?: MailOptions;
  /** Default: `'30d'`. */
  readonly linksExpireAfter?: Duration;
  /** How long a browser without an account can still open the answers that it submitted. Default: `'1d'`. */
  readonly receiptsExpireAfter?: Duration;
  /** The pause after which a person is told that a saved form was resumed. Default: `'30m'`. */
  readonly welcomeBackAfter?: Duration;
  /** Limits the drafts that one client may start. */
  readonly newDrafts?: { readonly perHour: number; readonly exemptLoopback?: boolean };
  /** The console. It is there if this or `SEQUENCER_ADMIN_PASSWORD` is set, and this is not `false`. */
  readonly admin?: AdminOptions | false;
  readonly logger?: Logger;
  /** Logs the message and stack of an error in your own code. They may quote answers, so it is off by default. */
  readonly debug?: boolean;
}

const text = z.string().min(1, 'must not be empty');
const having = (method: string, message: string): z.ZodType =>
  z.custom((value) => isRecord(value) && typeof value[method] === 'function', message);

const staffShape = z
  .array(
    z.strictObject({
      name: z.string().trim().min(1, 'must not be empty'),
      hash: z.string().refine(isPasswordHash, 'must be what "koa-sequencer password" prints'),
      role: z.enum(roles),
      wizards: z.array(text, 'must be a list of names').min(1, 'must not be empty').optional(),
    }),
    'must be a list of { name, hash, role }',
  )
  .refine(
    (staff) => new Set(staff.map(({ name }) => plainName(name))).size === staff.length,
    'must not have two people of one name',
  );

const staffOptionShape = z.object({ admin: z.object({ staff: staffShape }) });

const notSchedule = 'must be a cron expression such as "0 3 * * *", or false';
const notWizards = 'must be a path, a wizard from defineWizard, or a list of these';
const shape = z.strictObject({
  wizards: z.union(
    [text, z.custom(isWizard), z.array(z.union([text, z.custom(isWizard)], notWizards)).min(1, 'must not be empty')],
    notWizards,
  ),
  ...z
    .object({
      fieldTypes: z.array(z.custom(isFieldType, 'must come from defineFieldType')),
      dataDir: text,
      store: having('update', 'must be a store, such as memoryStore()'),
      secret: z.union([text, z.array(text).min(1, 'must not be empty')], 'must be text or a list of texts'),
      publicUrl: httpUrlSchema.refine((url) => !/[?#;]/.test(url), 'must not have a query, a fragment or a semicolon'),
      tracking: z.enum(['cookie', 'session', 'url']),
      identify: functionSchema,
      views: text,
      locals: functionSchema,
      watch: z.boolean(),
      retention: retentionShape.extend({
        schedule: z.union([z.literal(false), z.string().refine(cron.validate, notSchedule)], notSchedule).optional(),
        timezone: z.string().refine(isTimeZone, 'must be a time zone such as Europe/Berlin').optional(),
        audit: retentionShape.shape.archives,
      }),
      delivery: z.strictObject({
        retryAfter: z.array(durationSchema).min(1, 'must not be empty').optional(),
        timeout: durationSchema.optional(),
        linksExpireAfter: durationSchema.optional(),
      }),
      mail: z
        .strictObject({
          from: text,
          smtp: z.union(
            [
              z.string().regex(/^smtps?:\/\//, 'must start with smtp:// or smtps://'),
              z.record(z.string(), z.unknown()),
            ],
            'must be an smtp:// address or options for nodemailer',
          ),
          attachUpTo: sizeSchema,
          perHour: z.strictObject({ client: z.int().min(1), recipient: z.int().min(1) }).partial(),
        })
        .partial(),
      linksExpireAfter: durationSchema,
      receiptsExpireAfter: durationSchema,
      welcomeBackAfter: durationSchema,
      newDrafts: z.strictObject({ perHour: z.int().min(1), exemptLoopback: z.boolean().optional() }),
      admin: z.union(
        [
          z.literal(false),
          z.strictObject({
            path: z
              .string()
              .regex(/^(\/[\w-]+)+$/, 'must be a path such as /admin')
              .optional(),
            password: text.optional(),
            staff: z.unknown().optional(),
            authorize: functionSchema.optional(),
          }),
        ],
        'must be false, or hold "path", "password", "staff" or "authorize"',
      ),
      logger: having('warn', 'must have info, warn and error methods'),
      debug: z.boolean(),
    })
    .partial().shape,
});

export function checkOptions(options: SequencerOptions): void {
  const mistakes = mistakesIn(shape, options, 'createSequencer').map(({ message }) => message);
  if (options?.store && options.dataDir) mistakes.push('Give either "store" or "dataDir", not both.');
  const { staff, authorize } = options?.admin || {};
  if (staff && authorize) mistakes.push('Give either "admin.staff" or "admin.authorize", not both.');
  // Apart from the rest, as a mistake inside a union would be reported only as "admin is wrong".
  if (staff !== undefined)
    mistakes.push(
      ...mistakesIn(staffOptionShape, { admin: { staff } }, 'createSequencer').map(({ message }) => message),
    );
  if (mistakes.length > 0) throw new SequencerError(mistakes.join('\n'));
}

/** Nothing if there is to be no console. */
export function consoleSettings(admin: SequencerOptions['admin']): ConsoleSettings | undefined {
  if (admin === false) return undefined;
  const { path = '/admin', authorize, staff, password = process.env.SEQUENCER_ADMIN_PASSWORD } = admin ?? {};
  if (authorize) return { path, authorize };
  if (password || staff?.length) return { path, password, staff };
  if (admin)
    throw new SequencerError(
      'The console needs "admin.staff", "admin.authorize", "admin.password" or SEQUENCER_ADMIN_PASSWORD. There is no default password.',
    );
  return undefined;
}

const handlerShape = z.strictObject({
  prefix: z
    .string()
    .regex(/^(\/[^/?#]+)*\/?$/, 'must be a path such as /forms')
    .optional(),
  proxy: z.boolean().optional(),
});

export function checkHandlerOptions(options: HandlerOptions): HandlerOptions {
  insistOn(handlerShape, options, 'sequencer.handler');
  return options;
}
