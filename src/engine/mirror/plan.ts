import { MINUTE } from '../../core/clock.js';
import { sumOf } from '../../core/collections.js';
import { addDays, eachDay, toRanges, type Day, type Range } from '../../core/days.js';
import type { StoredDay } from '../../store/days.js';

/** Reading this many entries again costs less, on average, than the request that skipping them would add. */
const CHEAP_ENTRIES = 500;
/** Two reads fetch a margin day each in any case. */
const MARGIN_DAYS = 2;

function join(days: Day[], stored: Map<Day, StoredDay>, windowDays: number): Range[] {
  const reads: Range[] = [];
  for (const range of toRanges(days)) {
    const last = reads.at(-1);
    const gap = last ? eachDay({ start: addDays(last.end, 1), end: addDays(range.start, -1) }) : [];
    const isCheap =
      gap.length < windowDays && sumOf(gap, (day) => stored.get(day)?.entries ?? Infinity) <= CHEAP_ENTRIES;
    if (last && (gap.length <= MARGIN_DAYS || isCheap)) last.end = range.end;
    else reads.push(range);
  }
  return reads;
}

/**
 * The reads that bring sorted days up to date in the fewest requests. When there is much to read, the days that have
 * waited longest go first; otherwise a range larger than an hour's quota would start over every hour and never finish.
 */
export function planReads(days: Day[], stored: Map<Day, StoredDay>, windowDays: number): Range[] {
  const fetchedAt = (day: Day): number => stored.get(day)?.fetchedAt ?? -Infinity;
  const cutoff = Math.min(...days.map(fetchedAt)) + 30 * MINUTE;
  const later = days.filter((day) => fetchedAt(day) > cutoff);
  if (sumOf(later, (day) => stored.get(day)?.entries ?? 0) <= 4 * CHEAP_ENTRIES) return join(days, stored, windowDays);

  const first = join(
    days.filter((day) => fetchedAt(day) <= cutoff),
    stored,
    windowDays,
  );
  const rest = later.filter((day) => !first.some(({ start, end }) => day >= start && day <= end));
  return [...first, ...join(rest, stored, windowDays)];
}
