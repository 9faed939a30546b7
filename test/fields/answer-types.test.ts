import assert from 'node:assert/strict';
import { test } from 'node:test';
import { typeErrors } from '../support/types.ts';

const program = (expected) => `
  import { defineWizard } from 'koa-sequencer';
  import { Visitor } from 'koa-sequencer/testing';

  export const wizard = defineWizard({
    name: 'all',
    title: 'All',
    steps: [{ id: 'one', title: 'One', fields: {
      member: { type: 'yesno', label: 'A', optional: true },
      fee: { type: 'money', label: 'A', currency: 'GBP' },
      since: { type: 'month', label: 'A' },
      at: { type: 'time', label: 'A' },
      court: { type: 'select', label: 'A', options: { file: 'courts.csv' } },
      born: { type: 'country', label: 'A' },
      home: { type: 'address', label: 'A' },
      work: { type: 'address', label: 'A', parts: ['city', 'region', 'country'] },
      helps: { type: 'checkboxes', label: 'A', options: [{ value: 'a', when: ({ fee }) => fee > 1 }, { value: 'none', exclusive: true }] },
    } }],
    onComplete: ({ answers }) => new Visitor('').fill(answers),
  });

  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  true satisfies Same<typeof wizard.$answers, ${expected}>;
`;

const ANSWERS = `{
  member?: boolean; fee: number; since: string; at: string; court: string; born: string; helps: ('a' | 'none')[];
  home: { line1: string; line2?: string; city: string; postcode: string };
  work: { city: string; region?: string; country: string };
}`;

test('each field type infers exactly its answer, which a Visitor can fill in', () => {
  const errors = typeErrors({
    'exact.mts': program(ANSWERS),
    'notOptional.mts': program(ANSWERS.replace('line2?', 'line2')),
    'wrongPart.mts': program(ANSWERS).replace("'region'", "'county'"),
  });
  const failing = new Set(errors.map((error) => error.split('.')[0]));
  assert.deepEqual([...failing], ['notOptional', 'wrongPart'], errors.join('\n'));
});
