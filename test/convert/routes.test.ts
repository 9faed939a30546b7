import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ask, comparison, condition, converted, defra, list, page, say, xgov } from './forms.ts';
import { differenceFrom, randomJourney, seeded } from './journeys.ts';

const PETS = list('pets', ['Cat', 'Dog', 'Fish', 'Newt']);
const pet = ask('Radios', 'pet', { list: 'pets' });
const is = (value, field = 'pet') => condition(value, comparison(field, 'is', value));
const withPets = (pages, more) => xgov(pages, { lists: [PETS], conditions: [is('Cat'), is('Dog')], ...more });
const note = (path, links) => page(path, [say('Words')], links);

const ROUTES = [
  [
    'pages come in the order of the route, and those that nothing leads to are left out',
    xgov([note('/c'), note('/lost'), note('/a', ['/b']), note('/b', ['/c'])], { startPage: '/a' }),
    ['a', 'b', 'c'],
  ],
  [
    'a default link that is listed first loses to a condition',
    withPets([
      page('/pet', [pet], ['/other', ['/cat', 'Cat']]),
      note('/cat', ['/end']),
      note('/other', ['/end']),
      note('/end'),
    ]),
    ['pet', 'other when pet != "Cat"', 'cat when pet = "Cat"', 'end'],
  ],
  [
    'where no link holds, the review follows',
    withPets([
      page(
        '/pet',
        [pet],
        [
          ['/fur', 'Cat'],
          ['/fur', 'Dog'],
        ],
      ),
      note('/fur', ['/more']),
      note('/more'),
    ]),
    ['pet', 'fur when pet in ["Cat", "Dog"]', 'more when pet in ["Cat", "Dog"]'],
  ],
  [
    'a link to a missing page is passed over',
    withPets([page('/pet', [pet], [['/gone', 'Cat'], '/end']), note('/end')]),
    ['pet', 'end'],
  ],
  [
    'the steps after an exit need no condition',
    withPets([page('/pet', [pet], ['/end', ['/no', 'Cat']]), note('/end'), note('/no', [])]),
    ['pet', 'no exits when pet = "Cat"', 'end'],
  ],
  [
    'several questions share an exit',
    xgov(
      [
        page('/a', [ask('YesNo', 'a')], [['/b', 'a'], '/no']),
        page('/b', [ask('YesNo', 'b')], [['/summary', 'b'], '/no']),
        note('/no', []),
      ],
      {
        conditions: ['a', 'b'].map((name) => condition(name, comparison(name, 'is', true))),
      },
    ),
    ['a', 'b when a', 'no exits when not b'],
  ],
  [
    "a condition finds an answer of its page's section without the section's name",
    withPets([page('/pet', [pet], [['/cat', 'Cat']], { section: 'home' }), note('/cat')], {
      sections: [{ name: 'home', title: 'Home' }],
    }),
    ['home-section', 'pet', 'cat when pet = "Cat"'],
  ],
  [
    'a chain of links over ticked boxes is one test for each page',
    xgov(
      [
        page(
          '/pets',
          [ask('Checkboxes', 'pets', { list: 'pets' })],
          [
            ['/cat', 'Cat'],
            ['/dog', 'Dog'],
            ['/fish', 'Fish'],
          ],
        ),
        note('/cat', [
          ['/dog', 'Dog'],
          ['/fish', 'Fish'],
        ]),
        note('/dog', [['/fish', 'Fish']]),
        note('/fish'),
      ],
      {
        lists: [PETS],
        conditions: ['Cat', 'Dog', 'Fish'].map((name) => condition(name, comparison('pets', 'contains', name))),
      },
    ),
    ['pets', 'cat when "Cat" in pets', 'dog when "Dog" in pets', 'fish when "Fish" in pets'],
  ],
  [
    'a loop is cut by an exit',
    withPets([note('/a', ['/pet']), page('/pet', [pet], [['/a', 'Cat'], '/summary'])]),
    ['a', 'pet', 'go-back-from-pet exits when pet = "Cat"'],
  ],
  [
    'a redirect is an exit',
    withPets([{ ...page('/pet', [pet]), next: [{ redirect: 'https://example.org', condition: 'Cat' }] }]),
    ['pet', 'leave-from-pet exits when pet = "Cat"'],
  ],
  [
    "where no link holds in DEFRA's first engine, nothing follows",
    withPets([page('/pet', [pet], [['/cat', 'Cat']]), note('/cat')], { engine: 'V1' }),
    ['pet', 'stop-after-pet exits when pet != "Cat"', 'cat'],
  ],
];

