import { test } from 'tap';
import { bucketsOf, unitFor } from '../../src/core/buckets.js';
import { addDays } from '../../src/core/days.js';
import { toSeries } from '../../src/features/embeds/buckets.js';

const daysFrom = (start: string, count: number) => ({ start, end: addDays(start, count - 1) });

test("buckets are cut to the range, go by a report's names, and start on the team's first weekday", async (t) => {
  const days = { range: daysFrom('2026-12-26', 10), missing: ['2027-01-03'] };
  const listed = (unit: 'week' | 'month', weekStart: number) =>
    Array.from(bucketsOf(unit, { ...days, weekStart }), ([key, { range, isPartial }]) =>
      [key, range.start, range.end, isPartial].join(' '),
    );
  t.strictSame(listed('week', 1), [
    '2026-W52 2026-12-26 2026-12-27 false',
    '2026-W53 2026-12-28 2027-01-03 true',
    '2027-W01 2027-01-04 2027-01-04 false',
  ]);
  t.strictSame(listed('week', 0), [
    '2026-W52 2026-12-26 2026-12-26 false',
    '2026-W53 2026-12-27 2027-01-02 false',
    '2027-W01 2027-01-03 2027-01-04 true',
  ]);
  t.strictSame(listed('month', 1), ['2026-12 2026-12-26 2026-12-31 false', '2027-01 2027-01-01 2027-01-04 true']);
});

test("a limit includes its own length, and an embed's limits are 62 days and 53 weeks", async (t) => {
  t.strictSame(
    [3, 4, 10, 11].map((count) => unitFor(daysFrom('2026-01-01', count), { day: 3, week: 10 })),
    ['day', 'week', 'week', 'month'],
  );
  const embedUnit = (count: number) =>
    toSeries({ range: daysFrom('2026-01-01', count), seconds: new Map(), missingDays: [], weekStart: 1 }).unit;
  t.strictSame([62, 63, 371, 372].map(embedUnit), ['day', 'week', 'week', 'month']);
});
