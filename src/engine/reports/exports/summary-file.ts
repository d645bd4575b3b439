import { describeRange } from '../../../core/days.js';
import { escapeMarkdown } from '../../../core/text.js';
import type { Database } from '../../../store/database.js';
import { NO_TOTAL, toTotals } from '../measures.js';
import { moneyColumns } from '../money/columns.js';
import { MAX_ROWS } from '../row-limit.js';
import { summarize, type Summary, type SummaryQuery } from '../summary.js';
import { readableSummary, toMarkdown } from './readable.js';
import { summaryLayout } from './table.js';

const MAX_XLSX_CELLS = 2_500_000;

export interface SummaryFileQuery extends SummaryQuery {
  format: 'csv' | 'xlsx' | 'md';
  fetchedAt: string | null;
  warning: string | undefined;
}

async function render(
  summary: Summary,
  { format, groupBy, selection, comparison, fetchedAt, warning }: SummaryFileQuery,
): Promise<string | Uint8Array> {
  const range = describeRange(selection.range) + (comparison ? `, against ${describeRange(comparison.previous)}` : '');
  if (format === 'md') {
    const note = warning ? `> **Warning:** ${escapeMarkdown(warning)}\n\n` : '';
    return `Time tracked, ${range}\n\n${note}${toMarkdown(readableSummary(summary, groupBy))}`;
  }

  const { headings, cellsOf, whenEmpty } = summaryLayout(groupBy, summary.totals, warning);
  const rows = summary.rows.length > 0 ? summary.rows.map(cellsOf) : whenEmpty;
  if (format === 'csv') return (await import('./csv.js')).toCsv([headings, ...rows]);

  const { toXlsx } = await import('./xlsx.js');
  return toXlsx(headings, rows, [
    ['Range', range],
    ['Total hours', summary.totals.duration_hours],
    ['Total seconds', summary.totals.duration_seconds],
    ['Entries', summary.totals.entries],
    ...moneyColumns(summary.totals, { inUnits: true }).map(([name, cell]) => [
      `Total ${name}`,
      cell(summary.totals) ?? null,
    ]),
    ['Fetched at', fetchedAt],
    ...(warning ? [['Warning', warning]] : []),
  ]);
}

/** A workbook is built in memory cell by cell, so a wide one may have fewer rows. */
function mostInWorkbook({ groupBy }: SummaryQuery): number {
  const { length } = summaryLayout(groupBy, toTotals(NO_TOTAL), undefined).headings;
  return Math.min(MAX_ROWS, Math.floor(MAX_XLSX_CELLS / length / 1000) * 1000);
}

export function summaryFile(db: Database, query: SummaryFileQuery): Promise<string | Uint8Array> {
  const summary = summarize(db, query, query.format === 'xlsx' ? mostInWorkbook(query) : MAX_ROWS);
  const cut =
    summary.rows.length < summary.total_rows && `This is ${summary.rows.length} of ${summary.total_rows} rows.`;
  const warning = [query.warning, cut].filter(Boolean).join(' ') || undefined;
  return render(summary, { ...query, warning });
}
