import { CsvError } from 'csv-parse';
import { plural } from '../../../core/text.js';
import { eachRecord } from './csv-records.js';
import { decodeFile } from './decode.js';
import { COLUMNS, findHeader, OFTEN_EMPTY, type Header } from './header.js';
import type { OpenFile } from './open-file.js';
import { refusalAt } from './problems.js';
import { cleanText, type Tables } from './tables.js';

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
  const isPadded =
    record.slice(width).every((cell) => cell.trim() === '') && record[positions.duration ?? 0]?.includes(':');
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

/** Cleans whole lines, so that no letter is parted from its accent. That is far quicker than cleaning each cell. */
function* cleaned(chunks: Iterable<string>): Generator<string> {
  let rest = '';
  for (const chunk of chunks) {
    const end = chunk.lastIndexOf('\n') + 1 || chunk.length;
    yield cleanText(rest + chunk.slice(0, end));
    rest = chunk.slice(end);
  }
  yield cleanText(rest);
}

export async function readCsv(file: OpenFile, tables: Tables, warnings: string[]): Promise<void> {
  const text = decodeFile(file);
  const [head = ''] = text.chunks();
  const { header, line: headerLine, separator } = findHeader(file.name, head);
  const take = tables.open(file.name, header, (record, current) => misfit(record, current, separator));

  let nextLine = headerLine + 1;
  try {
    await eachRecord(cleaned(below(text.chunks(), headerLine)), separator, (record) => {
      const line = nextLine++;
      for (const cell of record) if (cell.includes('\n')) nextLine += cell.split('\n').length - 1;
      if (record.length > 1 || record[0]?.trim() !== '```') take(record, line);
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const problem =
      error.code === 'CSV_MAX_RECORD_SIZE' || error.code === 'CSV_QUOTE_NOT_CLOSED'
        ? 'the row does not end. Close its open quote; if the file was cut short, export it again.'
        : 'a quote is out of place. Put quotes round the whole value, and double any quote inside it.';
    throw refusalAt(file.name, nextLine, problem);
  }
  warnings.push(...text.warnings);
}
