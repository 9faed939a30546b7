import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineSteps, defineWizard } from '../../src/index.ts';
import { startApp } from '../support/app.ts';
import { typeErrors } from '../support/types.ts';

/** `sees<T>()(answers)` compiles only if `answers` is exactly `T`. */
const PROGRAM = `
  import { defineSteps, defineWizard, type StepChain } from 'koa-sequencer';
  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  type Flat<T> = { [K in keyof T]: T[K] };
  declare const sees: <T>() => <A>(answers: A, ...wrong: Same<A, Flat<T>> extends true ? [] : [never]) => boolean;

  type Home = { postcode: string; flat?: string };
  type Found = Home & { addresses?: string[] };
  type Chosen = Found & { address?: string };
  type Driver = { name: string; age?: number; licence?: 'full' | 'learner' };
  type Listed = Chosen & { drivers: Driver[] };
  type Priced = Listed & { quote: { price: number } };

  const extras = (steps: StepChain<{ postcode: string }>) =>
    steps.step({ id: 'extras', title: 'A', fields: { wash: { type: 'yesno', when: ({ postcode }) => postcode > 'A' } } });

  export const steps = defineSteps()
    .step({ id: 'home', title: 'A', fields: { postcode: { type: 'text' }, flat: { type: 'text', optional: true } } })
    .lookup({
      name: 'addresses',
      from: ['postcode'],
      run: async (answers, { signal }) => [String(sees<{ postcode: string }>()(answers)), String(signal.aborted)],
      fallback: 'Type it',
    })
    .validate((answers) => (sees<Home>()(answers) ? undefined : { postcode: 'No' }))
    .step({
      id: 'choose',
      title: 'A',
      when: { all: ['postcode = "A"', (answers) => sees<Found>()(answers)] },
      fields: {
        address: { type: 'select', options: (answers) => (sees<Found>()(answers) && answers.addresses) || [] },
        why: { type: 'note', text: 'A', when: ({ postcode }) => postcode === 'A' },
      },
    })
    .group({ id: 'drivers', title: 'A', repeat: { name: 'drivers', label: 'driver' } }, (driver) =>
      driver
        .step({ id: 'who', title: 'A', fields: { name: { type: 'text' } } })
        .fields({ age: { type: 'number', when: (answers) => sees<Chosen & { name?: string }>()(answers) } })
        .lookup({ name: 'risk', from: ['name'], run: () => 1 })
        .step({
          id: 'licence',
          title: 'A',
          when: (answers) => sees<Chosen & { name: string; age?: number; risk: number }>()(answers),
          fields: { licence: { type: 'radio', options: ['full', { value: 'learner', when: ({ risk }) => risk < 2 }] } },
        }),
    )
    .step({ id: 'price', title: 'A', when: (answers) => sees<Listed>()(answers) })
    .lookup({ name: 'quote', from: ['drivers'], run: ({ drivers }) => ({ price: drivers.length }) })
    .fields({ price: { type: 'number', value: (answers) => Number(sees<Priced>()(answers)) } })
    .group({ id: 'more', title: 'A' }, extras)
    .step({ id: 'pets', title: 'A', repeat: { name: 'pets', label: 'pet' }, fields: { pet: { type: 'text' } } })
    .validate(({ pet }) => pet.trim())
    .step({ id: 'own', title: 'A', dependsOn: ['pets'], handler: (ctx, { answers }) => ctx.path + answers.pets.length })
    .step({ id: 'last', title: 'A', fields: { half: { type: 'number', value: ({ quote }) => quote?.price } } })
    .lookup({ name: 'floor', from: ['flat'], run: ({ flat }) => Number(flat) })
    .validate(({ floor }) => void (true satisfies Same<typeof floor, number | undefined>));

  export const wizard = defineWizard({
    name: 'quote',
    title: 'A',
    steps,
    email: [{ to: 'a@example.com', when: ({ postcode: code }) => code === 'A' }],
    onComplete: ({ answers }) => answers.drivers[0]?.name,
  });
  type Submitted = Home & { address?: string; drivers: Driver[]; price?: number; wash?: boolean; pets: { pet: string }[]; half?: number };
  true satisfies Same<typeof wizard.$answers, Flat<Submitted>>;
`;

