import { describeRange } from '../../core/days.js';
import { toHours } from '../../core/durations.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import type { Cell } from '../../engine/reports/exports/column.js';
import { warningOf } from '../../surfaces/operations/reporting.js';
import type { Figures, Timesheet, TimesheetRow } from './shapes.js';

const FIGURES = ['duration', 'expected', 'missing'] as const;

const secondsOf = (figures: Figures): number[] => FIGURES.map((name) => figures[`${name}_seconds`]);

function cellsOf({ user, days, ...figures }: TimesheetRow): Cell[] {
  // A zero would claim that nothing was tracked.
  const hours = days.map(({ status, duration_seconds: seconds }) =>
    status === 'not_fetched' && seconds === 0 ? null : toHours(seconds),
  );
  return [user.id, user.email, user.name, ...secondsOf(figures).map(toHours), ...hours, ...secondsOf(figures)];
}

/** The grid: a row for each person, and a column of hours for each day. */
export async function timesheetFile(
  sheet: Timesheet,
  format: string,
  freshness: Freshness,
): Promise<string | Uint8Array> {
  const { people, totals, total_rows: count } = sheet;
  const cut = people.length < count && `This is ${people.length} of ${count} rows.`;
  // As in every export, a warning is a column, so that no sort or filter loses it.
  const warning = [warningOf(freshness), cut].filter(Boolean).join(' ');
  const headings = [
    ...['user_id', 'user_email', 'user_name'],
    ...FIGURES.map((name) => `${name}_hours`),
    ...totals.days.map(({ day }) => day),
    ...FIGURES.map((name) => `${name}_seconds`),
    ...(warning ? ['warning'] : []),
  ];
  const rows = people.map((row) => [...cellsOf(row), ...(warning ? [warning] : [])]);
  if (format === 'csv') return (await import('../../engine/reports/exports/csv.js')).toCsv([headings, ...rows]);

  return (await import('../../engine/reports/exports/xlsx.js')).toXlsx(headings, rows, [
    ['Range', describeRange({ start: freshness.start_date, end: freshness.end_date })],
    ['Total hours', toHours(totals.duration_seconds)],
    ['Expected hours', toHours(totals.expected_seconds)],
    ['Missing hours', toHours(totals.missing_seconds)],
    ['Fetched at', freshness.fetched_at],
    ...(warning ? [['Warning', warning]] : []),
  ]);
}
