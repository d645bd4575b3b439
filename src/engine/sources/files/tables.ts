import { decimalMarkOf, mayBeThousands } from './amounts.js';
import { COLUMNS, headerOf, type Column, type Header } from './header.js';
import { quoted, refusalAt, type Findings } from './problems.js';
import type { RecordStore } from './record-store.js';

const TOTAL =
  /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|ergebnis|summa|totale|totaal|suma|razem|итого|合計|合计):?$/i;
/** A time of day after a date, or after a spreadsheet's serial number for one. */
const TIME_AFTER_DATE = /(?:,? |T)\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?:\s?[AP]M)?$|(?<=^\d{5})[.,]\d+$/i;
const PLAIN_DURATION = /^\d+:[0-5]\d:[0-5]\d$/;
/** Far more than the days since there has been a Toggl. */
const MAX_DATES = 50_000;
const MAX_OVERNIGHT = 100;

/** A row's cells, trimmed. One is empty where Toggl writes `-`, and undefined where the file lacks the column. */
export type Cells = Record<Column, string | undefined> & { line: number };

/** The rows under one header. A file holds several when exports were joined end to end, and so may a workbook. */
export interface Table {
  file: string;
  header: Header;
  /** Every distinct date, with the first line that it is on. */
  dates: Map<string, number>;
  startDates: Set<string>;
  /** The dates of some rows that end on another day than they start. */
  overnight: [start: string, stop: string][];
  /** Whether any duration is written otherwise than as H:MM:SS. */
  hasOtherDurations: boolean;
  /** Those that its amounts use. */
  decimalMarks: Set<string>;
  /** The first amount, such as `1.234`, that depends on those. */
  unclearAmount?: { line: number; cell: string };
  /** The rows with one start date, in the order of their lines. */
  rowsOn(startDate: string): Cells[];
}

export interface Tables {
  all: Table[];
  /** Starts a table, and gives what takes its records. `misfit` says what is wrong with the shape of one. */
  open(
    file: string,
    header: Header,
    misfit?: (record: string[], header: Header) => string | undefined,
  ): (record: string[], line: number) => void;
}

export const cleanText = (text: string): string => text.replaceAll('\0', '').normalize();

const withoutTime = (date: string | undefined): string | undefined =>
  date !== undefined && (date.length > 10 || date[5] === '.' || date[5] === ',')
    ? date.replace(TIME_AFTER_DATE, '')
    : date;

function cellsOf(record: readonly string[], { positions }: Header, line: number): Cells {
  const at = (position: number | undefined): string | undefined => {
    const cell = position === undefined ? undefined : (record[position] ?? '').trim();
    return cell === '-' ? '' : cell;
  };
  return {
    line,
    name: at(positions.name),
    email: at(positions.email),
    client: at(positions.client),
    project: at(positions.project),
    task: at(positions.task),
    description: at(positions.description),
    billable: at(positions.billable),
    tags: at(positions.tags),
    startDate: withoutTime(at(positions.startDate)),
    startTime: at(positions.startTime),
    stopDate: withoutTime(at(positions.stopDate)),
    stopTime: at(positions.stopTime),
    // A duration of `-` is zero, while a blank one has been lost.
    duration: (record[positions.duration ?? 0] ?? '').trim(),
    amount: at(positions.amount),
    currency: at(positions.currency),
  };
}

function isTotal(row: Cells, record: string[]): boolean {
  if (/\d/.test(row.startTime ?? '')) return false;
  const isBare = COLUMNS.every(
    (column) => column === 'amount' || column === 'currency' || (column === 'duration') === Boolean(row[column]),
  );
  return isBare || record.some((cell) => TOTAL.test(cell.trim()));
}

function note(table: Table, { line, startDate = '', stopDate, duration = '', amount }: Cells): void {
  const { dates, startDates, overnight } = table;
  // A cell that is kept as it is would keep the whole text that it was cut from.
  if (!startDates.has(startDate)) startDates.add(structuredClone(startDate));
  if (startDate && !dates.has(startDate)) dates.set(structuredClone(startDate), line);
  if (stopDate && stopDate !== startDate) {
    if (!dates.has(stopDate)) dates.set(structuredClone(stopDate), line);
    if (overnight.length < MAX_OVERNIGHT) overnight.push(structuredClone([startDate, stopDate]));
  }
  table.hasOtherDurations ||= !PLAIN_DURATION.test(duration);
  const mark = amount && decimalMarkOf(amount);
  if (mark) table.decimalMarks.add(mark);
  else if (amount && mayBeThousands(amount)) table.unclearAmount ??= { line, cell: amount };
  if (dates.size > MAX_DATES) {
    throw refusalAt(table.file, line, `${quoted(startDate)} cannot be read as a date. Write it as YYYY-MM-DD.`);
  }
}

/** Keeps the rows in the scratch database, and in memory only what is needed to tell how they are written. */
export function createTables(store: RecordStore, { doubts, problems }: Findings): Tables {
  const all: Table[] = [];

  function addTable(file: string, header: Header): { table: Table; number: number } {
    const number = all.length;
    const table: Table = {
      ...{
        file,
        header,
        dates: new Map(),
        startDates: new Set(),
        overnight: [],
        hasOtherDurations: false,
        decimalMarks: new Set(),
      },
      rowsOn: (date) => store.find(number, date, (record, line) => cellsOf(record, header, line)),
    };
    all.push(table);
    return { table, number };
  }

  return {
    all,
    open(file, first, misfit) {
      let { table, number } = addTable(file, first);
      return (record, line) => {
        const row = cellsOf(record, table.header, line);
        if (!/\d/.test(row.startDate ?? '')) {
          if (record.every((cell) => cell.trim() === '')) return;
          const header = headerOf(record, file, line);
          if (header) ({ table, number } = addTable(file, header));
          else if (isTotal(row, record)) doubts.add(file, line, 'this is a row of totals, and was left out.');
          if (header ?? isTotal(row, record)) return;
        }
        const problem = misfit?.(record, table.header);
        if (problem) problems.add(file, line, problem);
        else {
          note(table, row);
          store.add(number, row.startDate ?? '', line, record);
        }
      };
    },
  };
}
