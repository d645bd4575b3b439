import { bucketsOf, TIME_UNITS, type TimeUnit } from '../../../core/buckets.js';
import { sumOf } from '../../../core/collections.js';
import { WEEKDAYS } from '../../../core/periods.js';
import type { Metadata } from '../../../engine/reports/shapes.js';
import { stackCells, type Cell, type ColumnHead, type Timeline } from '../../../surfaces/web/timeline.js';
import { wordsFor } from './dimension-words.js';
import type { Label, Row } from './rows.js';

/** A year by day. More columns than this are thinner than their outlines. */
const MAX_COLUMNS = 366;

const unitOf = ({ dimension }: Label): TimeUnit | undefined => TIME_UNITS.find((unit) => unit === dimension);

/**
 * An answer does not say on which day the team's weeks start. So a week without a row is drawn only if the range has
 * it whatever that day is, and a week is partial if it could be.
 */
function weeksOf(days: Omit<Parameters<typeof bucketsOf>[1], 'weekStart'>, cells: Cell[]): Map<string, ColumnHead> {
  const calendars = WEEKDAYS.map((_, weekStart) => bucketsOf('week', { ...days, weekStart }));
  const worked = new Set(cells.map(({ bucketKey }) => bucketKey));
  const weeks = [...new Set(calendars.flatMap((calendar) => [...calendar.keys()]))].sort();
  return new Map(
    weeks
      .map((week) => ({ week, isPartial: calendars.some((calendar) => calendar.get(week)?.isPartial) }))
      .filter(({ week }) => worked.has(week) || calendars.every((calendar) => calendar.has(week)))
      .map((head) => [head.week, head]),
  );
}

/**
 * Columns for rows that are grouped by time and by at most one thing more. Undefined unless they add up to
 * `totalSeconds` exactly: a row that was cut from the answer would be drawn as a day without work.
 */
export function timelineOf(rows: readonly Row[], totalSeconds: number, metadata: Metadata): Timeline | undefined {
  const labels = rows[0]?.labels ?? [];
  const [unit, ...moreUnits] = labels.flatMap((label) => unitOf(label) ?? []);
  const [stackedBy, ...more] = labels.filter((label) => !unitOf(label)).map(({ dimension }) => dimension);
  // An entry with two tags would be stacked twice.
  if (!unit || moreUnits.length > 0 || more.length > 0 || stackedBy === 'tag') return undefined;
  // An answer that was cut to size may name only some of its missing days.
  if (!metadata.complete && 'truncated' in metadata) return undefined;

  const cells = rows
    .filter(({ seconds }) => seconds > 0)
    .map(({ labels: own, seconds }): Cell => {
      const series = own.find((label) => !unitOf(label));
      const bucketKey = own.find(unitOf)?.key ?? '';
      return { bucketKey, seriesKey: series?.key ?? '', seriesName: series?.name ?? '', seconds };
    });
  // A compact table gives two people of one name the same label, and their sum is in no answer.
  if (new Set(cells.map((cell) => `${cell.bucketKey} ${cell.seriesKey}`)).size < cells.length) return undefined;

  const days = { range: { start: metadata.start_date, end: metadata.end_date }, missing: metadata.missing_days };
  const buckets = unit === 'week' ? weeksOf(days, cells) : bucketsOf(unit, { ...days, weekStart: 0 });
  const timeline = stackCells(cells, unit, buckets, stackedBy ? wordsFor(stackedBy).none : '');

  const drawn = sumOf(timeline.columns, ({ seconds }) => sumOf(seconds, (value) => value));
  if (drawn !== totalSeconds || drawn === 0 || buckets.size > MAX_COLUMNS) return undefined;
  return stackedBy ? timeline : { ...timeline, series: [{ name: '' }] };
}
