// What people type in the built-in languages.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createLocale } from '../../src/common/locale.ts';
import { builtInTypes } from '../../src/fields/built-in.ts';
import { inputsOf, readField } from '../../src/fields/field.ts';

const SPACES = [' ', '\u00a0', '\u202f', '\u2009', '\u2007'];
const FIELDS = {
  number: { type: builtInTypes.number },
  euros: { type: builtInTypes.money, currency: 'EUR' },
  pounds: { type: builtInTypes.money, currency: 'GBP' },
  date: { type: builtInTypes.date },
  month: { type: builtInTypes.month },
  time: { type: builtInTypes.time },
};

/** The answer, or the problem as `!code`. A bar stands between the boxes of a date or a month. */
function read(kind, typed, locale) {
  const field = { name: 'f', label: 'F', ...FIELDS[kind] };
  const boxes = typed.split('|');
  const inputs = Object.fromEntries(inputsOf(field).map((input, index) => [input, [boxes[index]]]));
  const { value, problem } = readField(field, inputs, locale, { answers: {}, today: '2030-06-15' });
  return problem ? `!${problem.code}` : value;
}

for (const [language, kind, answer, ...spellings] of [
  ['fr', 'number', 1234.5, '1234,5', '1.234,5', ...SPACES.map((space) => `1${space}234,5`)],
  ['fr', 'number', 1.234, '1,234'],
  ['fr', 'euros', 1234.5, '1234,50€', '1 234,5 euros', ...SPACES.map((space) => `1${space}234,50${space}€`)],
  ['fr', 'pounds', 12, '12 livres', '12 livres sterling', '12,00 £GB', '12 £'],
  ['fr', 'date', '2030-02-01', '1er|févr.|2030', '1|Février|2030', '01|fev|2030'],
  ['fr', 'month', '2030-08', 'août|2030', 'AOUT|2030', 'aou\u0302t|2030'],
  ['fr', 'month', '2030-09', 'sept|2030', 'sept.|2030'],
  ['fr', 'month', '!invalid', 'jui|2030'],
  ['fr', 'time', '17:30', '17h30', '17 h 30', '17\u00a0h\u00a030', '17H30', '17 h 30 min', '17 heures 30'],
  ['fr', 'time', '12:00', 'midi', '12h', '12 heures'],
  ['fr', 'time', '00:00', 'Minuit', '0h'],
  ['es', 'number', 1234.5, '1.234,5', '1234,5', '1 234,5'],
  ['es', 'number', 1234, '1.234'],
  ['es-MX', 'number', 1234, '1,234'],
  ['es', 'euros', 1200, '1.200', '1.200,00 €', '1200 euros'],
  ['es', 'pounds', 12, '12 libras'],
  ['es', 'date', '2030-09-01', '1|sept|2030', '1.º|de septiembre|2030', '1|sep.|2030'],
  ['es', 'month', '2030-01', 'ene|2030', 'Enero|2030'],
  ['es', 'time', '17:30', '17:30 h', '17.30', '5:30 p. m.', '17:30 horas', '17:30 hs.'],
  ['es', 'time', '12:00', 'mediodía', 'mediodia'],
  ['es', 'time', '00:00', 'medianoche', '12 a. m.'],
  ['cy', 'number', 1234.5, '1,234.5'],
  ['cy', 'pounds', 1200, '£1,200', '1200 punt'],
  ['cy', 'pounds', 2, '2 bunt'],
  ['cy', 'date', '2030-01-01', '1|Ionawr|2030', '1af|ion|2030'],
  ['cy', 'date', '2030-07-21', '21ain|Gorffennaf|2030', '21|Gorff|2030'],
  ['cy', 'month', '2030-03', 'Mawrth|2030', 'Maw|2030', 'March|2030'],
  ['cy', 'time', '17:30', '5:30yp', '5.30 y.p.', '5:30 yh', '5:30pm'],
  ['cy', 'time', '09:00', '9yb'],
  ['cy', 'time', '12:00', 'hanner dydd', 'canol dydd', '12yp'],
  ['cy', 'time', '!invalid', '17:30yb'],
]) {
  test(`${language}: ${kind} ${answer}`, () => {
    const locale = createLocale(language);
    for (const typed of spellings) assert.equal(read(kind, typed, locale), answer, typed);
  });
}
