import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'tap';
import { readCalendarFile } from '../../../src/features/timesheet/calendar/read-file.js';
import { readHolidays } from '../../../src/features/timesheet/calendar/read-holidays.js';
import { tempFolder } from '../../support/app.js';
import { sheetOf, smallTeam } from './set-up.js';

/** Each event's properties are joined by `|`. */
const calendarOf = (...events: string[]) =>
  [
    'BEGIN:VCALENDAR',
    'VERSION:2.0',
    ...events.flatMap((event) => ['BEGIN:VEVENT', ...event.split('|'), 'END:VEVENT']),
    'END:VCALENDAR',
    '',
  ].join('\r\n');

const daysIn = (ics: string) =>
  readHolidays(ics, '2028-12-31')
    .holidays.map(({ start, end }) => (start === end ? start : `${start}/${end}`))
    .join(' ');

test('all-day, multi-day and repeating events give their days', async (t) => {
  const cases = {
    'DTSTART;VALUE=DATE:20261225': '2026-12-25',
    'DTSTART:20261225|DTEND:20261225': '2026-12-25',
    'DTSTART;VALUE=DATE:20261224|DTEND;VALUE=DATE:20261227': '2026-12-24/2026-12-26',
    'DTSTART;VALUE=DATE:20261224|DURATION:P1W': '2026-12-24/2026-12-30',
    'DTSTART;TZID=Pacific/Auckland:20261225T000000|DTEND;TZID=Pacific/Auckland:20261226T000000': '2026-12-25',
    'DTSTART:20261224T000000|DTEND:20261225T235959': '2026-12-24/2026-12-25',
    'DTSTART:20271231|DTEND:20280102|RRULE:FREQ=YEARLY': '2027-12-31/2028-01-01 2028-12-31/2029-01-01',
    'DTSTART:20260525|RRULE:FREQ=YEARLY;BYMONTH=5;BYDAY=-1MO': '2026-05-25 2027-05-31 2028-05-29',
    'DTSTART:20260525|RRULE:FREQ=YEARLY;BYMONTH=5;BYDAY=MO;BYSETPOS=-1': '2026-05-25 2027-05-31 2028-05-29',
    'DTSTART:20260228|RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=-1': '2026-02-28 2027-02-28 2028-02-29',
    'DTSTART:20240229|RRULE:FREQ=YEARLY': '2024-02-29 2028-02-29',
    'DTSTART:20260501|RRULE:FREQ=YEARLY;UNTIL=20270501': '2026-05-01 2027-05-01',
    'DTSTART:20260501|RRULE:FREQ=YEARLY|EXDATE:20260501,20270501': '2028-05-01',
    'DTSTART:20260403|RDATE;VALUE=DATE:20270326,20280414': '2026-04-03 2027-03-26 2028-04-14',
    'DTSTART:20261002|RRULE:FREQ=WEEKLY;INTERVAL=2;COUNT=2': '2026-10-02 2026-10-16',
  };
  for (const [event, days] of Object.entries(cases)) t.equal(daysIn(calendarOf(event)), days, event);
});

test('a moved or cancelled occurrence replaces only that of its own event', async (t) => {
  const ics = calendarOf(
    'UID:a|SUMMARY:A|DTSTART:20260501|RRULE:FREQ=YEARLY',
    'UID:a|SUMMARY:A|RECURRENCE-ID:20270501|DTSTART:20270503',
    'UID:a|SUMMARY:A|RECURRENCE-ID:20280501|DTSTART:20280501|STATUS:CANCELLED',
    'UID:b|SUMMARY:B|DTSTART:20280501',
  );
  t.equal(daysIn(ics), '2026-05-01 2027-05-03 2028-05-01');
});

test('what is no day off is left out by name', async (t) => {
  const { holidays, warnings } = readHolidays(
    calendarOf(
      'SUMMARY:Closed\\, all day|DTSTART:20261225',
      'SUMMARY:Party|DTSTART:20261218T170000Z|DTEND:20261218T220000Z',
      'SUMMARY:Pie day|DTSTART:20260314|DESCRIPTION:Observance\\nTo hide observances, go to the settings',
    ),
    '2028-12-31',
  );
  t.strictSame(holidays, [{ start: '2026-12-25', end: '2026-12-25', name: 'Closed, all day' }]);
  t.match(warnings.join(' '), /time of day were left out: "Party".*Observances were left out: "Pie day"/);
});

