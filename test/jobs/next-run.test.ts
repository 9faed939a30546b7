import assert from 'node:assert/strict';
import { test } from 'node:test';
import { nextRun } from '../../src/jobs/next-run.ts';

// In 2030, Helsinki goes from 03:00 to 04:00 at 01:00Z on 31 March, and from 04:00 to 03:00 at 01:00Z on 27 October.
for (const [name, schedule, zone, now, next] of [
  ['an ordinary day', '0 3 * * *', 'Europe/Helsinki', '2030-01-10T12:00', '2030-01-11T01:00'],
  ['on the dot', '0 3 * * *', 'UTC', '2030-01-10T03:00', '2030-01-11T03:00'],
  ['a skipped time', '0 3 * * *', 'Europe/Helsinki', '2030-03-30T12:00', '2030-03-31T01:00'],
  ['the middle of the skipped hour', '30 3 * * *', 'Europe/Helsinki', '2030-03-31T00:59', '2030-03-31T01:00'],
  ['after a skipped time', '0 3 * * *', 'Europe/Helsinki', '2030-03-31T01:00', '2030-04-01T00:00'],
  ['later on that day', '0 5 * * *', 'Europe/Helsinki', '2030-03-30T12:00', '2030-03-31T02:00'],
  ['a weekly one that is skipped', '0 3 * * 0', 'Europe/Helsinki', '2030-03-25T12:00', '2030-03-31T01:00'],
  ['a repeated time', '0 3 * * *', 'Europe/Helsinki', '2030-10-26T12:00', '2030-10-27T00:00'],
  ['after its first turn', '0 3 * * *', 'Europe/Helsinki', '2030-10-27T00:00', '2030-10-28T01:00'],
  ['in the repeated hour', '30 3 * * *', 'Europe/Helsinki', '2030-10-27T01:10', '2030-10-28T01:30'],
  ['after the repeated hour', '0 4 * * *', 'Europe/Helsinki', '2030-10-26T12:00', '2030-10-27T02:00'],
  ['west of Greenwich', '30 2 * * *', 'America/New_York', '2030-03-09T12:00', '2030-03-10T07:00'],
  ['a skipped midnight', '@daily', 'America/Havana', '2030-03-09T12:00', '2030-03-10T05:00'],
  ['a change of half an hour', '15 2 * * *', 'Australia/Lord_Howe', '2030-10-05T00:00', '2030-10-05T15:30'],
  ['day and weekday must both hold', '0 3 1 * 0', 'UTC', '2030-01-01T00:00', '2030-09-01T03:00'],
  ['the last day of a month', '0 3 L * *', 'UTC', '2030-02-01T00:00', '2030-02-28T03:00'],
  ['a leap day', '0 0 29 2 *', 'UTC', '2030-01-01T00:00', '2032-02-29T00:00'],
  ['seconds', '*/20 * * * * *', 'Asia/Kathmandu', '2030-01-01T00:00:40.500', '2030-01-01T00:01'],
]) {
  test(`the next run: ${name}`, () =>
    assert.deepEqual(new Date(nextRun(schedule, zone, Date.parse(`${now}Z`))), new Date(`${next}Z`)));
}
