import { groupBy } from '../../../core/collections.js';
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
const MAX_REMEMBERED = 1000;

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
    if (known.size > MAX_REMEMBERED) known.clear();
    if (!known.has(cell)) known.set(cell, read(cell));
    return known.get(cell) as T;
  };
}

type Timing = Pick<Row, 'day' | 'start' | 'stop'> & { elapsed: Measure | undefined };

function timingReader(days: Map<string, Day | undefined>, order?: DateOrder): (cells: Cells) => Timing | Unreadable {
  const dateFix = order ? 'Check --date-format, or write it as YYYY-MM-DD.' : 'Write it as YYYY-MM-DD.';

  return ({ startDate = '', startTime, stopDate, stopTime }) => {
    if (!startDate) return new Unreadable('the row has no start date. Add one, or delete the row if it is no entry.');
    const day = days.get(startDate);
    const stopDay = stopDate ? days.get(stopDate) : day;
    if (!day || !stopDay) {
      return new Unreadable(`${quoted((day && stopDate) ?? startDate)} cannot be read as a date. ${dateFix}`);
    }
    const start = startTime ? readTime(startTime) : undefined;
    const end = stopTime ? readTime(stopTime) : undefined;
    const badTime = !start && startTime ? startTime : !end && stopTime;
    if (badTime) return new Unreadable(`${quoted(badTime)} cannot be read as a time of day. Write it as HH:MM:SS.`);
    if (!start || !end) return { day, start, stop: undefined, elapsed: undefined };
    const nights = stopDay !== day ? daysBetween(day, stopDay) : Number(!stopDate && end.seconds < start.seconds);
    const stop = nights * DAY_SECONDS + end.seconds;
    return { day, start, stop, elapsed: { seconds: stop - start.seconds, slack: Math.max(start.slack, end.slack) } };
  };
}

/** Toggl gives a running timer no duration, or a negative one. An entry that was typed as a duration has no end either. */
function isRunning({ stopDate, stopTime, duration = '' }: Cells): boolean {
  return (stopDate ?? stopTime) !== undefined && !stopDate && !stopTime && /^(?:-|$)/.test(duration);
}

/** Checks what the spelling of a duration cannot show. */
function checkDuration({ file, line, duration }: Row, elapsed: Measure | undefined, findings: Findings): void {
  const missing = (elapsed?.seconds ?? 0) - duration.seconds;
  if (duration.seconds > MAX_SECONDS) {
    findings.problems.add(file, line, 'the duration is longer than any entry can be. Write it as H:MM:SS.');
  } else if (elapsed && missing >= DAY_SECONDS - 3600 && duration.seconds < DAY_SECONDS) {
    // A spreadsheet that formats a duration as a time of day drops its whole days.
    const isCut = (missing + 60) % DAY_SECONDS <= 120 && duration.seconds > 0;
    const [given, apart] = [formatClock(duration.seconds), formatClock(elapsed.seconds)];
    const message =
      `the duration is ${given}, but start and stop are ${apart} apart. A spreadsheet may have dropped whole days: ` +
      'format the column as [h]:mm:ss, or correct the stop.';
    (isCut ? findings.problems : findings.doubts).add(file, line, message);
  }
}

/** What a table's cells mean. */
export interface RowReader {
  table: Table;
  /** The days that its dates name. `undefined` stands for the dates that cannot be read. */
  days: ReadonlySet<Day | undefined>;
  /** Whatever row is not in the result is named in `findings`. */
  rowsOn(day: Day | undefined, findings: Findings): Row[];
}

export function createRowReader(table: Table, order: DateOrder | undefined, warnings: string[]): RowReader {
  const { file, header } = table;
  const days = readDates(table, order, warnings);
  const spellingsOf = groupBy([...table.startDates], (date) => days.get(date));
  const timingOf = timingReader(days, order);
  const billableOf = remembering(readBillable);
  const unknownWords = new Set(['']);
  if (table.unclearAmount && table.decimalMarks.size === 0) {
    const { line, cell } = table.unclearAmount;
    const guess = `in amounts such as ${quoted(cell)}, the mark was taken to separate thousands.`;
    warnings.push(atLine(file, line, `${guess} If it does not, format the column with two decimals.`));
  }

  function* vagueRows(): Generator<VagueRow> {
    for (const date of table.hasOtherDurations ? table.startDates : []) {
      for (const cells of table.rowsOn(date)) {
        const { line, duration: cell = '' } = cells;
        const [timing, written] = [timingOf(cells), readDuration(cell)];
        if (written && written.form !== 'exact' && !(timing instanceof Unreadable))
          yield { line, cell, written, elapsed: timing.elapsed };
      }
    }
  }
  const settle = settleDurations(table, vagueRows, warnings);

  function readRow(cells: Cells, findings: Findings): Row | undefined {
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
    const [timing, written] = [timingOf(cells), readDuration(cell)];
    if (timing instanceof Unreadable) findings.problems.add(file, line, timing.problem);
    else if (isRunning(cells)) {
      findings.doubts.add(
        file,
        line,
        'the entry has no end and no duration, so it is a running timer and counts for nothing.',
      );
    } else if (!written) {
      const fix = 'Write it as H:MM:SS; in a spreadsheet, format the column as [h]:mm:ss.';
      findings.problems.add(file, line, `${quoted(cell)} cannot be read as a duration. ${fix}`);
    } else {
      const { day, start, stop, elapsed } = timing;
      const duration =
        written.form === 'exact' ? { seconds: written.seconds, slack: 0 } : settle({ line, cell, written, elapsed });
      const billable = billableOf(word);
      if (billable === undefined && unknownWords.size < 4 && !unknownWords.has(word)) {
        unknownWords.add(word);
        const problem = `Billable is ${quoted(word)}, which counts as not billable. Replace it with Yes or No.`;
        findings.warnings.push(atLine(file, line, problem));
      }
      const amount = cells.amount
        ? readAmount(cells.amount, [cells.currency, header.currency].find(Boolean), table.decimalMarks)
        : null;
      const row = {
        file,
        line,
        day,
        start,
        stop,
        duration,
        billable,
        amount,
        name,
        email,
        description,
        project,
        task,
        client,
        tags,
      };
      checkDuration(row, elapsed, findings);
      return row;
    }
    return undefined;
  }

  return {
    table,
    days: new Set(spellingsOf.keys()),
    rowsOn(day, findings) {
      const rows: Row[] = [];
      for (const date of spellingsOf.get(day) ?? []) {
        for (const cells of table.rowsOn(date)) {
          const row = readRow(cells, findings);
          if (row) rows.push(row);
        }
      }
      return rows;
    },
  };
}
