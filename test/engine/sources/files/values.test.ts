import { test } from 'tap';
import { matchWholeLists } from '../../../support/patterns.js';
import { csv, NO_END, on, read } from './exports.js';

test('a date that shows its order is read in any spelling', async (t) => {
  const spellings = `2026/10/15|2026.10.15|20261015|2026年10月15日|2026. 10. 15.|15/10/2026|10/15/2026|15.10.2026|10/15/26
    |15 Oct 2026|15-Oct-26|October 15th, 2026|Thursday, October 15, 2026|15. Okt. 2026|15 de octubre de 2026
    |15 октября 2026|46310|46310,375|2026-10-15 00:00:00|2026-10-15T09:00:00|10/15/2026 12:00 AM`;
  for (const date of spellings.split('|')) t.strictSame((await read(t, csv(on(date)))).days, ['2026-10-15'], date);
});

test('where day and month cannot be told apart, --date-format decides', async (t) => {
  const text = csv(on('01/01/2026'), on('01/02/2026'));
  await t.rejects(read(t, text), {
    code: 'INVALID_DATE_FORMAT',
    message: /line 3: .*"01\/02\/2026".*--date-format DD\/MM\/YYYY for 2026-02-01, or .*MM\/DD\/YYYY for 2026-01-02/,
  });
  t.equal((await read(t, text, 'DD/MM/YYYY')).days[1], '2026-02-01');
  t.equal((await read(t, text, 'm-d-yy')).days[1], '2026-01-02');
  t.strictSame((await read(t, csv({}), 'DD/MM/YYYY')).days, ['2026-10-05']);
  await t.rejects(read(t, csv(on('13/02/2026')), 'MM/DD/YYYY'), /line 2: "13\/02\/2026" .*Check --date-format/);
  await t.rejects(read(t, text, 'European'), /--date-format must be like/);
});

test('the rest of the file can settle the order of a date', async (t) => {
  const firstDay = async (...rows: Record<string, string>[]) => (await read(t, csv(...rows))).days[0];
  t.equal(await firstDay(on('01/02/2026'), on('13/02/2026')), '2026-02-01');
  t.equal(await firstDay(on('01/02/2026'), on('01/13/2026')), '2026-01-02');
  t.equal(
    await firstDay({ 'Start date': '1/2/2026', 'Start time': '23:00', 'End date': '1/3/2026', 'End time': '0:30' }),
    '2026-01-02',
  );
  t.equal(await firstDay(on('15/10/26'), on('16/10/26')), '2026-10-15');
  t.equal(await firstDay(on('26/10/15'), on('26/10/16')), '2026-10-15');
  await t.rejects(firstDay(on('26/10/15')), /--date-format YY\/MM\/DD for 2026-10-15/);
  await t.rejects(
    firstDay(on('13/02/2026'), on('02/13/2026')),
    /line 3: .*another order than "13\/02\/2026" on line 2/,
  );
  matchWholeLists(t, await read(t, csv(on('01.02.2026'))), {
    days: ['2026-02-01'],
    warnings: [/read with the day first/],
  });
});

test('times are read on either clock', async (t) => {
  const times = {
    '2:05:09 PM': '14:05:09',
    '12:05\u202Fam': '00:05:00',
    '12:05 p.m.': '12:05:00',
    '午後 2:05:09': '14:05:09',
    '14.05.09': '14:05:09',
    '9:05': '09:05:00',
    '0,375': '09:00:00',
  };
  for (const [time, expected] of Object.entries(times)) {
    t.equal((await read(t, csv({ 'Start time': time, ...NO_END }))).entries[0]!.start, `2026-10-05T${expected}`, time);
  }
  for (const time of ['25:00:00', '14:00 PM', '9']) {
    await t.rejects(read(t, csv({ 'Start time': time })), /line 2: .* time of day/, time);
  }
});

