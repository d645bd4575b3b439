import type { Command } from 'commander';
import { formatDay, formatHours } from '../../../core/format.js';
import { nameOfUser, type Metadata } from '../../../engine/reports/shapes.js';
import { addExport, asJson } from '../../../surfaces/cli/export.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { headingOf } from '../../../surfaces/cli/heading.js';
import { renderTable } from '../../../surfaces/cli/table.js';
import { download, execute } from '../../../surfaces/operations/operation.js';
import { getTimesheetReport } from '../operations/get-timesheet-report.js';
import type { Figures, Timesheet, TimesheetDay } from '../shapes.js';

/** More would not fit a terminal. */
const MAX_COLUMNS = 14;
const LEGEND = '! time is missing   ? not known yet   off a day off';

function cellOf({ duration_seconds: seconds, missing_seconds: missing, status }: TimesheetDay): string {
  const mark = missing > 0 ? '!' : status === 'not_fetched' || status === 'unknown' ? '?' : '';
  if (seconds === 0 && missing === 0) return mark || (status === 'day_off' ? 'off' : '-');
  return mark + formatHours(seconds);
}

function render(
  { people, totals, next_cursor: cursor }: Timesheet,
  unit: unknown,
  metadata: Partial<Metadata>,
): string {
  if (people.length === 0) return `${headingOf(metadata)}\nNobody is in this selection.\n`;
  const [showsDays, expects] = [totals.days.length <= MAX_COLUMNS, totals.expected_seconds > 0];
  const style = unit === 'month' ? 'month' : unit === 'week' ? 'short' : 'weekdayAndDate';
  const line = (name: string, days: string[], figures: string[]): string[] => [
    name,
    ...(showsDays ? days : []),
    ...figures.slice(0, expects ? 3 : 1),
  ];
  const hoursOf = (figures: Figures): string[] =>
    [figures.duration_seconds, figures.expected_seconds, figures.missing_seconds].map(formatHours);

  const table = renderTable({
    headings: line(
      'Person',
      totals.days.map(({ day }) => formatDay(day, style)),
      ['Hours', 'Expected', 'Missing'],
    ),
    rows: people.map((row) => line(nameOfUser(row.user), row.days.map(cellOf), hoursOf(row))),
    footer: line(
      'Total',
      totals.days.map((day) => formatHours(day.duration_seconds)),
      hoursOf(totals),
    ),
    firstNumber: 1,
  });
  const notes = [
    showsDays && expects && LEGEND,
    !showsDays && 'To see the period in parts, add --group-by week or month, or write it to a file with --output.',
    !expects && 'No hours are expected. Set HOURBRIDGE_WEEKLY_HOURS, or use `hourbridge schedule set`.',
    cursor && `The total covers everyone. For more people, add --cursor ${cursor}`,
  ];
  return `${[headingOf(metadata), '', table, ...notes.filter((note) => typeof note === 'string')].join('\n')}\n`;
}

export function register(program: Command): void {
  const command = addCommand(program, 'timesheet', "Show each person's hours by day, and what is missing", [
    'timesheet --period last-week',
    'timesheet --period last-month --group-by week --user ana@example.com',
    'timesheet --period last-month --output timesheet.xlsx',
  ]);
  addSourceFlags(addInputFlags(command, getTimesheetReport));
  addExport(command, ['table', 'json', 'csv', 'xlsx'], async (format, context) => {
    const input = inputFrom(command);
    if (format !== 'table' && format !== 'json') return download(getTimesheetReport, input, format, context);
    const { data, metadata = {} } = await execute(getTimesheetReport, input, context);
    if (format === 'json') return asJson({ data, metadata });
    return { body: () => render(data, input.group_by, metadata), metadata };
  });
}
