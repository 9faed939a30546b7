import assert from 'node:assert/strict';
import { test } from 'node:test';
import { walk } from '../../src/wizard/route.ts';
import { noteWizard, startApp } from '../support/app.ts';

const wizardWith = (limits, timezone) =>
  noteWizard({
    timezone,
    steps: [{ id: 'day', title: 'Day', fields: { day: { type: 'date', label: 'Day', ...limits } } }],
  });

function problemAt(time, day, limits, timezone) {
  const progress = { values: new Map([['day', day]]), submitted: new Set(['day']), setBy: new Map() };
  return walk(wizardWith(limits, timezone), progress, new Date(time)).current?.problems.get('day').code;
}

test('today is any date that it is on earth, or the one in the time zone of the wizard', () => {
  for (const [time, timezone, expected] of [
    ['2030-06-15T09:59Z', undefined, [14, 15]],
    ['2030-06-15T10:00Z', undefined, [14, 15, 16]],
    ['2030-06-15T12:00Z', undefined, [15, 16]],
    ['2030-06-15T22:59Z', 'Europe/London', [15]],
    ['2030-06-15T23:00Z', 'Europe/London', [16]],
    ['2030-06-15T06:59Z', 'America/Los_Angeles', [14]],
  ]) {
    const passes = (day) => !problemAt(time, `2030-06-${day}`, { min: 'today', max: 'today' }, timezone);
    assert.deepEqual([13, 14, 15, 16, 17].filter(passes), expected, `${time} ${timezone}`);
  }
});

test('a stored date keeps passing max, and passes min until its day is over everywhere', () => {
  for (const time of ['2030-06-15T10:00Z', '2030-06-16T00:00Z', '2030-06-17T11:59Z']) {
    assert.equal(problemAt(time, '2030-06-16', { min: 'today', max: 'today' }), undefined);
  }
  assert.equal(problemAt('2030-06-17T12:00Z', '2030-06-16', { max: 'today' }), undefined);
  assert.equal(problemAt('2030-06-17T12:00Z', '2030-06-16', { min: 'today' }), 'min');
});

test('people at both ends of the earth can give their own today', async (t) => {
  const app = await startApp(t, { wizards: [wizardWith({ min: 'today', max: 'today' })] });
  for (const timeZone of ['Pacific/Kiritimati', 'Pacific/Pago_Pago']) {
    const { page } = await app.visit({ day: new Date().toLocaleDateString('sv', { timeZone }) });
    assert.equal(page.path, '/note/done', timeZone);
  }
});

test('an unknown time zone is a mistake', () => {
  assert.throws(() => wizardWith({}, 'London'), /"timezone" .*a time zone such as Europe\/London/);
});
