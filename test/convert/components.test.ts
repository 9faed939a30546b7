import assert from 'node:assert/strict';
import { test } from 'node:test';
import { toPattern } from '../../src/convert/write/pattern.ts';
import { toRegExp } from '../../src/fields/pattern.ts';
import { ask, comparison, condition, converted, defra, list, page, say, xgov } from './forms.ts';

const lists = [
  list('sizes', [1, 2]),
  list('pets', ['Cat', { text: 'A dog', value: 'dog', description: 'Any <b>size</b>' }]),
];
const PETS = ['Cat', { value: 'dog', label: 'A dog', hint: 'Any **size**' }];
const one = (components, more, ownKeys) =>
  converted(xgov([page('/a', components, undefined, ownKeys)], { lists, ...more }));

const FIELDS = [
  [
    'Text',
    { schema: { min: 2, max: '9', regex: '^[a-z]+$' } },
    { type: 'text', minLength: 2, maxLength: 9, pattern: '[a-z]+' },
  ],
  [
    'Text',
    { schema: { length: 4 }, options: { required: false } },
    { type: 'text', optional: true, minLength: 4, maxLength: 4 },
  ],
  ['MultilineText', { options: { maxWords: '50', rows: 3 } }, { type: 'textarea', maxWords: 50 }],
  [
    'EmailAddress',
    { hint: 'One <i>each</i>', shortDescription: 'Mail' },
    { type: 'email', hint: 'One *each*', short: 'Mail' },
  ],
  ['TelephoneNumber', { options: { autocomplete: 'tel' } }, { type: 'tel', autocomplete: 'tel' }],
  ['Website', {}, { type: 'url' }],
  [
    'Number',
    { options: { prefix: '£' }, schema: { min: 0, precision: 0 } },
    { type: 'money', currency: 'GBP', min: 0, integer: true },
  ],
  ['Number', { options: { suffix: 'ha' }, schema: { precision: 4 } }, { type: 'number', unit: 'ha', decimals: 4 }],
  ['YesNo', {}, { type: 'yesno' }],
  [
    'DateParts',
    { options: { maxDaysInPast: 30, maxDaysInFuture: '0' } },
    { type: 'date', min: 'today - 30 days', max: 'today' },
  ],
  ['MonthYear', {}, { type: 'month' }],
  ['Time', {}, { type: 'time' }],
  ['UkAddress', {}, { type: 'address', parts: ['line1', 'line2', 'city', 'region', 'postcode'] }],
  ['Radios', { list: 'pets' }, { type: 'radio', options: PETS }],
  ['Select', { options: { list: 'sizes' } }, { type: 'select', options: [1, 2] }],
  ['Autocomplete', { values: { type: 'listRef', list: 'pets' } }, { type: 'select', typeahead: true, options: PETS }],
  [
    'Radios',
    { values: { type: 'static', items: [{ label: '*', value: '01' }] } },
    { type: 'radio', options: [{ value: '01', label: '\\*' }] },
  ],
  [
    'Checkboxes',
    { list: 'pets', options: { finalValue: 'Cat' }, schema: { max: 1 } },
    { type: 'checkboxes', max: 1, options: [{ value: 'Cat', exclusive: true }, PETS[1]] },
  ],
  [
    'FileUpload',
    { options: { accept: 'application/pdf, .MSG,text/csv' } },
    { type: 'file', accept: ['pdf', 'msg', 'csv'] },
  ],
  [
    'ClientSideFileUpload',
    { options: { dropzoneConfig: { maxFiles: 3, maxFilesize: 5 }, minimumRequiredFiles: 2 } },
    { type: 'file', maxSize: '5MB', multiple: true, minFiles: 2, maxFiles: 3 },
  ],
  ['Hidden', {}, { type: 'text', optional: true, hidden: true }],
  [
    'Number',
    {
      schema: { max: 5 },
      options: {
        customValidationMessages: {
          'any.required': 'Say',
          'number.max': '{{#label}}: {{#limit}}',
          'number.min': 'Unused',
        },
      },
    },
    { type: 'number', max: 5, messages: { required: 'Say', max: 'it: 5' } },
  ],
];