test('a file that cannot be read in full is refused with the cause', async (t) => {
  const cases: [string, RegExp][] = [
    ['Date,Name\n2026-12-25,Closed', /not an iCalendar/],
    [calendarOf('DTSTART:20261225').slice(0, -20), /calendar cannot be read/],
    [calendarOf('SUMMARY:Odd|DTSTART:20260230'), /"Odd" cannot be read: it has a date that is not a real one/],
    [calendarOf('SUMMARY:Odd'), /no DTSTART/],
    [calendarOf('DTSTART:20261225|DTEND:20261220'), /ends before it starts/],
    [calendarOf('DTSTART:20260101|RRULE:FREQ=DAILY;BYMONTH=2;BYMONTHDAY=30'), /cannot follow/],
    [calendarOf('DTSTART:20240229|RRULE:FREQ=YEARLY;COUNT=2'), /cannot follow/],
    [calendarOf('DTSTART:20260518|RRULE:FREQ=YEARLY;BYDAY=20MO'), /cannot follow/],
    [calendarOf('DTSTART:20260131|RRULE:FREQ=YEARLY;BYMONTH=1,4;BYMONTHDAY=-1'), /cannot follow/],
    [calendarOf('DTSTART:20260105|RRULE:FREQ=YEARLY;BYMONTH=1,7;BYDAY=MO;BYSETPOS=1'), /cannot follow/],
    [calendarOf('DTSTART:20260131|RRULE:FREQ=MONTHLY;BYMONTHDAY=28,29,30,31;BYSETPOS=-1'), /cannot follow/],
    [calendarOf(), /no all-day events/],
  ];
  for (const [ics, message] of cases) t.throws(() => daysIn(ics), message);
});

test('a file is read in any encoding, even when a line is folded inside a character', async (t) => {
  const ics = calendarOf('SUMMARY:Fête de l’été|DTSTART:20260621');
  const utf8 = Buffer.from(ics);
  const cut = utf8.indexOf('ê') + 1;
  const path = join(tempFolder(t), 'holidays.ics');
  for (const bytes of [
    Buffer.from(`\uFEFF${ics}`, 'utf16le'),
    Buffer.concat([utf8.subarray(0, cut), Buffer.from('\r\n '), utf8.subarray(cut)]),
  ]) {
    writeFileSync(path, bytes);
    t.equal(readHolidays((await readCalendarFile(path)).text, '2028-12-31').holidays[0]!.name, 'Fête de l’été');
  }
});

test('an import adds days off, once, and can be replaced or removed as a whole', async (t) => {
  const { api } = await smallTeam(t);
  const missing = async () => Object.values((await sheetOf(api)).hours).map((hours: any) => hours[2]);
  const thursday = { name: 'Holidays', ics: calendarOf('SUMMARY:Founding day|DTSTART:19991008|RRULE:FREQ=YEARLY') };
  await api.post('days-off', { start_date: '2026-10-09', user_id: 'Ben' });
  await api.post('calendars', { ...thursday, dry_run: true });
  t.strictSame(await missing(), [10, 0, 0]);

  await api.post('calendars', thursday);
  await api.post('calendars', thursday);
  t.strictSame([await missing(), (await api.get('days-off', { period: '2026-10' })).data.length], [[2, 0, 0], 2]);
  t.equal((await api.post('calendars', { name: 'Holidays', ics: 'Not found', replace: true })).status, 400);
  t.strictSame(await missing(), [2, 0, 0], 'a bad file replaces nothing');

  await api.post('calendars', { name: 'Holidays', ics: calendarOf('DTSTART:20261006'), replace: true });
  t.strictSame(await missing(), [8, 0, 0]);
  t.equal((await api.delete('calendars/Holidays')).data.removed, 1);
  t.strictSame(await missing(), [10, 0, 0]);
});