/** By name: what is changed in the program, and what the compiler then says first. */
const MISTAKES = {
  misspelt: [
    'answers.addresses',
    'answers.adresses',
    /'adresses' does not exist on type '\{ .*Did you mean 'addresses'/,
  ],
  later: ["({ postcode }) => postcode === 'A'", '({ drivers }) => !drivers', /'drivers' does not exist/],
  ofAnEntry: ['({ quote }) => quote?.price', '({ age }) => age', /'age' does not exist/],
  resultOfAnEntry: ['({ quote }) => quote?.price', '({ risk }) => risk', /'risk' does not exist/],
  ofABranch: ['quote?.price', 'quote.price', /'quote' is possibly 'undefined'/],
  notInFrom: ['({ flat }) => Number(flat)', '({ postcode }) => postcode', /'postcode' does not exist/],
  unknownFrom: ["from: ['drivers']", "from: ['driver']", /Did you mean '"drivers"'/],
  wrongUse: ['pet.trim()', 'pet.toFixed()', /'toFixed' does not exist on type 'string'/],
  notSubmitted: ['answers.drivers[0]?.name', 'answers.quote', /'quote' does not exist/],
  inAMail: ['postcode: code', 'postcod: code', /'postcod' does not exist/],
  dependsOn: ["dependsOn: ['pets']", "dependsOn: ['pet']", /Did you mean '"pets"'/],
  groupNeedsMore: ['StepChain<{ postcode: string }>', 'StepChain<{ postcode: string; x: 1 }>', /not assignable/],
  checkOfTheTest: ['sees<Home>', 'sees<Found>', /Expected 2 arguments/],
};

test('every function sees exactly the answers above it, and a mistake is named', () => {
  const files = { 'right.mts': PROGRAM };
  for (const [name, [right, wrong]] of Object.entries(MISTAKES)) files[`${name}.mts`] = PROGRAM.replace(right, wrong);
  const errors = typeErrors(files);
  const errorsIn = (name) => errors.filter((error) => error.startsWith(`${name}.`));
  assert.deepEqual(errorsIn('right'), []);
  for (const [name, [, , message]] of Object.entries(MISTAKES)) assert.match(errorsIn(name)[0] ?? name, message);
});

const age = defineSteps().step({ id: 'age', title: 'Age', fields: { age: { type: 'number', label: 'Age' } } });

test('a chain is served as the same steps in a list would be', async (t) => {
  const steps = age
    .fields({ months: { type: 'number', label: 'Months', value: ({ age }) => age && age * 12 } })
    .validate(({ age }) => (age > 150 ? 'Too old' : undefined))
    .lookup({ name: 'films', from: ['age'], run: ({ age }) => (age < 18 ? ['Up'] : ['Alien']) })
    .group({ id: 'cinema', title: 'Cinema' }, (inner) =>
      inner.step({ id: 'film', title: 'Film', fields: { film: { type: 'radio', options: ({ films }) => films } } }),
    );
  const app = await startApp(t, { wizards: defineWizard({ name: 'form', title: 'Form', steps }) });
  const visitor = await app.visit({ age: 200 });
  assert.deepEqual(visitor.page.errors, ['Too old']);
  await visitor.fill({ age: 10 });
  await visitor.fill({ film: 'Up' });
  assert.deepEqual(await app.answers(), { age: 10, months: 120, film: 'Up' });
  assert.deepEqual([...age], [{ id: 'age', title: 'Age', fields: { age: { type: 'number', label: 'Age' } } }]);
});

test('a call that would lose an earlier one, or has no step, is refused', () => {
  const check = () => {};
  assert.throws(() => age.validate(check).validate(check), /Step "age" has .validate\(\) twice/);
  assert.throws(() => age.fields({ age: { type: 'text' } }), /Step "age" has the field "age" twice/);
  assert.throws(() => defineSteps().fields({}), /must follow .step\(\)/);
  assert.throws(() => age.group({ id: 'group' }, () => age).validate(check), /must follow .step\(\)/);
});
