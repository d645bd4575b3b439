import fc from 'fast-check';
import { test } from 'tap';
import { loadConfig } from '../../../src/config.js';
import { latestRun, nextRun, parseSchedule } from '../../../src/features/digest/schedule.js';
import { localTime } from '../../fakes/toggl-data.js';

const SEED = 20_261_012;
const DAY = 86_400_000;
const NAMES = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

function runs(text: string, from: string, count = 3, zone = 'Europe/Berlin') {
  let at = Date.parse(from);
  return Array.from({ length: count }, () => {
    at = nextRun(parseSchedule(text)!, at, zone)!;
    return localTime(at / 1000, zone).slice(0, 16);
  }).join(' ');
}

test('words and cron give the times that they say', async (t) => {
  for (const [text, expected] of Object.entries({
    'every monday at 9am': '2026-10-19T09:00 2026-10-26T09:00 2026-11-02T09:00',
    'Every mon/thu, at 17:30': '2026-10-12T17:30 2026-10-15T17:30 2026-10-19T17:30',
    'every tuesday and friday at 12am': '2026-10-13T00:00 2026-10-16T00:00 2026-10-20T00:00',
    'every weekday': '2026-10-13T09:00 2026-10-14T09:00 2026-10-15T09:00',
    'every fri-sun 12pm': '2026-10-16T12:00 2026-10-17T12:00 2026-10-18T12:00',
    'every 2 weeks, on fri': '2026-10-23T09:00 2026-11-06T09:00 2026-11-20T09:00',
    'every other friday starting 2026-10-10': '2026-10-16T09:00 2026-10-30T09:00 2026-11-13T09:00',
    'every 1 months, on the last day': '2026-10-31T09:00 2026-11-30T09:00 2026-12-31T09:00',
    'every 3 months on the first monday at noon': '2027-01-04T12:00 2027-04-05T12:00 2027-07-05T12:00',
    'monthly on the last friday at 4:15 pm': '2026-10-30T16:15 2026-11-27T16:15 2026-12-25T16:15',
    'every month on the 2nd at 8': '2026-11-02T08:00 2026-12-02T08:00 2027-01-02T08:00',
    daily: '2026-10-13T09:00 2026-10-14T09:00 2026-10-15T09:00',
    '30 7 * * mon,wed': '2026-10-14T07:30 2026-10-19T07:30 2026-10-21T07:30',
    '@monthly': '2026-11-01T00:00 2026-12-01T00:00 2027-01-01T00:00',
  })) {
    t.equal(runs(text, '2026-10-12T08:00:00Z'), expected, text);
  }
});

test('every 2 weeks keeps its step through a year of 53 weeks', async (t) => {
  t.equal(runs('every 2 weeks, on fri', '2026-12-10T00:00:00Z'), '2026-12-18T09:00 2027-01-01T09:00 2027-01-15T09:00');
});

test('a time that a clock change skips or repeats comes once', async (t) => {
  t.equal(runs('every day at 2:30', '2026-03-28T00:00:00Z'), '2026-03-28T02:30 2026-03-29T03:00 2026-03-30T02:30');
  t.equal(runs('every day at 2:30', '2026-10-24T00:00:00Z'), '2026-10-24T02:30 2026-10-25T02:30 2026-10-26T02:30');
});

test('a schedule that is unclear or would never fire stops the start, naming the setting', async (t) => {
  for (const DIGEST_SCHEDULE of [
    ...[
      'every',
      'mondays',
      'every mon at 25:00',
      'every mon at 13pm',
      'every mon at 9:60',
      'every 0 weeks',
      'every mon 9',
    ],
    ...['every mon at 9 at 10', 'every month on the 31st', 'every month on the 5th monday', 'every 2 weekdays'],
    ...[
      'every day on mon',
      'every fri starting 2026-02-30',
      '0 9 30 2 *',
      '61 * * * *',
      '0 9 * *',
      '2030-01-01T09:00:00',
    ],
  ]) {
    t.throws(
      () => loadConfig({ env: { DIGEST_SCHEDULE }, envFile: null }),
      { message: /^DIGEST_SCHEDULE must be cron/ },
      DIGEST_SCHEDULE,
    );
  }
});

