import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check, parse } from '../../src/expression/index.ts';

const TYPES = {
  amount: 'number',
  name: 'text',
  member: 'boolean',
  starts: 'date',
  founded: 'month',
  opens: 'time',
  found: 'unknown',
  colour: { choice: ['red', 'green'] },
  size: { choice: [1, 2] },
  rooms: { choice: [1, 2, 'more'] },
  helps: { list: { choice: ['Children', 'Older people'] } },
  address: { record: { postcode: 'text' } },
  costs: { list: { record: { amount: 'number', tags: { list: 'text' } } } },
};

function checked(source, expected = [], types = TYPES) {
  const known = new Map(Object.entries(types));
  return check(parse(source).expression, (name) => known.get(name), ...expected);
}

const SOUND = [
  ['boolean', 'amount > 5000 and not member', '"Children" in helps', 'colour not in ["red"]', 'answered(address)'],
  ['boolean', 'founded <= today', 'opens < 17:30', 'rooms in [1, "more"]', 'found.any = 1', 'colour = name'],
  ['number', 'sum(costs.amount, 1)', 'if(member, 10, 25) * count(costs)', 'size * 2', 'today - starts', 'found + 1'],
  ['number', 'years(founded, today)', 'round(max(costs.amount), 2)', 'length(address.postcode)'],
  ['date', 'starts + amount years', 'min(starts, today - 2 weeks)'],
  ['month', 'founded + 1 year', 'month(today)'],
  ['text', 'if(member, colour, "none")'],
  [{ list: 'text' }, 'costs.tags', '[name, "x"]'],
  ['unknown', 'found.a.b', 'found + 1 day'],
];

test('sound expressions have a type and no mistake', () => {
  for (const [type, ...sources] of SOUND) {
    for (const source of sources) assert.deepEqual(checked(source, [type]), { type, mistakes: [] }, source);
  }
});

const MISTAKES = [
  ['amount = "5"', 10, 'amount is a number, and "5" is text. Write a number without quotes.'],
  ['name = 5', 8, 'Write "5" in quotes'],
  ['member = "yes"', 10, 'Write true or false'],
  ['member = yes', 10, 'Write true or false'],
  ['starts > "2030-01-01"', 10, 'Write a date without quotes'],
  ['founded = today', 11, 'month(today)'],
  ['name < "m"', 1, 'have an order'],
  ['name = ""', 8, 'answered(name)'],
  ['colour = "gren"', 10, 'colour has no option "gren". Did you mean "green"?'],
  ['"Red" != colour', 1, 'Did you mean "red"?'],
  ['colour in ["red", "gren"]', 19, 'Did you mean "green"?'],
  ['"Childern" in helps', 1, 'Did you mean "Children"?'],
  ['size = 3', 8, 'has no option "3"'],
  ['helps = "Children"', 1, '"value" in helps'],
  ['helps in ["Children", "Older people"]', 1, '"value" in helps'],
  ['"a" in name', 8, 'A list must follow "in"'],
  ['name in costs.amount', 9, 'each of costs.amount is a number'],
  ['address = "x"', 1, 'several parts'],
  ['address.postcod', 9, 'address has no part called "postcod". Did you mean "postcode"?'],
  ['address.constructor', 9, 'has no part'],
  ['costs.amount-1', 7, 'amount - 1'],
  ['amount-1 > 0', 1, 'amount - 1'],
  ['today-18', 1, 'today - 18'],
  ['costs.amount > 5', 16, 'sum() or count()'],
  ['name + 1', 8, 'Cannot work out text + a number'],
  ['starts + 30', 10, '30 days'],
  ['starts + 1.5 years', 10, 'must be whole'],
  ['founded + 3 days', 11, 'Only a date can move by days'],
  ['member and name', 12, 'answered(name)'],
  ['colour = "red" or "green"', 19, 'Expected true or false, but "green" is text'],
  ['sum(costs)', 1, 'Here it has a list of entries'],
  ['if(member, 1, "x")', 1, 'of one type'],
  ['count(name)', 1, 'one list'],
  ['[1, "a"]', 1, 'of one type'],
];

for (const [source, column, words] of MISTAKES) {
  test(`${source} is one mistake`, () => {
    const [mistake, ...others] = checked(source).mistakes;
    assert.ok(mistake.message.includes(words), mistake.message);
    assert.deepEqual([mistake.column, others], [column, []]);
  });
}

test('the result must have one of the expected types', () => {
  assert.deepEqual(checked('today', ['month', 'date']).mistakes, []);
  assert.deepEqual(checked('amount + 1', ['month', 'date']).mistakes, [
    { column: 1, message: 'Expected a month or a date, but amount + 1 is a number.' },
  ]);
});

test('an unknown name is handed to the caller, and causes no further mistake', () => {
  for (const source of ['later.part * 2 > amount', 'later + 1 day > today', 'later in [1, 2]']) {
    assert.deepEqual(checked(source, ['boolean']).mistakes, [
      { column: 1, message: 'There is no answer called "later".', unknownName: 'later' },
    ]);
  }
});

test('a field called as a built-in value must be told apart from it', () => {
  const types = { today: 'text', True: 'number' };
  assert.match(checked('today', [], types).mistakes[0].message, /`today` for the field, or today\(\)/);
  assert.match(checked('True', [], types).mistakes[0].message, /`True` for the field/);
  assert.deepEqual(checked('`today`', [], types), { type: 'text', mistakes: [] });
  assert.deepEqual(checked('today()', [], types), { type: 'date', mistakes: [] });
});
