import writeExcelFile from 'write-excel-file/node';
import { AppError } from '../../../core/errors.js';
import { plural, truncate } from '../../../core/text.js';
import { MAX_ROWS } from '../row-limit.js';
import type { Cell } from './column.js';

const MAX_CELL_LENGTH = 32_767;

export function checkXlsxSize(rows: number): void {
  if (rows <= MAX_ROWS) return;
  throw new AppError(
    'PAYLOAD_TOO_LARGE',
    `The report has ${plural(rows, 'row')}; XLSX is limited to ${plural(MAX_ROWS, 'row')}. Use CSV, or narrow it.`,
  );
}

// Every string is typed as text, so none is read as a formula. XML has no way to hold most control characters.
export const toCell = (value: Cell): Cell =>
  typeof value === 'string'
    ? truncate(value.replace(/(?![\t\n\r])\p{Cc}|[\uFFFE\uFFFF]/gu, ' '), MAX_CELL_LENGTH)
    : value;

export async function toXlsx(headings: string[], rows: Cell[][], about: Cell[][]): Promise<Uint8Array> {
  const widthOf = (heading: string, index: number): number =>
    Math.min(50, 2 + Math.max(heading.length, ...rows.slice(0, 200).map((row) => String(row[index] ?? '').length)));
  return writeExcelFile([
    {
      sheet: 'Report',
      data: [headings.map((value) => ({ value, fontWeight: 'bold' as const })), ...rows.map((row) => row.map(toCell))],
      columns: headings.map((heading, index) => ({ width: widthOf(heading, index) })),
      stickyRowsCount: 1,
    },
    { sheet: 'About', data: about.map((row) => row.map(toCell)), columns: [{ width: 18 }, { width: 60 }] },
  ]).toBuffer();
}