for (const [rule, form, route] of ROUTES) test(rule, () => assert.deepEqual(converted(form).route, route));

const ago = (operator, direction) => comparison('born', operator, { timePeriod: '18', timeUnit: 'years', direction });
const CONDITIONS = [
  [comparison('age', 'is at least', 18), 'age >= 18'],
  [comparison('age', 'is not', 18), 'age != 18'],
  [comparison('spare', 'is less than', 5), 'spare < 5 or not answered(spare)'],
  [comparison('name', 'is longer than', 3), 'length(name) > 3'],
  [comparison('name', 'is', 'a "b"'), 'name = "a ""b"""'],
  [comparison('born', 'is before', '2000-01-01'), 'born < 2000-01-01'],
  [ago('is at least', 'in the past'), 'born <= today - 18 years'],
  [ago('is less than', 'in the future'), 'born < today + 18 years'],
  [comparison('in', 'does not contain', 'Cat'), 'not "Cat" in `in`'],
  [comparison('pet', 'is', 'Bat'), 'false'],
  [{ conditionName: 'Dog' }, 'pet = "Dog"'],
  [
    [comparison('pet', 'is', 'Cat'), comparison('age', 'is', 1, 'or'), comparison('name', 'is', 'x', 'and')],
    'pet = "Cat" or (age = 1 and name = "x")',
  ],
  [
    [
      comparison('age', 'is', 1),
      { conditions: [comparison('pet', 'is', 'Cat', 'and'), comparison('pet', 'is', 'Dog', 'or')] },
    ],
    'age = 1 and pet in ["Cat", "Dog"]',
  ],
  ["age > 1 and not (pet == 'Cat')", 'age > 1 and pet != "Cat"'],
  ["5 > age or 'Dog' in `in` or Dog", 'age < 5 or "Dog" in `in` or pet = "Dog"'],
];

for (const [given, when] of CONDITIONS) {
  test(`a condition becomes: ${when}`, () => {
    const spare = ask('Number', 'spare', { options: { required: false } });
    const questions = [
      pet,
      ask('Number', 'age'),
      spare,
      ask('Text', 'name'),
      ask('DateParts', 'born'),
      ask('Checkboxes', 'in', { list: 'pets' }),
    ];
    const tested = typeof given === 'string' ? { name: 'it', value: given } : condition('it', ...[given].flat());
    const { steps, losses } = converted(
      withPets([page('/a', questions, [['/b', 'it']]), note('/b')], { conditions: [tested, is('Dog')] }),
    );
    assert.deepEqual([steps.b.when, losses], [when, []]);
  });
}

test("DEFRA's second engine refers to components, options and conditions by id", () => {
  const items = [
    { id: 'cat', text: 'Cat', value: 'c' },
    { id: 'dog', text: 'Dog', value: 'd' },
    { id: 'eel', text: 'Eel', value: 'e' },
  ];
  const isOption = (itemId) => ({
    componentId: 'p',
    operator: 'is',
    type: 'ListItemRef',
    value: { listId: 'l', itemId },
  });
  const isOld = {
    componentId: 'b',
    operator: 'is more than',
    type: 'RelativeDate',
    value: { period: 2, unit: 'months', direction: 'in the past' },
  };
  const form = defra(
    [
      page('/a', [ask('Radios', 'pet', { id: 'p', list: 'l' }), ask('DateParts', 'born', { id: 'b' })], []),
      page('/no', [say('No')], [], { controller: 'TerminalPageController', condition: 'old-cat' }),
      page('/fur', [say('Brush')], [], { condition: 'fur' }),
    ],
    {
      lists: [{ id: 'l', name: 'pets', items }],
      conditions: [
        { id: 'cat', items: [isOption('cat')] },
        { id: 'old-cat', coordinator: 'and', items: [{ conditionId: 'cat' }, isOld] },
        { id: 'fur', items: [isOption(['cat', 'dog'])] },
      ],
    },
  );
  assert.deepEqual(converted(form).route, [
    'a',
    'no exits when pet = "c" and born < today - 2 months',
    'fur when pet in ["c", "d"]',
  ]);
});

test('a long condition that several steps have gets a name', () => {
  const value = 'words '.repeat(20).trim();
  const conditions = [{ id: 'c', displayName: 'Says a lot', items: [{ componentId: 'n', operator: 'is', value }] }];
  const later = ['/b', '/c'].map((path) => page(path, [say('Words')], [], { condition: 'c' }));
  const { route, fields } = converted(
    defra([page('/a', [ask('Text', 'name', { id: 'n' })], []), ...later], { conditions }),
  );
  assert.deepEqual(route, ['a', 'before-b', 'b when says_a_lot', 'c when says_a_lot']);
  assert.deepEqual(fields.says_a_lot, { type: 'yesno', hidden: true, value: `name = "${value}"` });
});

