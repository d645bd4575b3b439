import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { plural } from '../../../core/text.js';
import type { DecodedFile } from './decode.js';
import { COLUMNS, findHeader, headerOf, OFTEN_EMPTY, type Column, type Header } from './header.js';
import { atLine, refusalAt, type Findings } from './problems.js';

const MAX_ROW_LENGTH = 1_000_000;
const TOTAL = /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|totale|totaal|suma|razem|итого|合計|合计):?$/i;

/** A row's cells, trimmed. One is empty where Toggl writes `-`, and undefined where the file lacks the column. */
export type Cells = Record<Column, string | undefined> & { line: number };

export interface Table {
  file: string;
  header: Header;
  rows: Cells[];
}

/** Most cells repeat, and a large file fits in memory only if they share one string. */
function createCleaner(): (cell: string) => string {
  const known = new Map<string, string>();
  return (cell) => {
    let clean = known.get(cell);
    if (clean === undefined) {
      clean = cell.replaceAll('\0', '').trim().normalize();
      known.set(cell, clean);
    }
    return clean;
  };
}

function isTotal(row: Cells, record: string[]): boolean {
  if (/\d/.test(`${row.startDate ?? ''}${row.startTime ?? ''}`)) return false;
  const isBare = COLUMNS.every(
    (column) => column === 'amount' || column === 'currency' || (column === 'duration') === Boolean(row[column]),
  );
  return isBare || record.some((cell) => TOTAL.test(cell.trim()));
}

function misfit(record: string[], { width, positions }: Header, separator: string): string | undefined {
  if (record.some((cell) => cell.includes('\n') && cell.split(separator).length >= width && /\d:\d\d:/.test(cell))) {
    return 'a quote that opens here takes in the rows below. Close it, or remove it.';
  }
  if (record.length === width) return undefined;
  const count = `the row has ${plural(record.length, 'cell')} and the header ${width}.`;
  if (record.length < width) {
    const isWhole = COLUMNS.every((column) => OFTEN_EMPTY.includes(column) || (positions[column] ?? 0) < record.length);
    return isWhole ? undefined : `${count} If the file was cut short, export it again; if this is no entry, delete it.`;
  }
  // An unquoted decimal comma also pushes an empty cell off the end.
  const isPadded = record.slice(width).every((cell) => cell === '') && record[positions.duration ?? 0]?.includes(':');
  return isPadded ? undefined : `${count} Put quotes round any value that contains the separator.`;
}

function* below(chunks: Iterable<string>, lines: number): Generator<string> {
  let left = lines;
  for (const chunk of chunks) {
    let at = 0;
    for (; left > 0 && chunk.includes('\n', at); left--) at = chunk.indexOf('\n', at) + 1;
    if (left === 0) yield chunk.slice(at);
  }
}

/** Splits a file into rows. It holds several tables when exports were joined end to end, each with its header. */
export async function readTables(file: string, text: DecodedFile, { doubts, problems }: Findings): Promise<Table[]> {
  const [head = ''] = text.chunks();
  const { header, line: headerLine, separator } = findHeader(file, head);
  const cleaners = COLUMNS.map((column) => ({ column, clean: createCleaner() }));
  let table: Table = { file, header, rows: [] };
  const tables = [table];
  // The parser's own count is of the line on which a record ends.
  let nextLine = headerLine + 1;

  function take(record: string[]): void {
    const line = nextLine++;
    for (const cell of record) if (cell.includes('\n')) nextLine += cell.split('\n').length - 1;
    if (record.every((cell) => cell.trim() === '' || (record.length === 1 && cell === '```'))) return;

    const row = { line } as Cells;
    for (const { column, clean } of cleaners) {
      const at = table.header.positions[column];
      const cell = at === undefined ? undefined : clean(record[at] ?? '');
      // A duration of `-` is zero, while a blank one has been lost.
      row[column] = cell === '-' && column !== 'duration' ? '' : cell;
    }
    const nextHeader = /\d/.test(row.startDate ?? '') ? undefined : headerOf(record, file, line);
    const problem = misfit(record, table.header, separator);
    if (nextHeader) tables.push((table = { file, header: nextHeader, rows: [] }));
    else if (isTotal(row, record)) doubts.push(atLine(file, line, 'this is a row of totals, and was left out.'));
    else if (problem) problems.push(atLine(file, line, problem));
    else table.rows.push(row);
  }

  const parser = parse({
    delimiter: separator,
    record_delimiter: '\n',
    relax_column_count: true,
    trim: true,
    max_record_size: MAX_ROW_LENGTH,
    // Taken here and not from the stream, which drops the records it holds at a fault and so would name the wrong line.
    on_record: (record) => (take(record), null),
  });
  try {
    await pipeline(below(text.chunks(), headerLine), parser.resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const problem =
      error.code === 'CSV_MAX_RECORD_SIZE' || error.code === 'CSV_QUOTE_NOT_CLOSED'
        ? 'the row does not end. Close its open quote; if the file was cut short, export it again.'
        : 'a quote is out of place. Put quotes round the whole value, and double any quote inside it.';
    throw refusalAt(file, nextLine, problem);
  }
  return tables;
}
