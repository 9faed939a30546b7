import { type Command, InvalidArgumentError, Option } from 'commander';
import { type DraftFilter, statuses } from '../admin/filter.ts';
import { toGuid } from '../common/guid.ts';
import { durationSchema } from '../common/units.ts';
import { handlingStates } from '../draft/handling.ts';
import { isDate } from '../fields/date.ts';

export function guid(text: string): string {
  const id = toGuid(text);
  if (!id) throw new InvalidArgumentError('It is not a GUID. "koa-sequencer list" shows them.');
  return id;
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`,
    );
  };
}

function duration(text: string): string {
  if (!durationSchema.safeParse(text).success)
    throw new InvalidArgumentError('It must be a length of time such as 30d, 12h or 90s.');
  return text;
}

function day(text: string): string {
  if (text !== 'today' && !isDate(text))
    throw new InvalidArgumentError('It must be a date such as 2030-12-31, or "today".');
  return text;
}

/** An unset shell variable must not turn into "everything". */
function word(text: string): string {
  if (!text.trim()) throw new InvalidArgumentError('It must not be empty.');
  return text;
}

export function withDefinitions(command: Command): Command {
  return command.option('--definitions <path>', 'a definition file or folder, for labels and the route as it is today');
}

export function withFilters(command: Command, sensitive = 'let --search match sensitive answers'): Command {
  return command
    .option('--wizard <name>', 'only drafts of this wizard', word)
    .addOption(new Option('--status <status>', 'only drafts with this status').choices(statuses))
    .addOption(
      new Option('--handling <state>', 'only submissions that staff have got this far with').choices(handlingStates),
    )
    .option('--from <date>', 'submitted, or else last saved, on this day or later', day)
    .option('--to <date>', 'submitted, or else last saved, on this day or earlier', day)
    .option('--step <id>', 'only open drafts that stand at this step', word)
    .option('--user <id>', 'only drafts of this account', word)
    .option('--older-than <time>', 'last saved longer ago than this, such as 30d', duration)
    .option('--newer-than <time>', 'last saved within this time, such as 12h', duration)
    .option('--search <words>', 'a GUID, a reference, or words in any answer', word)
    .option('--person <value>', 'a whole answer or an account, also in archives and playback copies', word)
    .option('--sensitive', sensitive)
    .option('--archives', 'include archives');
}

export function filterOf(flags: DraftFilter): DraftFilter {
  const { wizard, status, step, user, olderThan, newerThan, search, sensitive, person, archives } = flags;
  const { handling, from, to } = flags;
  return { wizard, status, handling, from, to, step, user, olderThan, newerThan, search, sensitive, person, archives };
}
