import type { Command } from 'commander';
import { describeRange } from '../../../core/days.js';
import type { Dimension } from '../../../core/dimensions.js';
import { readableSummary } from '../../../engine/reports/exports/readable.js';
import type { Metadata } from '../../../engine/reports/shapes.js';
import type { Summary } from '../../../engine/reports/summary.js';
import { addExport, asJson, FORMATS } from '../../../surfaces/cli/export.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { headingOf } from '../../../surfaces/cli/heading.js';
import { renderTable } from '../../../surfaces/cli/table.js';
import { download, execute, parseInput } from '../../../surfaces/operations/operation.js';
import { getTimeReport } from '../operations/get-time-report.js';

function describeComparison({ current, previous, change_percent: change }: NonNullable<Summary['comparison']>): string {
  const [now, before] = [current, previous].map((range) =>
    describeRange({ start: range.start_date, end: range.end_date }),
  );
  const percent = change === null ? '' : `: ${change > 0 ? '+' : ''}${change}%`;
  return `The change is ${String(now)} against ${String(before)}${percent}.\n`;
}

function renderReport(summary: Summary, groupBy: Dimension[], metadata: Partial<Metadata>): string {
  if (summary.total_rows === 0) return `${headingOf(metadata)}\nNo time was tracked in this selection.\n`;
  const table = renderTable(readableSummary(summary, groupBy));
  const compared = summary.comparison && describeComparison(summary.comparison);
  const more =
    summary.next_cursor &&
    `The total covers all ${summary.total_rows} rows. For more, add --cursor ${summary.next_cursor}\n`;
  return `${headingOf(metadata)}\n\n${table}\n${compared ?? ''}${more ?? ''}`;
}

export function register(program: Command): void {
  const command = addCommand(program, 'report', 'Total the time, per person and entity unless told otherwise', [
    'report --period last-week',
    'report --period last-week --group-by root --compare',
    'report --from 2026-10-01 --to 2026-10-31 --user ana@example.com --group-by entity',
    'report --period last-month --billable --group-by client,user --output invoice.xlsx',
    'report --file export.csv --group-by day --order natural',
  ]);
  addSourceFlags(addInputFlags(command, getTimeReport));
  addExport(command, FORMATS, async (format, context) => {
    const input = inputFrom(command);
    if (format !== 'table' && format !== 'json') return download(getTimeReport, input, format, context);
    const { data, metadata = {} } = await execute(getTimeReport, input, context);
    if (format === 'json') return asJson({ data, metadata });
    return { body: () => renderReport(data, parseInput(getTimeReport.input, input).group_by, metadata), metadata };
  });
}
