import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { loadWizards } from '../../src/index.ts';
import { folder } from '../support/app.ts';

/** The steps start on line 8. */
function load(steps, more = '') {
  const path = join(folder(), 'form.yaml');
  const head = `name: form
title: Form
steps:
  - id: first
    title: First
    fields:
      age: { type: number, label: Age }
`;
  writeFileSync(path, `${head}${steps.join('\n')}\n${more}`);
  return loadWizards(path);
}

const field = (name, settings) => `      ${name}: { label: X, ${settings} }`;
const REPEAT = 'repeat: { name: costs, label: cost }';
const PAGE = '{ id: page, title: P, fields: { amount: { type: number, label: A } } }';

const MISTAKES = {
  'a misspelt name': [
    [field('x', 'type: text, when: aeg > 1')],
    /:8: "when" of field "x", at character 1: .*"aeg".*Did you mean "age"/,
  ],
  'a condition that is no condition': [[field('x', 'type: text, when: age + 1')], /:8: "when" of field "x".*number/],
  'mixed types': [[field('x', 'type: date, max: age')], /:8: "max" of field "x".*a number/],
  'an expression that does not parse': [
    [field('x', 'type: number, value: "age * (2"')],
    /:8: "value" of field "x", at character/,
  ],
  'a circle': [
    [field('x', 'type: number, value: y'), field('y', 'type: number, value: x')],
    /:8: .*"y" has no answer yet.*circle/,
  ],
  'a value that reads itself': [[field('x', 'type: number, value: x + 1')], /:8: .*"x" has no answer yet/],
  'an option that does not exist': [
    [field('pet', 'type: radio, options: [Cat, Dog]'), field('x', `type: text, when: 'pet = "Dgo"'`)],
    /:9: .*"Dgo".*Did you mean "Dog"/,
  ],
  'a computed file': [[field('x', 'type: file, value: age')], /:8: field "x" is a file, so it cannot be computed/],
  'a note without text': [['      x: { type: note }'], /:8: note "x" needs "text"/],
  "an entry's answer, from outside": [
    [`  - { id: costs, title: C, ${REPEAT}, steps: [${PAGE}] }`, '  - { id: after, title: A, when: amount > 1 }'],
    /:9: .*Write costs.amount/,
  ],
  'a repeat in a repeat': [
    [
      `  - id: costs\n    title: C\n    ${REPEAT}\n    steps:`,
      `      - { id: in, title: I, repeat: { name: b, label: b }, steps: [${PAGE}] }`,
    ],
    /:12: step "in" repeats inside step "costs".*cannot be nested/,
  ],
  'a group with fields': [
    [`  - { id: g, title: G, fields: { x: { type: text, label: X } }, steps: [${PAGE}] }`],
    /:8: .*cannot have "fields"/,
  ],
  'an id used at two depths': [
    ['  - { id: g, title: G, steps: [{ id: first, title: F }] }'],
    /:8: step "first" is defined twice/,
  ],
  'a section without a title': [[`  - { id: g, steps: [${PAGE}] }`], /:8: step "g" needs "title"/],
  'tasks without sections': [[], /:9: "order: tasks" lists sections/, 'order: tasks'],
};

for (const [name, [steps, message, more]] of Object.entries(MISTAKES)) {
  test(`${name} stops start-up with its line and cause`, () => assert.rejects(load(steps, more), message));
}
