import { defineWizard } from '../../src/index.ts';
import { pdf, startApp } from './app.ts';

/** A form with something of everything that an admin meets: a secret, a branch, a list and an upload. */
export const peopleWizard = (more) =>
  defineWizard({
    name: 'people',
    title: 'People',
    steps: [
      {
        id: 'who',
        title: 'Who are you?',
        fields: {
          name: { type: 'textarea', label: 'Full name' },
          pin: { type: 'text', label: 'PIN', sensitive: true, optional: true },
          parent: { type: 'checkbox', label: 'I have children', optional: true },
        },
      },
      {
        id: 'kids',
        title: 'Your children',
        when: { field: 'parent', equals: true },
        repeat: { name: 'kids', label: 'child' },
        fields: {
          kid: { type: 'text', label: 'Name' },
          born: { type: 'date', label: 'Born', sensitive: true, optional: true },
        },
      },
      { id: 'scan', title: 'Your scan', fields: { scan: { type: 'file', label: 'Scan', optional: true } } },
    ],
    ...more,
  });

export const PASSWORD = 'open sesame, please';

export const startPeople = (t, more, options) =>
  startApp(t, { wizards: [peopleWizard(more)], admin: { password: PASSWORD }, ...options });

/** Someone at the review page, with two children and an upload. */
export async function visitAsZoe(app) {
  const visitor = await app.visit({ name: 'Zoë Example', pin: 'PIN-4711', parent: true });
  await visitor.fill({ kid: 'Bo', born: '2019-03-04' });
  await visitor.click('Add another child');
  for (const filling of [{ kid: 'Cy' }, {}, { scan: pdf('scan.pdf', 'scanned') }]) await visitor.fill(filling);
  return visitor;
}

/** A whole journey with nothing but a name. */
export const submitted = (name) => [{ name }, {}, {}];
