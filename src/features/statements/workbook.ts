import writeExcelFile, { type CellObject, type Row } from 'write-excel-file/node';
import { smallestCoin } from '../../core/money.js';
import { checkXlsxSize, toCell } from '../../engine/reports/exports/xlsx.js';
import type { Figures, Statement } from './shapes.js';
import { originOf, periodOf, tellsBillable } from './wording.js';

type Column = [heading: string, format: string, value: (row: Omit<Figures, 'entries'>) => number | undefined];

const SECONDS_A_DAY = 86_400;
const HOURS = '#,##0.00';

const text = (value: string): CellObject => ({ value: String(toCell(value)), type: String });
const bold = (cell: CellObject): CellObject => ({ ...cell, fontWeight: 'bold' });

/** Hours are not cut to two decimals, so that a column sums to its total. Each currency has a column of its own. */
function columnsOf({ totals }: Statement, isRounded: boolean): Column[] {
  const rounded: Column = ['Rounded hours', HOURS, (row) => (row.rounded_seconds ?? 0) / 3600];
  const unrated: Column = ['Hours with no rate', HOURS, (row) => (row.unrated_seconds ?? 0) / 3600];
  const amounts = (totals.amounts ?? []).map(({ currency }): Column => [
    `Amount (${currency})`,
    smallestCoin(currency) === 1 ? '#,##0.00' : '#,##0',
    (row) => row.amounts?.flatMap((one) => (one.currency === currency ? one.billable_cents / 100 : []))[0],
  ]);
  return [
    ['Exact time', '[h]:mm:ss', (row) => row.duration_seconds / SECONDS_A_DAY],
    [isRounded ? 'Exact hours' : 'Hours', HOURS, (row) => row.duration_seconds / 3600],
    ...(isRounded ? [rounded] : []),
    ...amounts,
    ...(totals.unrated_seconds ? [unrated] : []),
  ];
}

function headings(names: string[], columns: Column[]): Row {
  return [...names.map(text), ...columns.map(([name]) => ({ ...text(name), align: 'right' as const }))].map(bold);
}

function figures(row: Omit<Figures, 'entries'>, columns: Column[]): CellObject[] {
  return columns.map(([, format, read]) => {
    const value = read(row);
    return value === undefined ? {} : { value, type: Number, format };
  });
}

const widths = (first: number[], columns: Column[]): { width: number }[] =>
  [...first, ...columns.map(() => 17)].map((width) => ({ width }));

export async function toWorkbook(statement: Statement): Promise<Uint8Array> {
  const { client, lines, totals, entries, notes, doubt, rounding } = statement;
  checkXlsxSize(lines.length + (entries?.length ?? 0));
  const ofLines = columnsOf(statement, rounding !== null);
  const ofEntries = columnsOf(statement, rounding?.per === 'entry');

  const summary: Row[] = [
    [{ ...bold(text(`Statement for ${client}`)), fontSize: 14 }],
    [text(periodOf(statement))],
    [text(originOf(statement))],
    ...(doubt ? [[bold(text(doubt))]] : []),
    [],
    headings(['Work'], ofLines),
    ...lines.map((line) => [text(line.title), ...figures(line, ofLines)]),
    [text('Total'), ...figures(totals, ofLines)].map(bold),
    [],
    ...notes.map((note) => [text(note)]),
  ];
  const hasMarks = tellsBillable(statement);
  const ifMarked = <T>(value: T): T[] => (hasMarks ? [value] : []);
  const listed = entries && [
    headings(['Day', 'Person', 'Work', 'Description', ...ifMarked('Billable')], ofEntries),
    ...entries.map((entry): Row => [
      { value: new Date(entry.day), type: Date, format: 'yyyy-mm-dd', align: 'left' },
      ...[entry.person, entry.work, entry.description, ...ifMarked(entry.billable ? 'Yes' : 'No')].map(text),
      ...figures(entry, ofEntries),
    ]),
  ];
  return writeExcelFile([
    { sheet: 'Statement', data: summary, columns: widths([56], ofLines) },
    ...(listed
      ? [
          {
            sheet: 'Entries',
            data: listed,
            columns: widths([12, 22, 36, 56, ...ifMarked(9)], ofEntries),
            stickyRowsCount: 1,
          },
        ]
      : []),
  ]).toBuffer();
}
