import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { createLocale } from '../../src/common/locale.ts';
import { normalise } from '../../src/common/text.ts';
import { builtInTypes } from '../../src/fields/built-in.ts';
import { readField } from '../../src/fields/field.ts';

const LANGUAGES = [
  'en',
  'de',
  'de-CH',
  'fr',
  'es',
  'pl',
  'cs',
  'ru',
  'el',
  'fi',
  'tr',
  'he',
  'ar-EG',
  'fa',
  'hi',
  'ja',
];
const locales = Object.fromEntries(LANGUAGES.map((language) => [language, createLocale(language)]));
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
      ['5,25', 5.25],
      ['5.25', 5.25, 'de'],
      ['0,125', 0.125],
      ['1234,567', 1234.567],
      ['1.234,50', 1234.5],
      ['1\u202f234,567', 1234.567, 'fr'],
      ['1,234.567', 1234.567],
      ['1’234.5', 1234.5, 'de-CH'],
      ['1,500', 1500],
      ['1,500', 1.5, 'de'],
      ['1.500', '!ambiguous', 'fr'],
      ['1,234,56', '!invalid'],
      ['1,50,000', '!invalid'],
      ['1,50,000', 150_000, 'hi'],
      ['1 23', '!invalid'],
      ['٤٢', 42],
      ['۱٬۲۳۴٫۵', 1234.5, 'de'],
      ['४२', 42, 'ar-EG'],
      ['𝟜𝟚', 42],
      ['45²', '!invalid'],
      ['1½', '!invalid'],
      ['①', '!invalid'],
      ['-', '!invalid'],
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
      [['٥', '٣', '١٩٩٢'], '1992-03-05'],
      [['5', 'marca', '1992'], '1992-03-05', 'pl'],
      [['5', 'červen', '1992'], '1992-06-05', 'cs'],
      [['5', 'de marzo', '1992'], '1992-03-05', 'es'],
      [['1er', 'fevr.', '1992'], '1992-02-01', 'fr'],
      [['５日', '３月', '１９９２年'], '1992-03-05', 'ja'],
      [['2²', '3', '1992'], '!invalid'],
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
    { type: 'text' },
    [
      ...['\u200b', ' \u200d\ufe0f ', '\u2060\u00ad', '\u3164', '\u2800', '\u200f'].map((unseen) => [
        unseen,
        '!required',
      ]),
      ['\u200b A\u00adB\u200d1\u200b2\u200e', 'AB12'],
      ...[
        'می\u200cخواهم',
        'ന്\u200d',
        'Auf\u200clage',
        '❤️‍🔥',
        '1️⃣',
        '🏴󠁧󠁢󠁷󠁬󠁳󠁿',
        '葛\u{e0100}',
        'ภาษา\u200bไทย',
        'שפת C++\u200e היא',
        'O’Dell 45² ٤٢',
      ].map((kept) => [kept, kept]),
    ],
  ],
  [
    { type: 'text', pattern: "[\\p{L}' -]+" },
    [
      ['O’Dell', "O'Dell"],
      ['Zoe\u0308', 'Zoë'],
      ['Alt\u2011Stein\u00a0Zoe\u0308', 'Alt-Stein Zoë'],
      ['O’Dell 2', '!pattern'],
    ],
  ],
  [{ type: 'text', pattern: '[\\p{L}’]+' }, [['Zoe\u0308’s', 'Zoë’s']]],
  [
    { type: 'text', pattern: "([A-Za-z']+ ?)+" },
    [['Anna Katharina Elisabeth von Hohenberg zu O’Dell', "Anna Katharina Elisabeth von Hohenberg zu O'Dell"]],
  ],
  [
    { type: 'text', pattern: 'M\\d\\d' },
    [
      ['Ｍ٤٢', 'M42'],
      ['M4²', '!pattern'],
    ],
  ],
  [
    { type: 'email' },
    [
      ['mira.o’dell@example.org', "mira.o'dell@example.org"],
      ['mi\u200dra@straße.example', 'mira@straße.example'],
      ...['mira.@example.org', '.mira@example.org', 'a..b@example.org', 'mira@-a.example', 'mira@a..example'].map(
        (wrong) => [wrong, '!invalid'],
      ),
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
      ['٠٢٠ ٧٩٤٦', '020 7946'],
      ['020 794²', '!invalid'],
      ['call me', '!invalid'],
    ],
  ],
  [
    { type: 'url' },
    [
      ['example.com/a', 'https://example.com/a'],
      ['exam\u200bple.com/@mira', 'https://example.com/@mira'],
      ['192.0.2.1:8080', 'https://192.0.2.1:8080'],
      ['mira@example.org', '!invalid'],
      ['https://mira:secret@example.org', '!invalid'],
      ['2079460000', '!invalid'],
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

test('a number that is put back into its input reads as the same number, whatever the browser prefers', () => {
  const field = fieldOf({ type: 'number' });
  const language = fc.constantFrom(...LANGUAGES);
  const numbers = fc.oneof(fc.integer(), fc.integer({ min: -999_999, max: 999_999 })).map((whole) => whole / 1000);
  fc.assert(
    fc.property(numbers, language, language, (value, page, browser) => {
      const reader = { ...locales[page], browserLanguages: () => [browser] };
      const { f } = field.type.write(value, field, reader);
      assert.deepEqual(field.type.read({ f: f.map(normalise) }, field, reader), { value });
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('every month is read as its language writes it, alone and in a date', () => {
  for (const language of LANGUAGES) {
    for (let month = 1; month <= 12; month += 1) {
      for (const options of [{ month: 'long' }, { month: 'short' }, { dateStyle: 'long' }]) {
        const format = new Intl.DateTimeFormat(locales[language].tag, { ...options, calendar: 'gregory' });
        const { value } = format.formatToParts(new Date(2001, month - 1, 15)).find(({ type }) => type === 'month');
        const expected = `1992-${String(month).padStart(2, '0')}-05`;
        assert.equal(read({ type: 'date' }, ['5', value, '1992'], language), expected, `${value} in ${language}`);
      }
    }
  }
});

test('cleaning text a second time changes nothing', () => {
  const unit = fc.constantFrom(...'a1 אก❤\u200b\u200c\u200d\u200e\u202b\u3164\u00ad\u20e3\ufe0f');
  fc.assert(
    fc.property(fc.string({ unit }), (text) => normalise(normalise(text)) === normalise(text)),
    { seed: 1, numRuns: 5000 },
  );
});
