import assert from 'node:assert/strict';
import { test } from 'node:test';
import { typeErrors } from '../support/types.ts';

const program = (expected) => `
  import { createSequencer, defineFieldType, defineWizard, type Upload } from 'koa-sequencer';

  export const point = defineFieldType({ name: 'point', parse: (text) => (text ? { value: { x: 1 } } : { error: 'No' }) });
  export const wizard = defineWizard({
    name: 'all',
    title: 'All',
    steps: [
      {
        id: 'plain',
        title: 'Plain',
        fields: {
          name: { type: 'text', label: 'A' },
          nick: { type: 'text', label: 'A', optional: true },
          age: { type: 'number', label: 'A' },
          born: { type: 'date', label: 'A' },
          agreed: { type: 'checkbox', label: 'A', optional: true },
          size: { type: 'radio', label: 'A', options: ['S', { value: 2, label: 'Two' }] },
          pets: { type: 'checkboxes', label: 'A', options: ['Dog', 'Cat'], optional: true },
          day: { type: 'select', label: 'A', options: ({ age }) => [String(age)] },
          breed: { type: 'text', label: 'A', when: { field: 'pets', includes: 'Dog' } },
          scan: { type: 'file', label: 'A' },
          scans: { type: 'file', label: 'A', multiple: true, optional: true },
          spot: { type: point, label: 'A' },
        },
        validate: async ({ age }) => (age > 200 ? { age: 'Too old' } : undefined),
      },
      { id: 'words', title: 'Only words', text: 'Text' },
      { id: 'branch', title: 'Branch', when: ({ age }) => age < 21, fields: { parent: { type: 'email', label: 'A' } } },
      {
        id: 'kids',
        title: 'Kids',
        repeat: { name: 'kids', label: 'child' },
        fields: { kid: { type: 'text', label: 'A' }, year: { type: 'number', label: 'A', optional: true } },
      },
    ],
    prefill: () => ({ name: 'Ada' }),
    validate: ({ kids }) => (kids.length > 9 ? 'Too many' : undefined),
    onComplete: ({ answers, openUpload }) => openUpload(answers.scan),
  });
  await createSequencer({ wizards: [wizard, 'forms'] });

  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  true satisfies Same<typeof wizard.$answers, ${expected}>;
`;

const ANSWERS = `{
  name: string; nick?: string; age: number; born: string; agreed: boolean; size: 'S' | 2; pets: ('Dog' | 'Cat')[];
  day: string; breed?: string; scan: Upload; scans: Upload[]; spot: { x: number }; parent?: string;
  kids: { kid: string; year?: number }[];
}`;

test('defineWizard infers exactly the type of the answers', () => {
  const exact = program(ANSWERS);
  const errors = typeErrors({
    'exact.mts': exact,
    'notOptional.mts': program(ANSWERS.replace('parent?', 'parent')),
    'wrongPrefill.mts': exact.replace("name: 'Ada'", 'name: 1'),
    'wrongType.mts': exact.replace("'date'", "'daet'"),
  });
  const failing = new Set(errors.map((error) => error.split('.')[0]));
  assert.deepEqual([...failing], ['notOptional', 'wrongPrefill', 'wrongType'], errors.join('\n'));
});

test('groups, repeats of several pages, notes, and computed and hidden answers are typed too', () => {
  const tree = `
    import { defineWizard } from 'koa-sequencer';
    const text = { type: 'text', label: 'A' } as const;
    export const wizard = defineWizard({
      name: 'tree',
      title: 'Tree',
      steps: [
        { id: 'a', title: 'A', steps: [{ id: 'b', steps: [{ id: 'c', title: 'C', fields: { name: text, why: { type: 'note', text: 'A' } } }] }] },
        { id: 'd', title: 'D', when: 'name = "x"', steps: [{ id: 'e', title: 'E', fields: { extra: text } }] },
        {
          id: 'f',
          title: 'F',
          repeat: { name: 'costs', label: 'cost' },
          steps: [
            { id: 'g', title: 'G', fields: { amount: { type: 'money', currency: 'GBP' } } },
            { id: 'h', title: 'H', when: 'amount > 1', fields: { supplier: text } },
          ],
        },
        { id: 'i', fields: { total: { type: 'number', hidden: true, value: 'sum(costs.amount)' }, own: { type: 'text', hidden: true } } },
      ],
      done: { redirect: ({ answers }) => '/pay/' + answers.total.toFixed() },
    });
    type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
    type Expected = { name: string; extra?: string; costs: { amount: number; supplier?: string }[]; total: number; own?: string };
    true satisfies Same<typeof wizard.$answers, Expected>;`;
  assert.deepEqual(typeErrors({ 'tree.mts': tree }), []);
});
