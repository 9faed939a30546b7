import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createLocale } from '../../src/common/locale.ts';
import { builtInTypes } from '../../src/fields/built-in.ts';
import { choiceList, withoutOptions } from '../../src/fields/choice.ts';
import { describeProblem, inputsOf, readField } from '../../src/fields/field.ts';

const scope = { answers: {}, today: '2030-06-15' };
const locales = Object.fromEntries(['en', 'de', 'fr', 'de-CH', 'ar-EG', 'ja'].map((tag) => [tag, createLocale(tag)]));
const fieldOf = ({ type, ...settings }) => ({ name: 'f', label: 'F', ...settings, type: builtInTypes[type] });

/** The answer, or `!` and the error. A list is typed into the field's boxes in order, or else ticked. */
function read(settings, typed, language = 'en') {
  const field = fieldOf(settings);
  const boxes = inputsOf(field).map((input, index) => [input, [typed[index] ?? '']]);
  const inputs = field.type.inputs ? Object.fromEntries(boxes) : { f: [typed].flat() };
  const { value, problem } = readField(field, inputs, locales[language], scope);
  return problem ? `!${describeProblem(problem, field, locales[language]).message}` : value;
}

const GBP = { type: 'money', currency: 'GBP' };
const EUR = { type: 'money', currency: 'EUR' };
const TIME = { type: 'time' };
const NO_TIME = '!Enter a real time, like 09:30 or 5:30pm';
const HELPS = { type: 'checkboxes', min: 2, options: ['A', 'B', { value: 'no', label: 'None', exclusive: true }] };
const ABROAD = { type: 'address', parts: ['line1', 'postcode', 'region', 'country'] };
const HOME = { line1: '1 High St', city: 'Leeds', postcode: 'LS1 1AA' };

for (const [settings, typed, expected, language] of [
  [{ type: 'yesno' }, 'false', false],
  [{ type: 'yesno' }, 'Yes', true],
  [{ type: 'yesno' }, '', '!Choose yes or no'],
  [{ type: 'yesno', optional: true }, '', undefined],
  ...['£1,200', '1200', '£ 1,200.00', '1 200 GBP', 'gbp1200', '1200 pounds', '￡１２００'].map((text) => [
    GBP,
    text,
    1200,
  ]),
  ...['-£5.50', '£-5.50', '−5.5'].map((text) => [GBP, text, -5.5]),
  [GBP, '1 pound', 1],
  [GBP, '12.345', '!Use no more than 2 decimal places'],
  [GBP, '1.200', '!Use no more than 2 decimal places'],
  [GBP, '0.001', '!Use no more than 2 decimal places'],
  ...['$5', '£', '50p', '1e3', '--£5'].map((text) => [GBP, text, '!Enter an amount, like £12.50']),
  [{ ...GBP, max: 5000 }, '5000.01', '!Enter £5,000.00 or less'],
  [{ ...GBP, integer: true }, '5.50', '!Enter a whole number'],
  [{ ...GBP, integer: true, min: 2000 }, '5', '!Enter £2,000 or more'],
  [EUR, '1.200,50 €', 1200.5, 'de'],
  [EUR, '1.200 Euro', 1200, 'de'],
  [EUR, '12,- €', 12, 'de'],
  [{ type: 'money', currency: 'JPY' }, '¥1,200', 1200],
  [{ type: 'money', currency: 'JPY' }, '1.5', '!Enter a whole number'],
  [{ type: 'money', currency: 'KWD' }, '1.234', 1.234],
  [{ type: 'number', unit: 'ha', decimals: 4 }, '1.2345 HA', 1.2345],
  [{ type: 'number', unit: 'm2' }, '12m2', 12],
  [{ type: 'number', unit: 'kg' }, '12 lb', '!Enter a number, like 12.5'],
  [{ type: 'number', prefix: 'No.', unit: '%', max: 9 }, 'no. 10 %', '!Enter No. 9% or less'],
  [{ type: 'number', decimals: 1 }, '1.25', '!Use no more than 1 decimal place'],
  [{ type: 'month' }, ['Mar', '2030'], '2030-03'],
  [{ type: 'month' }, ['märz', '2030'], '2030-03', 'de'],
  [{ type: 'month' }, ['13', '2030'], '!Enter a real month, like 3 or March'],
  [{ type: 'month' }, ['3', '30'], '!Enter the year with four digits, like 1992'],
  [{ type: 'month', max: 'today' }, ['6', '2030'], '2030-06'],
  [{ type: 'month', max: 'today' }, ['7', '2030'], '!Enter June 2030 or an earlier month'],
  [{ type: 'month', min: '2030-06-30' }, ['6', '2030'], '2030-06'],
  [{ type: 'date', max: '2028-02' }, ['1', '3', '2028'], '!Enter 29 February 2028 or an earlier date'],
  [{ type: 'date', min: '2028-02' }, ['31', '1', '2028'], '!Enter 1 February 2028 or a later date'],
  ...['17:30', '5:30pm', '5.30 P.M.', '1730', '17h30', '17.30 Uhr', '17:30:00', '17:30pm', '１７時３０分'].map(
    (text) => [TIME, text, '17:30'],
  ),
  ...['12am', 'midnight', '24:00', '0:00'].map((text) => [TIME, text, '00:00']),
  ...['12pm', 'Noon', '12'].map((text) => [TIME, text, '12:00']),
  [TIME, '930', '09:30'],
  [TIME, '5', '!This could be two different times. Enter either 05:00 or 17:00'],
  ...['25:00', '9:60', '9:5', '17:30am', '17:30:15', 'soon'].map((text) => [TIME, text, NO_TIME]),
  [{ ...TIME, min: '09:00' }, '8am', '!Enter 09:00 or a later time'],
  [{ type: 'country' }, 'de', 'DE'],
  [{ type: 'country' }, 'EU', '!Choose a country from the list'],
  [{ type: 'address' }, ['1 High St', '', 'Leeds', 'LS1 1AA'], HOME],
  [{ type: 'address' }, [], '!Enter an address'],
  [{ type: 'address', optional: true }, [], undefined],
  [{ type: 'address', optional: true }, ['1 High St'], '!Enter the town or city and the postcode'],
  [ABROAD, ['Weg 1', '01067', '', 'DE'], { line1: 'Weg 1', postcode: '01067', country: 'DE' }],
  [ABROAD, ['Weg 1', '01067', '', 'ZZ'], '!Choose a country from the list'],
  [{ type: 'textarea', maxWords: 3 }, 'one  well-known\nword', 'one  well-known\nword'],
  [{ type: 'textarea', maxWords: 1 }, 'a b', '!Use 1 word or fewer. You have used 2'],
  [{ type: 'text', minWords: 3 }, 'a b', '!Use at least 3 words. You have used 2'],
  [{ type: 'text', maxLength: 2 }, 'a👩‍👩‍👧é', '!Use 2 characters or fewer. You have used 3'],
  [{ type: 'text', maxLength: 2 }, 'a'.repeat(9000), '!Use 2 characters or fewer'],
  [{ type: 'text', pattern: 'M\\d', example: 'M1' }, 'x', '!Enter this in the expected format, like M1'],
  [{ type: 'text', pattern: 'M\\d', example: 'M1' }, '', '!Enter an answer'],
  [HELPS, ['no'], ['no']],
  [HELPS, ['A'], '!Choose at least 2'],
  [HELPS, ['A', 'no'], '!Choose “None” on its own, or untick it'],
]) {
  test(`${JSON.stringify(settings)} reads ${JSON.stringify(typed).slice(0, 40)} as ${JSON.stringify(expected)}`, () =>
    assert.deepEqual(read(settings, typed, language), expected));
}

