import assert from 'node:assert/strict';
import { test } from 'node:test';
import { evaluate, parse } from '../../src/expression/index.ts';

const answers = {
  a: 7,
  b: 2,
  'a-b': 100,
  count: 3,
  years: 2,
  in: 4,
  today: 'sunny',
  yes: true,
  no: false,
  code: '01',
  huge: 1e308,
  helps: ['Children', 'Older people'],
  costs: [{ amount: 0.1, tags: ['x', 'y'] }, { amount: 0.2, tags: ['z'] }, {}],
  address: { postcode: 'AB1 2CD' },
  starts: '2032-01-31',
  founded: '2030-06',
};

/** Pairs of a result and the expressions that give it. */
const TOPICS = {
  'spreadsheet habits': [
    [true, 'a = 7', 'a == 7', 'a <> 8', '=a != 8', 'NOT no AND TRUE', 'TODAY() = 2030-06-15', 'a\u00a0>\n1'],
    [9, 'SUM(a,b)'],
    [`it's "x" \\`, `'it''s "x" \\'`, `"it's ""x"" \\"`],
  ],
  precedence: [
    [true, 'yes or no and no', 'not a = 8', 'not no and yes'],
    [11, 'a + b * 2', '20 - a - b', '-a + (a + b) * 2', '44 / 2 / 2'],
  ],
  names: [
    [100, 'a-b'],
    [5, 'a - b', 'a -b', '`a`-b', 'count + count(helps)', '`in` + 1'],
    ['sunny', '`today`'],
    ['2034-01-31', 'starts + years years'],
    ['AB1 2CD', 'address.postcode'],
    [['x', 'y', 'z'], 'costs.tags'],
    [undefined, 'constructor', '`__proto__`', 'address.toString', 'helps.length', 'code.length'],
  ],
  'text and lists': [
    [true, 'code = "01"', 'code != "1"', '"Children" in helps', 'a in [1, 7]', 'a not in [b]', '"7" = a'],
    [false, 'code = 1', '"children" in helps', '"Child" in helps', '"2030-06" = "2030-06-15"', 'code < "02"'],
    [2, 'length("e\u0301👍🏽")', 'count(costs.amount)'],
    [3, 'count(costs)'],
  ],
  'decimal arithmetic': [
    [0.3, '0.1 + 0.2', 'sum(costs.amount)', '0.1 * 3', '0.9 / 3', '1 - .7'],
    [1, '1 / 3 * 3', '(1 / 3) * 3', '1 / 3 + 1 / 3 + 1 / 3'],
    [1.01, 'round(1.005, 2)', '1000000.01 - 999999'],
    [-3, 'round(-2.5)', 'min(a, -3, costs.amount)'],
    [1300, 'round(1250, -2)', 'max(1300, a)'],
    [0, '0 * -1', '-0', 'round(-0.1)'],
    [undefined, '1 / 0', '0.5 / 0', 'huge * huge', 'huge * 10 - 1', '999999999999999 + 1', 'round(a, 0.5)', 'code + 1'],
  ],
  dates: [
    ['2032-02-29', 'starts + 1 month', 'starts + 29 days', 'starts + 4 WEEKS + 1 day', 'max(starts, 2032-02-29)'],
    ['2033-02-28', '2032-02-29 + 1 year', 'starts + (a * 2 - 1) months'],
    ['2012-06-15', 'today - 18 years', 'today + -9 * b years'],
    ['2029-12', 'founded - 6 months', 'month(2029-12-31)'],
    ['0030-01-02', '0030-01-01 + 1 day'],
    [366, '2033-01-31 - starts'],
    [17, 'years(2012-06-16, today)', 'years(2012-02-29, 2030-02-28)'],
    [18, 'years(2012-06-15, today)', 'years(2012-06, today)'],
    [true, 'founded <= today', 'founded >= today', 'founded < 2030-07-01', 'founded = month(today)', '09:30 < 17:00'],
    [false, 'founded < today', 'today > founded', 'code < today', '09:30 < today'],
    [undefined, '9999-12-31 + 1 day', 'today - 2030 years', 'today + 999999999999 days', 'today + a / b days'],
  ],
};

for (const [topic, rows] of Object.entries(TOPICS)) {
  test(topic, () => assertRows(rows, answers));
}

function assertRows(rows, given) {
  for (const [expected, ...sources] of rows) {
    for (const source of sources) {
      assert.deepEqual(evaluate(parse(source).expression, { answers: given, today: '2030-06-15' }), expected, source);
    }
  }
}

for (const x of [undefined, null, '', [], Number.NaN]) {
  test(`an answer of ${Number.isNaN(x) ? x : JSON.stringify(x)} has no value`, () => {
    const rows = [
      [false, 'x = 1', 'x != 1', 'x < 1', 'x >= 1', 'x = x', 'x in [1]', 'x not in [1]', '1 in x', 'x in [x]'],
      [false, 'x and yes', 'x or no', 'answered(x)'],
      [true, 'not x', 'not x = 1', 'x or yes', '1 not in x', 'answered(no)', 'answered(0)'],
      [undefined, 'x', 'x.part', 'x + 1', '-x', 'today + x days', 'x + 1 day', 'today - x', 'if(x, 1)', 'min(x)'],
      [undefined, 'round(x)', 'round(a, x)', 'length(x)', 'years(x, today)', 'month(x)'],
      [0, 'count(x)', 'sum(x)', 'sum(x.amount)'],
      [7, 'sum(x, a)', 'min(x, a)', 'max(a, x)', 'if(x, 1, a)'],
    ];
    assertRows(rows, { ...answers, x });
  });
}