for (const [type, given, field] of FIELDS) {
  test(`${type}Field ${JSON.stringify(given)}`, () => {
    const { fields, losses, wizard } = one([ask(type, 'it', given), ask('Text', 'other')]);
    assert.deepEqual([fields.it, losses, wizard.warnings], [{ label: 'it', ...field }, [], []]);
  });
}

test('a place, a moment and a declaration are more than one thing', () => {
  const { fields, steps, losses } = one([
    ask('EastingNorthing', 'site', { hint: 'From a map', schema: { easting: { max: 9 } } }),
    ask('DateTimeParts', 'at'),
    ask('Declaration', 'terms', { content: 'I *promise*' }),
  ]);
  assert.deepEqual(
    [Object.keys(fields), losses],
    [['site_easting', 'site_northing', 'at', 'at_time', 'note', 'terms'], []],
  );
  assert.deepEqual(
    [steps.a.text, fields.site_easting.max, fields.note.text],
    ['## site\n\nFrom a map', 9, '## terms\n\nI *promise*'],
  );
  assert.equal(fields.terms.type, 'checkbox');
});

test('a lone question has the title as its label', () => {
  assert.deepEqual(one([ask('Text', 'name')]).fields.name, { type: 'text', short: 'name' });
  assert.deepEqual(one([say('First'), ask('Text', 'name')]).fields.name, { type: 'text', label: 'name' });
  const hidden = ask('Text', 'name', { options: { hideTitle: true } });
  assert.deepEqual(one([say('<h2>Who?</h2>'), hidden]).fields.name, { type: 'text', label: 'Who?', short: 'name' });
});

test('an option reveals a question, in each way that the formats have for it', () => {
  const child = ask('Text', 'why');
  const item = { text: 'Cat', value: 'Cat' };
  for (const [options, extra, name] of [
    [{ conditionallyRevealedComponents: { Cat: child } }, {}, 'why'],
    [{}, { conditional: { components: [child] } }, 'why'],
    [{}, { children: [child] }, 'why'],
    [{}, { extensions: [{ type: 'additional-question', name: 'why', title: 'why' }] }, 'pet__why'],
  ]) {
    const { fields, losses } = one([ask('Radios', 'pet', { list: 'l', options })], {
      lists: [list('l', [{ ...item, ...extra }, 'Dog'])],
    });
    assert.deepEqual([fields[name], losses], [{ type: 'text', label: 'why', when: 'pet = "Cat"' }, []]);
  }
});

test('options, notes and the items of a list keep their conditions', () => {
  const items = ['Milk', { text: 'Wine', value: 'Wine', condition: 'adult' }];
  const second = [
    ask('Radios', 'drink', { list: 'l' }),
    say('Cheers', { options: { condition: 'adult' } }),
    { type: 'List', list: 'l' },
  ];
  const { fields } = converted(
    xgov([page('/a', [ask('YesNo', 'adult')], ['/b']), page('/b', second)], {
      lists: [list('l', items)],
      conditions: [condition('adult', comparison('adult', 'is', true))],
    }),
  );
  assert.deepEqual(fields.drink.options, ['Milk', { value: 'Wine', when: 'adult' }]);
  const notes = Object.values(fields).filter(({ type }) => type === 'note');
  assert.deepEqual(
    notes.map(({ when, text }) => [when, text]),
    [
      ['adult', 'Cheers'],
      [undefined, '- Milk'],
      ['adult', '- Wine'],
    ],
  );
});

test('options that share a value stay apart, and a placeholder goes', () => {
  const items = [
    { text: 'Choose', value: '' },
    { text: 'A', value: 'x' },
    { text: 'B', value: 'x' },
    { text: 'B', value: 'x' },
  ];
  const { fields } = one([ask('Select', 'it', { list: 'l' })], { lists: [list('l', items)] });
  assert.deepEqual(fields.it.options, [
    { value: 'x', label: 'A' },
    { value: 'x 2', label: 'B' },
  ]);
});

