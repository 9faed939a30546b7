import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createLocale } from '../../src/common/locale.ts';
import { normalise } from '../../src/common/text.ts';
import { builtInTypes } from '../../src/fields/built-in.ts';
import { readField } from '../../src/fields/field.ts';

const locales = { en: createLocale('en'), de: createLocale('de') };
const fieldOf = ({ type, ...settings }) => ({ name: 'f', label: 'F', ...settings, type: builtInTypes[type] });

/** The answer, or the problem as `!code`. A date is typed as [day, month, year]. */
function read(settings, typed, language = 'en') {
  const inputs =
    settings.type === 'date'
      ? Object.fromEntries(['day', 'month', 'year'].map((box, index) => [`f-${box}`, [normalise(typed[index])]]))
      : { f: [typed].flat().map(normalise) };
  const { value, problem } = readField(fieldOf(settings), inputs, locales[language], {
    answers: {},
    today: '2030-06-15',
  });
  return problem ? `!${problem.code}` : value;
}

const FAMILY = '👨‍👩‍👧';
const PETS = ['Cat', 'Dog', { value: 3, label: 'Three' }];

for (const [settings, rows] of [
  [
    { type: 'number' },
    [
      ['1,234.50', 1234.5],
      ['1.234,50', 1234.5, 'de'],
      [' 42 ', 42],
      ['４２', 42],
      ['1 234', 1234],
      ['−3', -3],
      ['.5', 0.5],
      ['0', 0],
      ['5,99', '!invalid'],
      ['5.99', '!invalid', 'de'],
      ['5,99', 5.99, 'de'],
      ['1e3', '!invalid'],
      ['0x10', '!invalid'],
      ['12345678901234567890', '!invalid'],
      ['', '!required'],
    ],
  ],
  [
    { type: 'number', integer: true, min: 1, max: 9 },
    [
      ['1.5', '!integer'],
      ['0', '!min'],
      ['10', '!max'],
      ['9', 9],
    ],
  ],
  [
    { type: 'date', max: 'today' },
    [
      [['5', 'Jan', '1992'], '1992-01-05'],
      [['5th', 'january', '1992'], '1992-01-05'],
      [['05', '01', '1992'], '1992-01-05'],
      [['5.', 'März', '1992'], '1992-03-05', 'de'],
      [['29', '2', '2024'], '2024-02-29'],
      [['29', '2', '2023'], '!invalid'],
      [['5', '13', '1992'], '!invalid'],
      [['5', 'Ju', '1992'], '!invalid'],
      [['5', '1', '92'], '!year'],
      [['15', '6', '2030'], '2030-06-15'],
      [['16', '6', '2030'], '!max'],
      [['', '', ''], '!required'],
    ],
  ],
  [
    { type: 'text', minLength: 2, maxLength: 3 },
    [
      [FAMILY.repeat(3), FAMILY.repeat(3)],
      [FAMILY.repeat(4), '!maxLength'],
      [FAMILY, '!minLength'],
      ['e\u0301'.repeat(3), 'e\u0301'.repeat(3)],
    ],
  ],
  [
    { type: 'textarea', maxLength: 3 },
    [
      ['a\r\nb', 'a\nb'],
      ['a\x00\x0cb\x07', 'a\nb'],
      ['  \n ', '!required'],
    ],
  ],
  [
    { type: 'text', pattern: '[A-Z]{2}|\\d' },
    [
      ['AB', 'AB'],
      ['ABC', '!pattern'],
    ],
  ],
  [
    { type: 'email' },
    [
      ["o'example+forms@münchen.example", "o'example+forms@münchen.example"],
      ['\u202aada＠example.com\u202c', 'ada@example.com'],
      ['ada@example', '!invalid'],
      ['ada@example.com, bo@example.com', '!invalid'],
    ],
  ],
  [
    { type: 'tel' },
    [
      ['+44 (0)20 7946-0000 ext. 12', '+44 (0)20 7946-0000 ext. 12'],
      ['call me', '!invalid'],
    ],
  ],
  [
    { type: 'url' },
    [
      ['example.com/a', 'https://example.com/a'],
      ['javascript:alert(1)', '!invalid'],
    ],
  ],
  [
    { type: 'radio', options: PETS },
    [
      ['3', 3],
      ['Newt', '!invalid'],
    ],
  ],
  [
    { type: 'checkboxes', options: PETS, optional: true, max: 2 },
    [
      [
        ['Dog', 'Cat', 'Dog'],
        ['Cat', 'Dog'],
      ],
      [[], []],
      [['Cat', 'Newt'], '!invalid'],
      [['Cat', 'Dog', '3'], '!max'],
    ],
  ],
  [{ type: 'checkbox' }, [[[], '!required']]],
  [{ type: 'checkbox', optional: true }, [[[], false]]],
]) {
  test(`what people type into ${JSON.stringify(settings)}`, () => {
    for (const [typed, expected, language] of rows)
      assert.deepEqual(read(settings, typed, language), expected, JSON.stringify(typed));
  });
}

test('a number that is put back into its input reads as the same number', () => {
  const field = fieldOf({ type: 'number' });
  fc.assert(
    fc.property(fc.integer(), fc.constantFrom('en', 'de'), (cents, language) => {
      const { f } = field.type.write(cents / 100, field, locales[language]);
      assert.equal(read({ type: 'number' }, f, language), cents / 100);
    }),
    { seed: 1, numRuns: 500 },
  );
});
