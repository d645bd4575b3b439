import { test } from 'tap';
import { BEN } from '../../fakes/toggl-data.js';
import { setUp, startApp } from '../../support/app.js';
import { testClock, WEEK } from '../../support/clock.js';

const HALF_YEAR = { period: 'last-200-days' };

test("overlaps are one person's, of a minute or more, and long entries are over 12 hours", async (t) => {
  const { api, toggl } = await setUp(t);
  toggl.addAll([
    { start: '2026-10-05T09:00', seconds: 4 * 3600, description: 'long' },
    { start: '2026-10-05T10:00', seconds: 600, description: 'inside' },
    { start: '2026-10-05T12:30', seconds: 3600, description: 'across its end' },
    { start: '2026-10-05T13:29:30', seconds: 3600, description: 'by seconds' },
    { start: '2026-10-05T09:00:00Z', seconds: 3600, description: 'someone else', user: BEN },
    { start: '2026-10-07', seconds: 12 * 3600, description: 'twelve hours' },
    { start: '2026-10-09', seconds: 12 * 3600 + 1, description: 'left running' },
  ]);
  const { data } = await api.get('reports/attention', { ...WEEK, limit: 2 });
  t.strictSame(
    data.overlapping.map(({ earlier, later, duration_seconds }: any) => [
      earlier.description,
      later.description,
      duration_seconds,
    ]),
    [
      ['long', 'across its end', 1800],
      ['long', 'inside', 600],
    ],
  );
  t.strictSame(
    data.long_entries.map((entry: any) => entry.description),
    ['left running'],
  );
  t.strictSame([data.unmatched.length, data.counts.unmatched], [2, 7]);
});

test('the demo shows every kind of item that needs no real schema, each true to its rule', async (t) => {
  const api = await startApp(t, {}, { demo: true, clock: testClock() });
  const { data } = await api.get('reports/attention', { ...HALF_YEAR, limit: 1000 });
  t.strictSame(
    Object.keys(data.counts).filter((name) => data.counts[name] === 0),
    ['mismatched', 'unknown_databases'],
  );
  t.ok(data.not_found.every(({ entity }: any) => entity.found === false && entity.type !== null));
  t.ok(data.ambiguous.every(({ options }: any) => options.length > 1));
  t.ok(data.finished.every(({ entity }: any) => entity.done));

  const { description, candidates } = data.unmatched.find((item: any) => item.description.startsWith('Look into'));
  t.equal(`Look into ${candidates[0].title.toLowerCase()}`, description);

  for (const { entity, duration_seconds: seconds } of data.over_estimate) {
    const report = (await api.get(`entities/${entity.key}`, HALF_YEAR)).data;
    t.ok(
      report.totals_with_descendants.duration_seconds === seconds && seconds > entity.estimate_hours * 3600,
      entity.key,
    );
  }
});

test('the demo is eight people over six months, the same every time, and rolls up to its features', async (t) => {
  const [first, second] = [
    await startApp(t, {}, { demo: true, clock: testClock() }),
    await startApp(t, {}, { demo: true, clock: testClock() }),
  ];
  await second.get('reports/summary', WEEK);
  const query = { period: 'this-year', group_by: 'user,day,entity' };
  const { data, metadata } = await first.get('reports/summary', query);
  t.strictSame((await second.get('reports/summary', query)).data, data);
  t.equal(metadata.source, 'demo');
  t.equal(new Set(data.rows.map((row: any) => row.user.id)).size, 8);
  const days = data.rows.map((row: any) => row.day).sort();
  t.strictSame([days[0].slice(0, 7), days.at(-1)], ['2026-04', '2026-10-12']);

  const { root, duration_seconds: seconds } = (
    await first.get('reports/summary', { ...HALF_YEAR, group_by: 'root', matched: true })
  ).data.rows[0];
  const feature = (await first.get(`entities/${root.key}`, HALF_YEAR)).data;
  const below = feature.children.reduce((sum: number, child: any) => sum + child.totals.duration_seconds, 0);
  t.strictSame(
    [feature.totals_with_descendants.duration_seconds, feature.totals.duration_seconds + below],
    [seconds, seconds],
  );
  t.has(feature.children[0], { depth: 1, entity: { type: 'Story' }, totals: { entries: 0 } });
});
