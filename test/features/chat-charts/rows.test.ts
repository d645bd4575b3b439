import { test } from 'tap';
import { rowsOf } from '../../../src/features/chat-charts/view/rows.js';
import { timelineOf } from '../../../src/features/chat-charts/view/timeline.js';

const time = (seconds: number) => ({ duration_seconds: seconds, duration_hours: seconds / 3600 });
const during = (start_date: string, end_date: string, missing_days: string[] = []): any => ({
  start_date,
  end_date,
  missing_days,
});
const WEEK = during('2026-10-05', '2026-10-11');
const rows = (...given: object[]) => rowsOf({ rows: given as any });

test('columns are drawn only from rows that add up to the total and count no entry twice', async (t) => {
  const monday = { day: '2026-10-05', ...time(60) };
  t.equal(timelineOf(rows(monday), 60, WEEK)?.columns.length, 7);
  t.equal(timelineOf(rows(monday), 61, WEEK), undefined, 'a row was cut');
  t.equal(timelineOf(rows({ ...monday, day: '2026-10-04' }), 60, WEEK), undefined, 'a row has no column');
  t.equal(timelineOf(rows(monday), 60, { ...WEEK, complete: false, truncated: true }), undefined);
  const ana = { ...monday, user: 'Ana' };
  t.equal(timelineOf(rows(ana, ana), 120, WEEK), undefined, 'two rows cannot be told apart');
  t.equal(timelineOf(rows({ ...monday, tag: 'a' }), 60, WEEK), undefined);
  t.equal(timelineOf(rows({ ...monday, type: 'Bug', project: 'Apollo' }), 60, WEEK), undefined);
  t.equal(timelineOf(rows({ ...monday, month: '2026-10' }), 60, WEEK), undefined);
  t.equal(timelineOf(rows(monday), 60, during('2025-01-01', '2026-10-11')), undefined, 'too many columns');
});

test('namesakes are two series, and the spellings of a project are one', async (t) => {
  const seriesOf = (one: object, other: object) => {
    const given = rows({ day: '2026-10-05', ...one, ...time(2) }, { day: '2026-10-06', ...other, ...time(1) });
    return timelineOf(given, 3, WEEK)!.series.map(({ name }) => name);
  };
  t.strictSame(seriesOf({ user: { id: '1', name: 'Ana' } }, { user: { id: '2', name: 'Ana' } }), ['Ana', 'Ana']);
  t.strictSame(seriesOf({ project: 'Apollo' }, { project: 'apollo' }), ['Apollo']);
  t.strictSame(seriesOf({ client: null }, { client: 'Acme' }), ['Acme', 'No client']);
  t.strictSame(seriesOf({ toggl_project: 'Site', client: 'Acme' }, { toggl_project: 'Site', client: 'Zeta' }), [
    'Site (Acme)',
    'Site (Zeta)',
  ]);
});

test('an idle week is drawn only if the range has it whichever day weeks start on', async (t) => {
  const given = rows({ week: '2026-W43', ...time(1) }, { week: '2026-W41', ...time(2) });
  t.strictSame(timelineOf(given, 3, during('2026-10-05', '2026-11-01', ['2026-10-29']))!.columns, [
    { week: '2026-W41', isPartial: false, seconds: [2] },
    { week: '2026-W42', isPartial: false, seconds: [0] },
    { week: '2026-W43', isPartial: false, seconds: [1] },
    { week: '2026-W44', isPartial: true, seconds: [0] },
  ]);
});

test('a compact table is read by the names of its columns, and in seconds', async (t) => {
  const columns = ['user', 'root', 'root_title', 'hours', 'seconds', 'previous_hours', 'previous_seconds'];
  const cells = [
    ['Ana', 'fibery:scrum/task/1', 'Search', 1, 3601, 0.5, 1800],
    ['Ana', 'fibery:scrum/task/2', null, 0, 0, 2, 7200],
    ['Ben', null, null, 0.02, 60, 0, 0],
  ];
  t.strictSame(
    rowsOf({ rows: [], table: { columns, rows: cells } }).map((row) => [
      ...row.labels.map(({ name }) => name),
      row.seconds,
      row.previousSeconds,
    ]),
    [
      ['Ana', 'Search', 3601, 1800],
      ['Ana', 'fibery:scrum/task/2', 0, 7200],
      ['Ben', '', 60, 0],
    ],
  );
});