test('each way to repeat is a repeat', () => {
  const children = [ask('Text', 'who'), ask('Number', 'age')];
  const people = ask('MultiInput', 'people', { children, options: { maxMultiInputFieldRows: 4 } });
  const options = { customText: { samePageTableItemName: 'Person' } };
  assert.deepEqual(one([people], {}, { controller: 'RepeatingFieldPageController', options }).steps.a.repeat, {
    name: 'people',
    label: 'person',
    max: 4,
  });
  assert.deepEqual(one([ask('Text', 'name'), people]).route, ['a', 'a-people']);
  assert.equal(one([children[0]], {}, { controller: 'RepeatingFieldPageController' }).steps.a.repeat.name, 'who_list');

  const repeat = { options: { name: 'pets', title: 'Pet' }, schema: { min: 2, max: 3 } };
  const pets = converted(defra([page('/a', children, [], { controller: 'RepeatPageController', repeat })]));
  assert.deepEqual([pets.steps.a.repeat, pets.losses], [{ name: 'pets', label: 'pet', min: 2, max: 3 }, []]);

  const counted = { section: 'guests', repeatField: 'count' };
  const pages = [
    page('/n', [ask('Number', 'count')], ['/a']),
    page('/a', [children[0]], ['/b'], counted),
    page('/b', [children[1]], undefined, counted),
  ];
  const guests = converted(xgov(pages, { sections: [{ name: 'guests', title: 'Guest' }] }));
  assert.deepEqual(
    guests.steps['guests-list'].steps.map(({ id }) => id),
    ['a', 'b'],
  );
  assert.match(guests.losses.join(), /as many entries as count says/);
});

test("the titles of a table's columns name the answers of an entry", () => {
  const people = ask('MultiInput', 'people', {
    children: [ask('Text', 'who'), ask('Number', 'age')],
    options: { columnTitles: ['Name', 'Age', 'Action'] },
  });
  const { who, age } = one([people]).fields;
  assert.deepEqual([who.short, age.short], ['Name', undefined]);
});

test('names that cannot stay are changed and listed', () => {
  const sections = ['you', 'them'].map((name) => ({ name, title: name }));
  const first = page('/review', [ask('Text', 'name'), ask('Text', '1st try'), ask('Text', 'constructor')], ['/é/x'], {
    section: 'you',
  });
  const { findings, route } = converted(
    xgov([first, page('/é/x', [ask('Text', 'name')], undefined, { section: 'them' })], { sections }),
  );
  assert.deepEqual(route, ['you-section', 'review-2', 'them-section', 'e-x']);
  assert.deepEqual(
    findings.map(({ kind, component, message }) => `${kind} ${component} ${message}`),
    [
      'renamed name you_name',
      'renamed 1st try field_1st_try',
      'renamed constructor constructor_2',
      'renamed name them_name',
    ],
  );
});

test('translations are kept, from either format', () => {
  const title = { en: 'Name', cy: 'Enw' };
  assert.deepEqual(one([say({ en: '<b>Hi</b>', cy: '<b>Helo</b>' })], {}, { title }).steps.a, {
    id: 'a',
    title,
    text: { en: '**Hi**', cy: '**Helo**' },
  });
  const metadata = { translations: { cy: { pages: { p: { title: 'Enw' } } } } };
  assert.deepEqual(
    converted(defra([page('/a', [say('Hi')], [], { id: 'p', title: 'Name' })], { metadata })).steps.a.title,
    title,
  );
});

