import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { check, evaluate, namesIn, parse } from '../../src/expression/index.ts';

const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 12, numRuns: 500 });
const resultOf = (source, answers = {}) => evaluate(parse(source).expression, { answers, today: '2030-06-15' });

test('any text gives an expression, or a mistake with a place in it', () => {
  const pieces = fc.constantFrom(...'a b-c 1 2.5 2030-12 " \' ` ( ) [ ] , . + - * = < not in or sum days'.split(' '));
  const jumble = fc.array(pieces, { maxLength: 8 }).map((parts) => parts.join(' '));
  holds(fc.oneof(jumble, fc.string({ unit: 'binary' })), (source) => {
    const { expression, mistake } = parse(source);
    assert.ok(expression ? expression.source === source : mistake.column >= 1 && mistake.column <= source.length + 1);
  });
});

test('any text and any name can be written', () => {
  holds(fc.string({ minLength: 1 }), fc.constantFrom('"', "'"), (text, quote) => {
    assert.equal(resultOf(quote + text.replaceAll(quote, quote + quote) + quote), text);
  });
  holds(fc.oneof(fc.stringMatching(/^[A-Za-z][\w-]*$/), fc.constantFrom('not', 'in', 'today')), (name) => {
    assert.equal(resultOf(`\`${name}\` - 1`, { [name]: 3 }), 2);
  });
});

const { anySource } = fc.letrec((tie) => {
  const inner = tie('anySource');
  const sign = fc.constantFrom(...'+ - * / = != < >= in and or'.split(' '), 'not in');
  const filled = (choices, ...parts) =>
    fc.tuple(choices, ...parts).map(([form, ...values]) => form.replace(/#/g, () => values.shift()));
  const unary = '(not #)|-#|count(#)|sum(#)|answered(#)|length(#)|month(#)|round(#)|max(#)'.split('|');
  const binary = '[#, #]|(# + # days)|(# - # years)|min(#, #)|round(#, #)|years(#, #)|if(#, #)'.split('|');
  return {
    anySource: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('a', 'b', 'a.b', '0', '2.5', '"x"', 'true', 'today', '2030-12', '17:30'),
      filled(fc.constantFrom(...unary), inner),
      filled(fc.constantFrom(...binary), inner, inner),
      filled(fc.constant('(# # #)'), inner, sign, inner),
    ),
  };
});

test('no expression throws or gives an unusable number, whatever the answers hold', () => {
  const stored = fc.oneof(fc.jsonValue(), fc.double(), fc.constantFrom('2030-02-30', '9999-12-31', [{ b: 1e308 }]));
  holds(anySource, fc.record({ a: stored, b: stored }), (source, answers) => {
    const result = resultOf(source, answers);
    assert.ok(typeof result !== 'number' || Number.isFinite(result));
  });
});

test('the type check reports the names that are read, and foretells the type of the result', () => {
  const tests = {
    number: Number.isFinite,
    boolean: (value) => typeof value === 'boolean',
    date: (value) => value.length === 10,
  };
  const types = { a: 'number', b: 'date' };
  holds(anySource, (source) => {
    const { expression } = parse(source);
    const unknown = check(expression, () => undefined).mistakes.flatMap(({ unknownName }) => unknownName ?? []);
    const isComplete = check(expression, () => undefined).mistakes.length === unknown.length;
    if (isComplete) assert.deepEqual([...new Set(unknown)], namesIn(expression));
    const { type, mistakes } = check(expression, (name) => types[name]);
    const result = resultOf(source, { a: 3, b: '2031-01-31' });
    if (mistakes.length === 0 && result !== undefined && tests[type]) assert.ok(tests[type](result));
  });
});

test('arithmetic on pounds agrees with arithmetic on whole pence', () => {
  const pence = fc.integer({ min: -1e9, max: 1e9 });
  holds(pence, pence, fc.integer({ min: 1, max: 999 }), (a, b, n) => {
    const answers = { a: a / 100, b: b / 100, n };
    assert.equal(resultOf('a - b * n', answers), (a - b * n) / 100);
    assert.equal(resultOf('sum(a, b)', answers), (a + b) / 100);
    assert.equal(resultOf('a / n * n', answers), a / 100);
  });
});

test('date arithmetic agrees with the calendar', () => {
  const dates = fc.date({ min: new Date('1600-01-01'), max: new Date('2500-01-01'), noInvalidDate: true });
  const iso = (time) => new Date(time).toISOString().slice(0, 10);
  holds(dates, fc.integer({ min: -5000, max: 5000 }), (date, n) => {
    const answers = { d: iso(date), n };
    assert.equal(resultOf('d + n days', answers), iso(date.getTime() + n * 86_400_000));
    assert.equal(resultOf('d + n days - d', answers), n);
    const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + n];
    const sameDayOrLast = Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0));
    assert.equal(resultOf('d + n months', answers), iso(sameDayOrLast));
  });
});
