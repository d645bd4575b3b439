import { parse } from 'csv-parse/sync';
import { foldCase } from '../../../core/text.js';
import { SIGNS } from './amounts.js';
import { durationUnitNamed, type Unit } from './durations.js';
import { HOW_TO_EXPORT, quoted, refusal, refusalAt } from './problems.js';

const SEPARATORS = [',', ';', '\t', '|'];
export const MAX_LINES_ABOVE = 100;

/** Each column by its names in the classic and the new layout, without case, spaces or punctuation. */
const NAMES = {
  name: ['user', 'member'],
  email: ['email'],
  client: ['client'],
  project: ['project'],
  task: ['task'],
  description: ['description'],
  billable: ['billable'],
  tags: ['tags'],
  startDate: ['startdate'],
  startTime: ['starttime'],
  stopDate: ['enddate', 'stopdate'],
  stopTime: ['endtime', 'stoptime'],
  duration: ['duration'],
  amount: [] as string[],
  currency: [] as string[],
};

/** Spreadsheets leave off empty cells at the end of a row, which these often are. */
export const OFTEN_EMPTY: Column[] = ['tags', 'amount', 'currency'];
const AMOUNT = /^(?:billable[ _]?)?amount[ _]?[([]?(?:([A-Z]{3})|(\p{Sc}))?[)\]]?$/iu;

export type Column = keyof typeof NAMES;
export const COLUMNS = Object.keys(NAMES) as Column[];

export interface Header {
  positions: Partial<Record<Column, number>>;
  width: number;
  /** From a name such as `Duration (hours)`. */
  unit: Unit | undefined;
  /** From a name such as `Amount (EUR)`. */
  currency: string | undefined;
}

// A spreadsheet that takes UTF-8 for a code page keeps the byte-order mark as three letters.
const keyOf = (cell: string): string => foldCase(cell.replace('ï»¿', '')).replace(/[^\p{L}\p{N}%]/gu, '');

function unitOf(key: string): Unit | undefined {
  return key.startsWith('duration') ? durationUnitNamed(key.slice('duration'.length)) : undefined;
}

/** The header that these cells are, if they are one. */
export function headerOf(cells: string[], file: string, line: number): Header | undefined {
  const keys = cells.map(keyOf);
  const plain = keys.indexOf('duration');
  const duration = plain >= 0 ? plain : keys.findIndex(unitOf);
  if (duration < 0 || !keys.includes('startdate')) return undefined;

  const positions: Header['positions'] = { duration };
  for (const column of COLUMNS) {
    const [first, second] = keys.flatMap((key, at) => (NAMES[column].includes(key) ? at : []));
    if (second !== undefined) {
      const name = quoted(cells[second] ?? '');
      throw refusalAt(file, line, `the column ${name} is there twice. Remove or rename one of them.`);
    }
    if (first !== undefined) positions[column] = first;
  }
  const amounts = cells.map((cell) => AMOUNT.exec(cell.normalize('NFKC').replace(/\s+/g, ' ').trim()));
  const [amount, currency] = [amounts.findIndex(Boolean), keys.indexOf('currency')];
  const [, code, sign = ''] = amounts[amount] ?? [];
  return {
    positions: { ...positions, ...(amount >= 0 && { amount }), ...(currency >= 0 && { currency }) },
    width: cells.length,
    unit: unitOf(keys[duration] ?? ''),
    currency: code ?? SIGNS[sign],
  };
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parse(line, { delimiter, relax_quotes: true, trim: true })[0] ?? [];
  } catch {
    // A title is free text, and need not be CSV.
    return [];
  }
}

function explainAbsence(lines: string[]): string {
  const text = lines.join('\n').trim();
  if (text === '') return `is empty. ${HOW_TO_EXPORT}`;
  if (/^(?:\{|\[\s*[{"\]])/.test(text)) return `is JSON, not CSV. ${HOW_TO_EXPORT}`;
  if (text.startsWith('<')) return `is HTML or XML, not CSV. ${HOW_TO_EXPORT}`;

  return explainNoHeader(lines.flatMap((line) => SEPARATORS.map((separator) => cellsOf(line, separator))));
}

/** What is wrong with a file whose first records hold no header. */
export function explainNoHeader(records: string[][]): string {
  const rows = records.map((record) => record.map(keyOf));
  const has = (key: string): boolean => rows.some((keys) => keys.length > 1 && keys.includes(key));
  if (has('startdate')) {
    return 'has no "Duration" column. Export it again with that column, or name a column of numbers "Duration (hours)".';
  }
  if (has('starttime')) return 'has no "Start date" column. Export it again with that column.';
  if (has('duration') || has('total')) {
    return `looks like a summary export: it has no "Start date" column, so no single entries. ${HOW_TO_EXPORT}`;
  }
  return `has no header with "Start date" and "Duration" in its first ${MAX_LINES_ABOVE} lines. ${HOW_TO_EXPORT}`;
}

/** Sorting a sheet together with its header leaves entries above it. */
export function refuseEntriesAbove(
  file: string,
  { positions }: Header,
  above: [line: number, record: string[]][],
): void {
  const { duration = 0, startDate = 0 } = positions;
  const stray = above.find(([, cells]) => /^[\d-]/.test(cells[duration] ?? '') && /\d\d/.test(cells[startDate] ?? ''));
  if (stray) throw refusalAt(file, stray[0], 'this entry is above the header. Move the header to the top.');
}

/** Finds the header in the start of a file, below any title, and with it the separator. */
export function findHeader(file: string, head: string): { header: Header; line: number; separator: string } {
  const lines = head.split('\n', MAX_LINES_ABOVE);
  for (const [index, text] of lines.entries()) {
    for (const separator of SEPARATORS) {
      const header = headerOf(cellsOf(text, separator), file, index + 1);
      if (!header) continue;

      refuseEntriesAbove(
        file,
        header,
        lines.slice(0, index).map((above, at) => [at + 1, cellsOf(above, separator)]),
      );
      return { header, line: index + 1, separator };
    }
  }
  throw refusal(file, explainAbsence(lines));
}
