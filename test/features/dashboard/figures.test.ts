import { test } from 'tap';
import { comparisonFor } from '../../../src/core/comparison.js';
import { formatShare, webAddress } from '../../../src/core/format.js';
import { buildTimeline } from '../../../src/features/dashboard/timeline.js';

const range = (text: string) => ({ start: text.slice(0, 10), end: text.slice(-10) });
const time = (seconds: number) => ({ duration_seconds: seconds, duration_hours: 0, entries: 1 });

test('a finished period is compared whole, and a running one by its finished days', async (t) => {
  const cases = [
    ['2026-06-01 2026-06-07', '2026-06-04', '2026-06-01 2026-06-03', '2026-05-25 2026-05-27'],
    ['2026-03-01 2026-03-31', '2026-04-01', '2026-03-01 2026-03-31', '2026-02-01 2026-02-28'],
    ['2026-10-12 2026-10-18', '2026-10-14', '2026-10-12 2026-10-13', '2026-10-05 2026-10-06'],
    ['2026-10-12 2026-10-18', '2026-10-18', '2026-10-12 2026-10-17', '2026-10-05 2026-10-10'],
    ['2026-03-01 2026-03-31', '2026-03-31', '2026-03-01 2026-03-28', '2026-02-01 2026-02-28'],
  ] as const;
  for (const [asked, today, current, previous] of cases) {
    t.has(
      comparisonFor(range(asked), today),
      { current: range(current), previous: range(previous) },
      `${asked} on ${today}`,
    );
  }
});

test('there is no comparison where none can be fair or fetched', async (t) => {
  t.equal(comparisonFor(range('2026-10-12 2026-10-18'), '2026-10-12'), undefined, 'no finished day');
  t.equal(comparisonFor(range('2026-11-02 2026-11-08'), '2026-10-12'), undefined, 'the future');
  t.equal(comparisonFor(range('2020-01-01 2026-01-01'), '2026-10-12'), undefined, 'too long for one range');
  t.equal(comparisonFor(range('1000-01-01 1000-01-07'), '2026-10-12'), undefined, 'no earlier dates');
  const file = range('2026-09-01 2026-09-30');
  t.equal(comparisonFor(range('2026-09-07 2026-09-13'), '2026-10-12', file), undefined, 'partly before the file');
  t.equal(comparisonFor(range('2026-09-28 2026-10-04'), '2026-10-12', file), undefined, 'partly after the file');
  t.ok(comparisonFor(range('2026-09-14 2026-09-20'), '2026-10-12', file));
});

test('a share never rounds to nothing or to everything', async (t) => {
  t.same(
    [0, 1, 500, 999, 1000].map((part) => formatShare(part, 1000)),
    ['0%', '<1%', '50%', '>99%', '100%'],
  );
  t.equal(formatShare(0, 0), '0%');
});

test('only http and https addresses become links', async (t) => {
  for (const url of ['javascript:alert(1)', ' JaVa\nScript:alert(1)', 'data:text/html,x', '//x.example', '', null]) {
    t.equal(webAddress(url), undefined, JSON.stringify(url));
  }
  t.equal(webAddress('https://plans.example/a b'), 'https://plans.example/a%20b');
});

test('a chart of 200 people names the largest, sums the rest and loses no second', async (t) => {
  const rows = Array.from({ length: 200 }, (_, index) => {
    return { day: '2026-10-06', user: { id: String(index), name: 'Same Name', email: null }, ...time(index + 1) };
  });
  const frame = { range: range('2026-10-05 2026-10-07'), weekStart: 1, missing: ['2026-10-07'] };
  const { series, columns } = buildTimeline(rows, 'user', frame);
  t.same(
    series.map(({ name }) => name),
    [...Array<string>(7).fill('Same Name'), '193 others'],
  );
  t.same(columns[1]!.seconds, [200, 199, 198, 197, 196, 195, 194, (193 * 194) / 2]);
  t.same(
    columns.map(({ isPartial }) => isPartial),
    [false, false, true],
  );
});

test('a long range is charted by week, cut to the range, with a project in any spelling as one', async (t) => {
  const rows = [
    { week: '2026-W01', project: 'Apollo', ...time(10) },
    { week: '2026-W02', project: 'apollo', ...time(20) },
    { week: '2026-W02', project: null, ...time(99) },
  ];
  const timeline = buildTimeline(rows, 'project', { range: range('2026-01-01 2026-12-31'), weekStart: 1, missing: [] });
  t.same(
    timeline.series.map(({ name }) => name),
    ['Apollo', 'No project'],
  );
  t.same(timeline.columns.slice(0, 2), [
    { range: range('2026-01-01 2026-01-04'), seconds: [10, 0], isPartial: false },
    { range: range('2026-01-05 2026-01-11'), seconds: [20, 99], isPartial: false },
  ]);
});