/** Pages with links that lead forwards, and conditions on any answer: earlier, later or on another branch. */
function randomForm(random, engine) {
  const below = (limit) => Math.floor(random() * limit);
  const pick = (choices) => choices[below(choices.length)];
  const some = (most, make) => Array.from({ length: 1 + below(most) }, (_, index) => make(index));
  const KINDS = {
    Radios: () => [pick(['is', 'is not']), pick(PETS.items).value],
    Checkboxes: () => [pick(['contains', 'does not contain']), pick(PETS.items).value],
    YesNo: () => [pick(['is', 'is not']), random() < 0.5],
    Number: () => [pick(['is', 'is not', 'is at least', 'is at most', 'is less than', 'is more than']), below(4)],
    DateParts: () => [
      pick(['is at least', 'is less than']),
      { period: 30, unit: 'days', direction: pick(['in the past', 'in the future']) },
    ],
  };
  const count = 4 + below(6);
  const questions = Array.from({ length: count }, (_, index) => ({
    name: `q${index}`,
    type: pick(Object.keys(KINDS)),
    section: engine ? undefined : pick([undefined, 'one', 'two']),
  }));
  // Two pages may ask under one name.
  if (!engine) questions[count - 2] = pick(questions);
  const conditions = [];
  const conditionUpTo = (last) => {
    const entries = some(3, (index) => {
      const { name, type, section } = questions[below(last + 2)] ?? questions[0];
      const coordinator = index > 0 ? pick(['and', 'or']) : undefined;
      if (conditions.length > 0 && random() < 0.15) return { conditionName: pick(conditions).name, coordinator };
      return comparison(section ? `${section}.${name}` : name, ...KINDS[type](), coordinator);
    });
    conditions.push(condition(`c${conditions.length}`, ...entries));
    return conditions.at(-1).name;
  };
  const pages = questions.map(({ name, type, section }, index) => {
    const question = ask(type, name, { list: 'pets', options: { required: random() < 0.75 } });
    const isExit = index > 1 && random() < 0.15;
    if (engine === 'V2') {
      const own = { condition: index > 0 && (isExit || random() < 0.6) ? conditionUpTo(index - 1) : undefined };
      return page(`/p${index}`, [isExit ? say('No') : question], [], {
        ...own,
        controller: isExit ? 'TerminalPageController' : undefined,
      });
    }
    const target = () =>
      [`/p${index + 1 + below(3)}`].map((path) => (Number(path.slice(2)) < count ? path : '/summary'))[0];
    const links = some(3, () => (random() < 0.7 ? [target(), conditionUpTo(index)] : target()));
    if (random() < 0.5) links.unshift(target());
    return page(`/p${index}`, [isExit ? say('No') : question], isExit ? [] : links, { section });
  });
  const sections = ['one', 'two'].map((name) => ({ name, title: name }));
  return xgov(pages, { lists: [PETS], conditions, sections, ...(engine && { engine }) });
}

for (const engine of [undefined, 'V1', 'V2']) {
  test(`random forms of ${engine ? `DEFRA's engine ${engine}` : 'XGovFormBuilder'} take the original's routes`, () => {
    const random = seeded(7);
    let routes = 0;
    for (let index = 0; index < 30; index += 1) {
      const form = randomForm(random, engine);
      const result = converted(form);
      // A form that nobody can send is changed so that they can.
      if (result.notes.some((text) => text.includes('without sending anything'))) continue;
      const journeys = Array.from({ length: 20 }, () => randomJourney(result.wizard, form, random));
      for (const journey of journeys)
        assert.equal(differenceFrom(form, result, journey), undefined, `${JSON.stringify(form)}\n${result.yaml}`);
      routes += new Set(journeys.map(({ pages }) => pages.map(({ step }) => step.id).join())).size;
    }
    assert.ok(routes > 30, `only ${routes} routes were taken`);
  });
}

test('the comparison with the original notices a wrong route', () => {
  const form = withPets([page('/pet', [pet], [['/cat', 'Cat']]), note('/cat')]);
  const wrong = converted(withPets([page('/pet', [pet], [['/cat', 'Dog']]), note('/cat')]));
  const random = seeded(1);
  const journeys = Array.from({ length: 20 }, () => randomJourney(wrong.wizard, form, random));
  assert.ok(journeys.some((journey) => differenceFrom(form, wrong, journey)));
});