test('a duration that carries its meaning needs no stop time', async (t) => {
  const durations = {
    '100:00:01': 360_001,
    '1.30.00': 5400,
    '12:30:00 AM': 1800,
    '1:30 PM': 48_600,
    '1 day, 1:30:00': 91_800,
    '1.01:30:00': 91_800,
    '1h 30m': 5400,
    PT1H30M5S: 5405,
    '47:06 min': 2826,
    '35 sec': 35,
    '1,5 h': 5400,
  };
  for (const [Duration, seconds] of Object.entries(durations)) {
    t.strictSame((await read(t, csv({ Duration, ...NO_END }))).seconds, [seconds], Duration);
  }
  for (const Duration of ['-1:30:00', '1:75:00', '01/01/1900 01:30:00', '#VALUE!', '99999999999999999999:00:00']) {
    await t.rejects(read(t, csv({ Duration })), /line 2: .*H:MM:SS/, Duration);
  }
});

test('start and stop tell the unit of a bare duration', async (t) => {
  for (const Duration of ['1:30', '90:00', '1.5', '1,50', '1.500', '0.0625', '6.25E-02', '90', '5400', '5,400']) {
    matchWholeLists(t, await read(t, csv({ Duration })), { seconds: [5400], warnings: { length: 0 } }, Duration);
  }
  t.strictSame((await read(t, csv({ Duration: '1:30', 'End time': '09:01:30' }))).seconds, [90]);
});

test('a duration whose unit nothing tells is refused, until the header names it', async (t) => {
  for (const Duration of ['1:30', '1.234', '90', '0.0625']) {
    await t.rejects(read(t, csv({ Duration, ...NO_END })), new RegExp(`line 2: the duration "${Duration}" could be`));
  }
  const named = (name: string, Duration: string) => read(t, csv({ Duration, ...NO_END }).replace('Duration', name));
  t.strictSame((await named('Duration (hours)', '1:30')).seconds, [5400]);
  t.strictSame((await named('Duration (mm:ss)', '1:30')).seconds, [90]);
  t.strictSame((await named('Duration in minutes', '90')).seconds, [5400]);
  await t.rejects(
    read(t, csv({ Duration: '1.5' }, { Duration: '1.5' }, { Duration: '90' })),
    /line 4: .*"90" could be/,
  );
  matchWholeLists(t, await read(t, csv({ Duration: '1.5', ...NO_END })), {
    seconds: [5400],
    warnings: [/taken to be hours/, /are rounded/],
  });
});

test('decimal hours get their seconds back only when no row was rounded on purpose', async (t) => {
  const cut = { Duration: '1.96', 'End time': '10:57:42' };
  matchWholeLists(t, await read(t, csv(cut, { Duration: '1.5' })), { seconds: [5400, 7062], warnings: [/restored/] });
  matchWholeLists(t, await read(t, csv(cut, { Duration: '1.75' })), {
    seconds: [6300, 7056],
    warnings: [/up to 18 seconds/],
  });
});

test('a duration that has lost its whole days is not believed', async (t) => {
  await t.rejects(read(t, csv({ 'End date': '2026-10-06' })), /line 2: the duration is 1:30:00, .* 25:30:00 apart/);
  const rounded = await read(t, csv({ 'End date': '2026-10-06', 'End time': '10:22:00' }));
  matchWholeLists(t, rounded, { seconds: [5400], warnings: [/dropped whole days/] });
});

test('Billable is read in translation, and an unknown word is named', async (t) => {
  for (const [Billable, billable] of Object.entries({ YES: true, はい: true, WAHR: true, いいえ: false, Não: false })) {
    matchWholeLists(
      t,
      await read(t, csv({ Billable })),
      { entries: [{ billable }], warnings: { length: 0 } },
      Billable,
    );
  }
  matchWholeLists(t, (await read(t, csv({ Billable: 'Ndiyo' }))).warnings, [/line 2: Billable is "Ndiyo"/]);
});
