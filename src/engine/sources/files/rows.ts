import { daysBetween, type Day } from '../../../core/days.js';
import { formatClock } from '../../../core/durations.js';
import { readAmount, type RowAmount } from './amounts.js';
import { readBillable } from './billable.js';
import { readDates, type DateOrder } from './dates.js';
import { settleDurations, type VagueRow } from './duration-column.js';
import { readDuration } from './durations.js';
import { atLine, quoted, Unreadable, type Findings } from './problems.js';
import type { Cells, Table } from './tables.js';
import { DAY_SECONDS, readTime, type Measure } from './times.js';

/** More than a year is a date or an amount in the wrong column. */
const MAX_SECONDS = 10_000 * 3600;

/** A finished entry as one file tells it. Undefined means that the file does not say. */
export interface Row extends Pick<
  Cells,
  'line' | 'name' | 'email' | 'description' | 'project' | 'task' | 'client' | 'tags'
> {
  file: string;
  day: Day;
  /** Since midnight of `day`, as is `stop`. */
  start: Measure | undefined;
  stop: number | undefined;
  duration: Measure;
  billable: boolean | undefined;
  amount: RowAmount;
}

function remembering<T>(read: (cell: string) => T): (cell: string) => T {
  const known = new Map<string, T>();
  return (cell) => {
    if (!known.has(cell)) known.set(cell, read(cell));
    return known.get(cell) as T;
  };
}

type Timing = Pick<Row, 'day' | 'start' | 'stop'> & { elapsed: Measure | undefined };

function timingReader(days: Map<string, Day | undefined>, order?: DateOrder): (cells: Cells) => Timing | Unreadable {
  const timeOf = remembering(readTime);
  const dateFix = order ? 'Check --date-format, or write it as YYYY-MM-DD.' : 'Write it as YYYY-MM-DD.';

  return ({ startDate = '', startTime, stopDate, stopTime }) => {
    if (!startDate) return new Unreadable('the row has no start date. Add one, or delete the row if it is no entry.');
    const day = days.get(startDate);
    const stopDay = stopDate ? days.get(stopDate) : day;
    if (!day || !stopDay) {
      return new Unreadable(`${quoted((day && stopDate) ?? startDate)} cannot be read as a date. ${dateFix}`);
    }
    const badTime = [startTime, stopTime].find((time) => time && !timeOf(time));
    if (badTime) return new Unreadable(`${quoted(badTime)} cannot be read as a time of day. Write it as HH:MM:SS.`);

    const [start, end] = [timeOf(startTime ?? ''), timeOf(stopTime ?? '')];
    if (!start || !end) return { day, start, stop: undefined, elapsed: undefined };
    const nights = stopDay !== day ? daysBetween(day, stopDay) : Number(!stopDate && end.seconds < start.seconds);
    const stop = nights * DAY_SECONDS + end.seconds;
    return { day, start, stop, elapsed: { seconds: stop - start.seconds, slack: Math.max(start.slack, end.slack) } };
  };
}

function isRunning({ stopDate, stopTime }: Cells): boolean {
  return (stopDate ?? stopTime) !== undefined && !stopDate && !stopTime;
}

/** Checks what the spelling of a duration cannot show. */
function checkDuration({ file, line, duration }: Row, elapsed: Measure | undefined, findings: Findings): void {
  const missing = (elapsed?.seconds ?? 0) - duration.seconds;
  if (duration.seconds > MAX_SECONDS) {
    findings.problems.push(atLine(file, line, 'the duration is longer than any entry can be. Write it as H:MM:SS.'));
  } else if (elapsed && missing >= DAY_SECONDS - 3600 && duration.seconds < DAY_SECONDS) {
    // A spreadsheet that formats a duration as a time of day drops its whole days.
    const isCut = (missing + 60) % DAY_SECONDS <= 120 && duration.seconds > 0;
    const [given, apart] = [formatClock(duration.seconds), formatClock(elapsed.seconds)];
    const message =
      `the duration is ${given}, but start and stop are ${apart} apart. A spreadsheet may have dropped whole days: ` +
      'format the column as [h]:mm:ss, or correct the stop.';
    (isCut ? findings.problems : findings.doubts).push(atLine(file, line, message));
  }
}

/** Reads what a table's cells mean. Whatever row is not in the result is named in `findings`. */
export function readRows(table: Table, order: DateOrder | undefined, findings: Findings): Row[] {
  const { file } = table;
  const { warnings, problems, doubts } = findings;
  const timingOf = timingReader(readDates(table, order, warnings), order);
  const writtenOf = remembering((cell) => {
    const written = readDuration(cell);
    return { written, exact: { seconds: written?.form === 'exact' ? written.seconds : 0, slack: 0 } };
  });
  const billableOf = remembering(readBillable);
  const unknownWords = new Set(['']);
  const rows: Row[] = [];
  const vague: VagueRow[] = [];

  for (const cells of table.rows) {
    const {
      line,
      name,
      email,
      description,
      project,
      task,
      client,
      tags,
      duration: cell = '',
      billable: word = '',
    } = cells;
    const timing = timingOf(cells);
    const { written, exact: duration } = writtenOf(cell);
    if (timing instanceof Unreadable) {
      problems.push(atLine(file, line, timing.problem));
    } else if (isRunning(cells)) {
      doubts.push(atLine(file, line, 'the entry has no end, so it is a running timer and counts for nothing.'));
    } else if (!written) {
      const fix = 'Write it as H:MM:SS; in a spreadsheet, format the column as [h]:mm:ss.';
      problems.push(atLine(file, line, `${quoted(cell)} cannot be read as a duration. ${fix}`));
    } else {
      const { day, start, stop, elapsed } = timing;
      const billable = billableOf(word);
      const row = {
        file,
        line,
        day,
        start,
        stop,
        duration,
        billable,
        amount: readAmount(cells.amount ?? '', [cells.currency, table.header.currency].find(Boolean)),
        name,
        email,
        description,
        project,
        task,
        client,
        tags,
      };
      rows.push(row);
      if (billable === undefined && !unknownWords.has(word) && unknownWords.add(word).size <= 4) {
        const problem = `Billable is ${quoted(word)}, which counts as not billable. Replace it with Yes or No.`;
        warnings.push(atLine(file, line, problem));
      }
      const settle = (measure: Measure): void => {
        row.duration = measure;
        checkDuration(row, elapsed, findings);
      };
      if (written.form === 'exact') settle(duration);
      else vague.push({ line, cell, written, elapsed, settle });
    }
  }
  settleDurations(table, vague, warnings);
  return rows;
}