const zones = fc.constantFrom('UTC', 'Europe/Berlin', 'America/Santiago', 'Australia/Lord_Howe', 'Pacific/Kiritimati');
const instants = fc.integer({ min: Date.parse('2022-01-01'), max: Date.parse('2032-01-01') });

test('whatever the text, it is refused or it fires, and nothing throws', async (t) => {
  const soup = (words: string[], length: number) =>
    fc.array(fc.constantFrom(...words), { minLength: length, maxLength: length + 2 }).map((list) => list.join(' '));
  const words =
    'other 0 2 13 52 day weeks month on the last 3rd 28 mon fri/sat weekday and , at 9 5pm 23:59 starting 2027-02-28'.split(
      ' ',
    );
  const fields = '* * * * 0 1 7 31 60 */2 */0 1-5 5-1 1,2 L LW 15W 1#2 5#L ? MON feb -1 @daily'.split(' ');
  const texts = fc.oneof(
    fc.string({ unit: 'binary' }),
    soup(fields, 4),
    ...['every', 'every month on the', 'every 2 weeks on'].map((start) =>
      soup(words, 1).map((text) => `${start} ${text}`),
    ),
  );
  let accepted = 0;
  const property = fc.property(texts, instants, zones, (text, now, zone) => {
    const schedule = parseSchedule(text);
    if (!schedule) return true;
    accepted++;
    const next = nextRun(schedule, now, zone)!;
    return (
      next > now &&
      latestRun(schedule, now, next, zone) === next &&
      latestRun(schedule, now, next - 1, zone) === undefined
    );
  });
  t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: 2000 }));
  t.ok(accepted > 100, `${accepted} were schedules`);
});

test('however a weekly schedule is spelled, it fires on its days, at its time and in step', async (t) => {
  const spec = fc.record({
    days: fc.uniqueArray(fc.nat(6), { minLength: 1, maxLength: 3 }),
    weeks: fc.integer({ min: 1, max: 4 }),
    // Clocks change in the small hours, which has a test of its own.
    hour: fc.integer({ min: 4, max: 22 }),
    minute: fc.nat(59),
    separator: fc.constantFrom('/', ', ', ' and ', ' '),
    comma: fc.constantFrom('', ','),
    letters: fc.constantFrom(3, 9),
    twelveHours: fc.boolean(),
    shouts: fc.boolean(),
  });
  const property = fc.property(spec, instants, zones, ({ days, weeks, hour, minute, comma, ...style }, now, zone) => {
    const pad = (value: number) => String(value).padStart(2, '0');
    const time = style.twelveHours
      ? `${hour % 12 || 12}:${pad(minute)}${hour < 12 ? 'am' : 'pm'}`
      : `${hour}:${pad(minute)}`;
    const names = days.map((day) => NAMES[day]!.slice(0, style.letters)).join(style.separator);
    const text = `every ${weeks} weeks${comma} on ${names}${comma} at ${time}`;
    const schedule = parseSchedule(style.shouts ? text.toUpperCase() : text)!;

    const local = (ms: number) => localTime(Math.floor(ms / 1000), zone).slice(0, 16);
    const found = local(nextRun(schedule, now, zone)!);
    for (let day = Date.parse(local(now).slice(0, 10)); ; day += DAY) {
      const week = Math.floor((day - Date.parse('2024-01-01')) / (7 * DAY));
      const expected = `${new Date(day).toISOString().slice(0, 10)}T${pad(hour)}:${pad(minute)}`;
      if (days.includes(new Date(day).getUTCDay()) && week % weeks === 0 && expected > local(now))
        return found === expected;
    }
  });
  t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: 300 }));
});
