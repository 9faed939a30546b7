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
