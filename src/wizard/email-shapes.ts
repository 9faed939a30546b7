import { z } from 'zod';
import { textSchema } from '../common/mistakes.ts';
import { durationSchema } from '../common/units.ts';

const notRecipient = 'must be an address, or an answer in quotes such as "{{email}}"';
const recipient = z.string(notRecipient);

export const emailShape = z.strictObject({
  to: z
    .union([recipient, z.array(recipient).min(1, 'must not be empty')], notRecipient)
    .describe('An address, an answer such as "{{email}}", or a list of these.'),
  replyTo: recipient.optional(),
  subject: textSchema.optional(),
  text: textSchema.optional().describe('It can quote answers and {{reference}}.'),
  include: z
    .union([z.string(), z.array(z.string())], 'must be a list such as [answers, uploads]')
    .optional()
    .describe('"answers", "uploads", and each sensitive field that those are not to leave out.'),
  when: z.unknown().optional(),
});

export const emailListShape = z
  .array(z.unknown(), 'must be a list. Start each message with a dash, as in "- to: office@example.com"')
  .describe('The messages that are sent on submission.');

export const remindShape = z
  .strictObject({ to: recipient, before: durationSchema })
  .describe('One message with a resume link, this long before the sweep would take a draft.');
