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

/** Rows come by date, and a message names the one nearest the top. */
const earlier = <Row extends { line: number }>(a: Row | undefined, b: Row): Row => (a && a.line < b.line ? a : b);

/** What the rows that name no unit say of it. */
interface Evidence {
  first?: VagueRow;
  timed: number;
  fitting: Partial<Record<Unit, number>>;
  /** For each unit, a row that fits only others. */
  odd: Partial<Record<Unit, VagueRow>>;
  hasDecimals: boolean;
  speaksAgainstHours: boolean;
}

function weigh(evidence: Evidence, row: VagueRow): void {
  const { written, elapsed } = row;
  if (written.amount === 0 || written.unit) return;
  evidence.first = earlier(evidence.first, row);
  evidence.hasDecimals ||= written.decimals > 0;
  // Toggl's own decimal format is hours to two places. Fractions of a day have more, minutes and seconds none.
  evidence.speaksAgainstHours ||= written.form !== 'number' || written.decimals > 2 || written.amount > 24;
  if (!elapsed || elapsed.seconds <= 0) return;

  evidence.timed++;
  const fitting = unitsFor(written).filter((unit) => fits(row, unit));
  evidence.speaksAgainstHours ||= fitting.some((unit) => unit !== 'hours');
  for (const unit of unitsFor(written)) {
    if (fitting.includes(unit)) evidence.fitting[unit] = (evidence.fitting[unit] ?? 0) + 1;
    else if (fitting.length > 0) evidence.odd[unit] = earlier(evidence.odd[unit], row);
  }
}

/** The unit in which most rows agree with their start and stop. */
function findUnit(file: string, evidence: Evidence, warnings: string[]): Unit {
  const { first, timed, fitting, odd } = evidence;
  if (!first) return 'hours';
  const [unit, rival] = unitsFor(first.written).filter((option) => (fitting[option] ?? 0) > timed / 2);
  if (unit && !rival) {
    if (odd[unit]) throw unclear(file, odd[unit]);
    return unit;
  }
  if (evidence.speaksAgainstHours || !evidence.hasDecimals) throw unclear(file, first);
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

/** How a table writes the durations of one form. */
interface Spelling {
  evidence: Evidence;
  unit: Unit;
  decimals: number;
  /** One row that disagrees shows that Toggl rounded the durations on purpose, and then they stand as written. */
  isRestorable: boolean;
  example?: VagueRow;
}

const measureOf = ({ written }: VagueRow, { unit, decimals }: Spelling): Measure =>
  measureIn(written.unit ?? unit, written, decimals);

/**
 * Gives what tells a row's seconds. What a spelling means is decided for the whole column, never row by row, so `rows`
 * is gone through twice.
 */
export function settleDurations(
  { file, header }: Table,
  rows: () => Iterable<VagueRow>,
  warnings: string[],
): (row: VagueRow) => Measure {
  const unseen = (): Spelling => ({
    evidence: { timed: 0, fitting: {}, odd: {}, hasDecimals: false, speaksAgainstHours: false },
    ...{ unit: 'hours', decimals: 0, isRestorable: true },
  });
  const spellings = { pair: unseen(), number: unseen() };

  for (const row of rows()) {
    const spelling = spellings[row.written.form];
    spelling.decimals = Math.max(spelling.decimals, row.written.decimals);
    if (!header.unit) weigh(spelling.evidence, row);
  }
  for (const spelling of Object.values(spellings))
    spelling.unit = header.unit ?? findUnit(file, spelling.evidence, warnings);

  for (const row of rows()) {
    const spelling = spellings[row.written.form];
    const unit = row.written.unit ?? spelling.unit;
    // 1,234 minutes is as likely as 1.234.
    const isUnclear = unit === 'minutes' && row.written.grouped && !fits(row, unit);
    if (isUnclear || !unitsFor(row.written).includes(unit)) throw unclear(file, row);
    const measure = measureOf(row, spelling);
    const exact = unrounded(measure, row.elapsed);
    spelling.isRestorable &&= exact !== undefined;
    if (exact !== measure.seconds) spelling.example = earlier(spelling.example, row);
  }
  for (const spelling of Object.values(spellings)) {
    const { example, isRestorable } = spelling;
    if (!example) continue;
    const outcome = isRestorable
      ? 'The seconds that they lack were restored from the start and stop times.'
      : `They count as written, so each may be up to ${measureOf(example, spelling).slack} seconds from what Toggl holds.`;
    warnings.push(atLine(file, example.line, `durations such as ${quoted(example.cell)} are rounded. ${outcome}`));
  }

  return (row) => {
    const spelling = spellings[row.written.form];
    const measure = measureOf(row, spelling);
    const exact = spelling.isRestorable ? unrounded(measure, row.elapsed) : undefined;
    return exact === undefined ? measure : { seconds: exact, slack: 0 };
  };
}
