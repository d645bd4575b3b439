import { groupBy } from '../../../core/collections.js';
import { formatClock } from '../../../core/durations.js';
import { measureIn, unitsFor, type Unit, type Vague } from './durations.js';
import { atLine, quoted, refusalAt } from './problems.js';
import type { Table } from './tables.js';
import type { Measure } from './times.js';

/** A row whose duration has no fixed meaning or is rounded, such as `1:30` or `1.96`. */
export interface VagueRow {
  line: number;
  cell: string;
  written: Vague;
  /** Stop minus start, where the row has both. */
  elapsed: Measure | undefined;
  settle(duration: Measure): void;
}

/** Loosely, since Toggl may have rounded the duration. The nearest two units are still 24 times apart. */
function fits({ written, elapsed }: VagueRow, unit: Unit): boolean {
  const { seconds } = measureIn(unit, written, 0);
  return elapsed !== undefined && seconds <= elapsed.seconds * 2 && seconds >= elapsed.seconds / 2;
}

function unclear(file: string, { line, cell, written }: VagueRow): Error {
  const units = unitsFor(written);
  const readings = units.map((unit) => `${formatClock(measureIn(unit, written, 0).seconds)} (${unit})`);
  return refusalAt(
    file,
    line,
    `the duration ${quoted(cell)} could be ${readings.join(' or ')}, and the start and stop times do not tell. ` +
      'Write it as H:MM:SS, or put the unit in the column\'s name, as in "Duration (hours)".',
  );
}

/** The unit of rows that name none: the one in which most of them agree with their start and stop. */
function findUnit(file: string, rows: VagueRow[], warnings: string[]): Unit {
  const telling = rows.filter(({ written }) => written.amount > 0 && !written.unit);
  const [first] = telling;
  if (!first) return 'hours';

  const units = unitsFor(first.written);
  const timed = telling.filter(({ elapsed }) => elapsed && elapsed.seconds > 0);
  const [unit, rival] = units.filter((option) => timed.filter((row) => fits(row, option)).length > timed.length / 2);
  if (unit && !rival) {
    const odd = timed.find((row) => !fits(row, unit) && units.some((other) => fits(row, other)));
    if (odd) throw unclear(file, odd);
    return unit;
  }

  // Toggl's own decimal format is hours to two places. Fractions of a day have more, minutes and seconds none.
  const looksLikeHours =
    telling.every(({ written }) => written.form === 'number' && written.decimals <= 2 && written.amount <= 24) &&
    telling.some(({ written }) => written.decimals > 0) &&
    !timed.some((row) => units.some((other) => other !== 'hours' && fits(row, other)));
  if (!looksLikeHours) throw unclear(file, first);
  const guess = `durations such as ${quoted(first.cell)} were taken to be hours.`;
  warnings.push(atLine(file, first.line, `${guess} If they are not, rename the column, as in "Duration (minutes)".`));
  return 'hours';
}

/** Stop minus start, if it is what the duration was rounded from. A change of the clocks puts an hour between them. */
function unrounded({ seconds, slack }: Measure, elapsed: Measure | undefined): number | undefined {
  if (slack === 0) return seconds;
  if (elapsed?.slack !== 0) return undefined;
  return [0, 3600, -3600]
    .map((shift) => elapsed.seconds + shift)
    .find((exact) => exact >= 0 && Math.abs(exact - seconds) <= slack);
}

function settleAlike({ file, header }: Table, rows: VagueRow[], warnings: string[]): void {
  const unit = header.unit ?? findUnit(file, rows, warnings);
  const decimals = rows.reduce((most, { written }) => Math.max(most, written.decimals), 0);
  const measured = rows.map((row) => {
    const own = row.written.unit ?? unit;
    // 1,234 minutes is as likely as 1.234.
    const isUnclear = own === 'minutes' && row.written.grouped && !fits(row, own);
    if (isUnclear || !unitsFor(row.written).includes(own)) throw unclear(file, row);
    const measure = measureIn(own, row.written, decimals);
    return { row, measure, exact: unrounded(measure, row.elapsed) };
  });

  // One row that disagrees shows that Toggl rounded the durations on purpose, and then they stand as written.
  const isRestorable = measured.every(({ exact }) => exact !== undefined);
  for (const { row, measure, exact } of measured) {
    row.settle(isRestorable && exact !== undefined ? { seconds: exact, slack: 0 } : measure);
  }

  const example = measured.find(({ measure, exact }) => exact !== measure.seconds);
  if (!example) return;
  const outcome = isRestorable
    ? 'The seconds that they lack were restored from the start and stop times.'
    : `They count as written, so each may be up to ${example.measure.slack} seconds from what Toggl holds.`;
  warnings.push(
    atLine(file, example.row.line, `durations such as ${quoted(example.row.cell)} are rounded. ${outcome}`),
  );
}

/** Gives each row its seconds. What a spelling means is decided for the whole column, never row by row. */
export function settleDurations(table: Table, rows: VagueRow[], warnings: string[]): void {
  for (const alike of groupBy(rows, ({ written }) => written.form).values()) settleAlike(table, alike, warnings);
}