test('answers are shown in the language of the page', () => {
  for (const [settings, value, english, german] of [
    [GBP, 1200, '£1,200.00', '1.200,00\u00a0£'],
    [{ type: 'number', unit: { en: 'days', de: 'Tage' } }, 1.5, '1.5 days', '1,5 Tage'],
    [{ type: 'yesno' }, false, 'No', 'Nein'],
    [{ type: 'month' }, '2030-12', 'December 2030', 'Dezember 2030'],
    [ABROAD, { line1: 'Weg 1', country: 'AT' }, 'Weg 1, Austria', 'Weg 1, Österreich'],
  ]) {
    const field = fieldOf(settings);
    assert.deepEqual(
      [locales.en, locales.de].map((locale) => field.type.show(value, field, locale, {})),
      [english, german],
    );
  }
});

test('any amount reads back from its input, and from how it is shown', () => {
  const currencies = fc.constantFrom(['GBP', 100], ['EUR', 100], ['CHF', 100], ['JPY', 1], ['KWD', 1000]);
  const property = fc.property(
    currencies,
    fc.integer(),
    fc.constantFrom(...Object.keys(locales)),
    ([currency, unit], units, tag) => {
      const [settings, value] = [{ type: 'money', currency }, units / unit];
      const field = fieldOf(settings);
      assert.equal(read(settings, field.type.write(value, field, locales[tag]).f, tag), value);
      assert.equal(read(settings, field.type.show(value, field, locales[tag], {}), tag), value);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a computed number is rounded in decimal, to what could be typed', () => {
  const round = (settings, value) => builtInTypes[settings.type].round(value, fieldOf(settings));
  assert.deepEqual(
    [
      round(GBP, 1.005),
      round(GBP, -0.001),
      round({ type: 'number', decimals: 1 }, -0.25),
      round({ type: 'number' }, 0.125),
    ],
    [1.01, 0, -0.3, 0.125],
  );
});

test('a list keeps its look-up until it changes', () => {
  const options = ['a', 'b'];
  assert.equal(choiceList({ options }, {}), choiceList({ options: () => options }, {}));
  assert.equal(withoutOptions(options, [0]), withoutOptions(options, [0]));
  options[1] = 'c';
  assert.deepEqual(['b', 'c'].map(choiceList({ options }, {}).find), [undefined, { value: 'c' }]);
});

test('a message takes the plural forms of its language', () => {
  const polish = createLocale('pl', {
    'app.n': '{{count}} słów',
    'app.n.one': '1 słowo',
    'app.n.few': '{{count}} słowa',
  });
  assert.deepEqual(
    [1, 22, 25].map((count) => polish.say('app.n', { count })),
    ['1 słowo', '22 słowa', '25 słów'],
  );
});

test('a reworded message is used whatever the count, and with an example', () => {
  const locale = createLocale('en', { 'error.maxLength': 'Max {{limit}}', 'error.pattern': 'Wrong' });
  const field = fieldOf({ type: 'text', example: 'M1' });
  const problems = [{ code: 'maxLength', limit: 1, length: 2 }, { code: 'pattern' }];
  assert.deepEqual(
    problems.map((problem) => describeProblem(problem, field, locale).message),
    ['Max 1', 'Wrong'],
  );
});
