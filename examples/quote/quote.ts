// The form. Every function in it is typed with the answers above it.

import { defineSteps, defineWizard } from 'koa-sequencer';
import { findAddresses, findPrices } from './insurer.ts';

const steps = defineSteps()
  .group({ id: 'vehicle', title: 'Your car' }, (section) =>
    section
      .step({
        id: 'car',
        title: 'Which car is it?',
        fields: {
          // Set by `drafts.start` when a policy is being changed.
          policy: { type: 'text', hidden: true },
          model: { type: 'text', label: 'Make and model' },
          worth: { type: 'money', currency: 'GBP', label: 'What is it worth?', short: 'Value', min: 100 },
        },
      })

      .step({
        id: 'postcode',
        title: 'Where is it kept at night?',
        fields: { postcode: { type: 'text', label: 'Postcode', hint: 'Try EX1 1EX', autocomplete: 'postal-code' } },
      })
      .lookup({
        name: 'addresses',
        from: ['postcode'],
        run: ({ postcode }) => findAddresses(postcode),
        fallback: 'Type the address',
      })
      .step({
        id: 'choose-address',
        title: 'Which address is it?',
        when: ({ addresses }) => addresses !== undefined,
        fields: { address: { type: 'radio', short: 'Address', options: ({ addresses = [] }) => addresses } },
      })
      .step({
        id: 'type-address',
        title: 'What is the address?',
        when: ({ addresses }) => addresses === undefined,
        fields: { typedAddress: { type: 'textarea', short: 'Address', autocomplete: 'street-address' } },
      }),
  )

  .group({ id: 'drivers', title: 'Who will drive it?', repeat: { name: 'drivers', label: 'driver', max: 4 } }, (each) =>
    each
      .step({
        id: 'driver',
        title: 'Who is the driver?',
        fields: {
          name: { type: 'text', label: 'Full name' },
          born: { type: 'date', label: 'Date of birth', max: 'today - 17 years' },
        },
      })
      .step({
        id: 'record',
        title: 'Driving record of {{name}}',
        fields: {
          licence: { type: 'radio', label: 'Licence', options: ['Full', 'Provisional'] },
          claims: { type: 'number', label: 'Claims in the last five years', integer: true, min: 0 },
        },
      }),
  )

  .group({ id: 'offer', title: 'Your quote' }, (section) =>
    section
      // A page of our own: a table from views/covers.eta, above the step's field.
      .step({
        id: 'cover',
        title: 'Choose your cover',
        fields: { cover: { type: 'radio', label: 'Cover', options: ['Basic', 'Full'] } },
        async handler(_ctx, draft) {
          const answers = await draft.readFields();
          if (answers) return draft.next();
          draft.render({ template: 'covers', data: { model: draft.answers.model } });
        },
      })

      .step({ id: 'price', title: 'Your price' })
      .lookup({ name: 'prices', from: ['worth', 'drivers'], run: ({ worth, drivers }) => findPrices(worth, drivers) })
      .fields({
        premium: {
          type: 'money',
          currency: 'GBP',
          label: '{{cover}} cover for a year',
          value: ({ prices, cover }) => prices[cover],
        },
      }),
  );

export type Quote = typeof steps.$answers;

/** Quotes that have been sent, by reference. One becomes a policy when it is paid for. */
export const orders = new Map<string, { user: string | undefined; answers: Quote }>();

export const quote = defineWizard({
  name: 'quote',
  title: 'Car insurance',
  drafts: 'many',
  look: { accent: '#5b2a86' },
  steps,
  done: {
    redirect({ reference, user, answers }) {
      orders.set(reference, { user, answers });
      return `/pay/${reference}`;
    },
  },
});
