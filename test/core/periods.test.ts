import fc from 'fast-check';
import { test } from 'tap';
import { addDays, dayInZone, isDay } from '../../src/core/days.js';
import { toHours } from '../../src/core/durations.js';
import { AppError } from '../../src/core/errors.js';
import { checkRangeInput, resolvePeriod, shiftRange, weekName, weekOf } from '../../src/core/periods.js';

const on = (today: string, weekStart = 1) => ({ today, weekStart, timeZone: 'UTC' });
const span = (period: string, calendar = on('2026-03-31')) => Object.values(resolvePeriod(period, calendar)).join(' ');

test('each period is the range that its name says', async (t) => {
  const expected = {
    today: '2026-03-31 2026-03-31',
    yesterday: '2026-03-30 2026-03-30',
    'this-week': '2026-03-30 2026-04-05',
    'last-week': '2026-03-23 2026-03-29',
    'this-month': '2026-03-01 2026-03-31',
    'last-month': '2026-02-01 2026-02-28',
    'this-quarter': '2026-01-01 2026-03-31',
    'last-quarter': '2025-10-01 2025-12-31',
    'this-year': '2026-01-01 2026-12-31',
    'last-year': '2025-01-01 2025-12-31',
    'last-7-days': '2026-03-25 2026-03-31',
    '2026-W41': '2026-10-05 2026-10-11',
    '2026-W53': '2026-12-28 2027-01-03',
    '2026-W01': '2025-12-29 2026-01-04',
    '2024-02': '2024-02-01 2024-02-29',
  };
  for (const [period, range] of Object.entries(expected)) t.equal(span(period), range, period);
  t.equal(span('this-week', on('2026-10-11', 0)), '2026-10-11 2026-10-17');
  t.equal(span('2026-W41', on('2026-10-11', 0)), '2026-10-04 2026-10-10');
});

test('a period that does not exist is refused', async (t) => {
  for (const period of ['2025-W53', '2026-W00', '2026-13', 'last-0-days', 'next-week', '']) {
    t.throws(() => span(period), { code: 'INVALID_PARAMS' }, period);
  }
  t.throws(() => span('last-3661-days'), { code: 'DATE_RANGE_EXCEEDS_LIMIT' });
});

test('a range is checked for form, order and length', async (t) => {
  const check = (start_date?: string, end_date?: string, period?: string) => () =>
    checkRangeInput({ start_date, end_date, period });
  for (const day of ['2026-02-30', '2026-1-5', '05/10/2026', '2026-10-05T00:00:00Z', '']) {
    t.throws(check(day, '2026-12-01'), { code: 'INVALID_DATE_FORMAT' }, day);
  }
  t.throws(check('2026-10-05', '2026-10-04'), { code: 'INVALID_DATE_RANGE' });
  t.throws(check(undefined, '2026-10-05'), { code: 'INVALID_DATE_RANGE' });
  t.throws(check('2026-10-05', '2026-10-06', 'today'), { code: 'INVALID_PARAMS' });
  t.doesNotThrow(check('2016-01-01', addDays('2016-01-01', 3659)));
  t.throws(check('2016-01-01', addDays('2016-01-01', 3660)), { code: 'DATE_RANGE_EXCEEDS_LIMIT' });
});

test("a week's name leads back to that week, whichever day weeks start on", async (t) => {
  const property = fc.property(fc.nat(9000), fc.nat(6), (offset, weekStart) => {
    const day = addDays('2010-01-01', offset);
    return span(weekName(day, weekStart), on(day, weekStart)) === Object.values(weekOf(day, weekStart)).join(' ');
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 3000 }));
});

test('any text is either a real range or a clear refusal', async (t) => {
  const part = fc.oneof(
    fc.constantFrom('last', 'this', 'days', 'week', 'year', 'W53', 'w1', '0000', '9999', '2999', '1000', '12'),
    fc.nat().map(String),
    fc.string(),
  );
  const property = fc.property(fc.array(part, { maxLength: 3 }), (parts) => {
    try {
      const { start, end } = resolvePeriod(parts.join('-'), on('2026-03-31'));
      return isDay(start) && isDay(end) && start <= end;
    } catch (error) {
      return error instanceof AppError;
    }
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 1, numRuns: 20_000 }));
});

test('whole months shift by months, and other ranges by their length', async (t) => {
  t.strictSame(shiftRange({ start: '2026-03-01', end: '2026-03-31' }, -1), { start: '2026-02-01', end: '2026-02-28' });
  t.strictSame(shiftRange({ start: '2026-10-01', end: '2026-12-31' }, 1), { start: '2027-01-01', end: '2027-03-31' });
  t.strictSame(shiftRange({ start: '2026-03-01', end: '2026-03-10' }, -1), { start: '2026-02-19', end: '2026-02-28' });
});

test('today depends on the zone', async (t) => {
  const instant = Date.parse('2026-10-11T11:30:00Z');
  t.strictSame(
    ['Pacific/Auckland', 'UTC', 'Etc/GMT+12'].map((zone) => dayInZone(instant, zone)),
    ['2026-10-12', '2026-10-11', '2026-10-10'],
  );
});

test('hours round half up, free of binary fractions', async (t) => {
  t.strictSame([17, 18, 3618, 27_000].map(toHours), [0, 0.01, 1.01, 7.5]);
});
