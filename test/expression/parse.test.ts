import assert from 'node:assert/strict';
import { test } from 'node:test';
import { check, evaluate, namesIn, parse } from '../../src/expression/index.ts';

const MISTAKES = [
  ['', 1, 'Expected a value, but the expression ends'],
  ['a && b', 3, 'Write "and" instead of &&'],
  ['a || b', 3, 'Write "or" instead of ||'],
  ['!a', 1, 'Write "not" instead of !'],
  ['a === 1', 3, 'Write = instead of ==='],
  ['a !== 1', 3, 'Write != instead of !=='],
  ['a => 1', 3, 'Write >= instead of =>'],
  ['a = “red”', 5, 'a straight quote (")'],
  ['a = ‘red’', 5, "a straight quote (')"],
  ['a > 5,000', 5, 'Write 5000 instead of 5,000'],
  ['min(a, 1,500)', 8, 'put a space after the comma'],
  ['a > 1,00,000', 5, 'Write 100000'],
  ['a > 2,5', 6, 'decimals with a point'],
  ['a > £5', 5, 'Leave out £'],
  ['a * 20%', 7, 'amount * 0.2'],
  ['a = "red', 5, 'This " is never closed'],
  ['a = "red""', 5, 'This " is never closed'],
  ['`a', 1, 'This ` is never closed'],
  ['a < b < c', 7, 'a < b and b < c'],
  ['summ(a)', 1, 'There is no function "summ". Did you mean "sum"?'],
  ['constructor(a)', 1, 'There is no function'],
  ['a-sum(b)', 1, 'a - sum'],
  ['a- b', 1, 'write `a-`'],
  ['round()', 1, 'as in round(total, 2)'],
  ['if(a; 1; 2)', 5, 'Write a comma'],
  ['AND(a, b)', 1, 'as in a and b'],
  ['in > 1', 1, 'write `in`'],
  ['not = 1', 1, 'write `not`'],
  ['not - 1 > 0', 1, 'write `not`'],
  ['a in ("x", "y")', 6, 'square brackets'],
  ['(a + 1', 7, 'to close the "(" at column 1'],
  ['[1, 2', 6, 'a comma or "]"'],
  ['a.', 3, 'a name after the dot'],
  ['a is 1', 3, 'Compare with ='],
  ['a contains "x"', 3, '"value" in list'],
  ['{{a}} > 1', 1, 'without braces'],
  ['a = 01', 5, 'Write "01" in quotes'],
  ['1234567890123456', 1, 'at most 15 digits'],
  ['2030-02-30', 1, 'is not a date'],
  ['2030-13', 1, '2030 - 13'],
  ['a > 31/12/2030', 5, 'Write a date as 2030-12-31'],
  ['9:30', 1, '09:30'],
  ['b - a > 30 days', 12, 'a plain number of days'],
  ['a\u200b > 1', 2, 'U+200B'],
  [`${'('.repeat(51)}1${')'.repeat(51)}`, 52, 'at most 50 deep'],
  [`${'not '.repeat(4000)}a`, 205, 'at most 50 deep'],
  ['a'.repeat(20_001), 20_001, 'at most 20,000 characters'],
];

for (const [source, column, words] of MISTAKES) {
  test(`${JSON.stringify(source.slice(0, 30))} is refused with its place and advice`, () => {
    const { mistake } = parse(source);
    assert.ok(mistake.message.includes(words), mistake.message);
    assert.equal(mistake.column, column);
  });
}

test('the longest and the deepest expressions work', () => {
  const largest = [
    [`1${'+1'.repeat(9999)}`, 10_000],
    [`${'a = 1 or '.repeat(2000)}true`, true],
    [`${'sum('.repeat(50)}1${')'.repeat(50)}`, 1],
    [`a${'.a'.repeat(9999)}`, undefined],
  ];
  for (const [source, value] of largest) {
    const { expression } = parse(source);
    assert.deepEqual(check(expression, (name) => (name === 'a' ? 'unknown' : undefined)).mistakes, []);
    assert.equal(evaluate(expression, { answers: {}, today: '2030-06-15' }), value);
  }
});

test('an expression keeps its source, and lists each name once', () => {
  const source = 'sum(costs.amount) > a-b - b and not `in` or today + years years in [c, -b]';
  const { expression } = parse(source);
  assert.equal(expression.source, source);
  assert.deepEqual(namesIn(expression), ['costs', 'a-b', 'b', 'in', 'years', 'c']);
});