test('the declaration, the confirmation and a task list are kept', () => {
  const confirmationPage = {
    customText: { title: 'Thanks', nextSteps: 'We write to {{ mail }}' },
    components: [say('<p>Bye</p>')],
  };
  const { definition } = one([ask('EmailAddress', 'mail')], {
    declaration: '<p>It is true</p>',
    specialPages: { confirmationPage },
  });
  assert.deepEqual(
    [definition.review, definition.done],
    [{ text: 'It is true' }, { title: 'Thanks', text: 'We write to {{mail}}\n\nBye' }],
  );
  assert.equal(one([say('Hi')], { skipSummary: true }).definition.review, false);

  const pages = [
    page('/tasks', [], [], { controller: 'TaskListPageController' }),
    page('/a', [say('Hi')], [], { section: 's' }),
  ];
  const tasks = converted(defra(pages, { sections: [{ id: 's', name: 'one', title: 'One' }] }));
  assert.deepEqual([tasks.definition.order, tasks.route], ['tasks', ['one-section', 'a']]);
});

const LOSSES = [
  [[ask('FreeText', 'it')], {}, /^\/a, it: loss: its answer is rich text/],
  [[ask('Colour', 'it')], {}, /^\/a, it: loss: the component ColourField is unknown/],
  [[{ type: 'Map', name: 'it' }], {}, /^\/a, it: loss: the component Map is unknown/],
  [[ask('Payment', 'it')], {}, /payment needs an outside service/],
  [[ask('Text', 'it', { options: { sparkle: 1 } })], {}, /"options.sparkle" has no counterpart/],
  [[ask('Text', 'it', { schema: { regex: '(' } })], {}, /its pattern \( is not/],
  [[ask('Radios', 'it', { list: 'none' })], {}, /its options are not in the definition/],
  [[ask('FileUpload', 'it', { options: { accept: '.dwg' } })], {}, /no file is recognised as .dwg/],
  [[say('<script>go()</script>')], {}, /<script> is left out/],
  [[say('<a href="javascript:go()">Go</a>')], {}, /Only its words are kept/],
  [[say('{{ total }}')], {}, /reads total, which no earlier page asks/],
  [[say('Hi')], { fees: [{ amount: 1 }] }, /^loss: a payment/],
  [
    [say('Hi')],
    { outputs: [{ type: 'email', outputConfiguration: { emailAddress: 'a@example.org' } }] },
    /to a@example.org, and this form does not/,
  ],
  [[say('Hi')], { novelty: true }, /"novelty" has no counterpart/],
];

for (const [components, more, message] of LOSSES) {
  test(`a loss is reported, and is a comment: ${message.source}`, () => {
    const { losses, findings, yaml } = one(components, more);
    assert.equal(losses.length, 1);
    assert.match(losses[0], message);
    const comments = yaml.split('\n').filter((line) => /^\s*#/.test(line));
    assert.ok(comments.some((line) => line.includes(findings.find(({ kind }) => kind === 'loss').message)));
  });
}

test('a webhook is only a comment, and no secret is written', () => {
  const outputs = [
    { type: 'webhook', outputConfiguration: { url: 'https://user:SECRET@example.org/in?key=SECRET' } },
    { type: 'notify', outputConfiguration: { apiKey: 'SECRET' } },
  ];
  const { yaml, definition } = one([say('Hi')], { outputs, payApiKey: 'SECRET', otherKey: 'SECRET' });
  assert.match(yaml, /^#.*webhook: \{ url: https:\/\/example.org\/in/m);
  assert.doesNotMatch(yaml, /SECRET/);
  assert.deepEqual([definition.webhook, definition.email], [undefined, undefined]);
});

test('a pattern accepts what their expression does', () => {
  const texts = ['', 'a', 'ab', 'xaby', 'b', 'a-b', '#1', 'a{', 'a]', '12', 'a$', 'x\ny', '+44 (0)'];
  for (const regex of [
    '^a',
    'b$',
    'ab',
    '^a|b$',
    '^(a|b)$',
    '^[\\w-.]+$',
    '\\#\\d',
    'a{',
    'a]',
    '^\\d{2}$',
    'a\\$',
    '^[\\+\\d\\s\\(\\)\\-]+$',
    '^y|y',
  ])
    for (const text of texts)
      assert.equal(toRegExp(toPattern(regex, true)).test(text), new RegExp(regex).test(text), `${regex} on ${text}`);
});
