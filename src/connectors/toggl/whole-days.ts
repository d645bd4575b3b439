import { HOUR, SECOND } from '../../core/clock.js';
import { addDays, dayAt, earlierOf, laterOf, type Day, type Range } from '../../core/days.js';
import type { Entry, WholeDays } from '../../core/entries.js';
import { AppError } from '../../core/errors.js';
import { PAGE_SIZE, type ReportPages, type ReportRow } from './report-page.js';

/** Toggl refuses an earlier date, so the margin stops here. */
export const FIRST_DAY = '2006-01-01';
const MAX_RESTARTS = 3;

/** The rows moved under the offsets, and one may have been skipped. */
class Shifted extends Error {}

export function keptChanging(): AppError {
  const message = 'Entries kept changing in Toggl while they were being read. Try again shortly.';
  return new AppError('API_ERROR', message, { retryAfterSeconds: 30 });
}

function isSameRow({ time_entries: [a] }: ReportRow, { time_entries: [b] }: ReportRow): boolean {
  return a?.id === b?.id && a?.start === b?.start;
}

/**
 * Pages are offsets, so a change on an earlier page can put a row out of reach. Each page therefore asks for the
 * last row of the one before again: if that row is in its place, nothing between the two has been missed.
 */
async function* readWindow(
  pages: ReportPages,
  window: Range,
): AsyncGenerator<{ entries: Entry[]; last: boolean; date: number | undefined }> {
  let anchor: ReportRow | undefined;
  let firstRowNumber: number | undefined;
  for (;;) {
    const { rows, nextRowNumber, date } = await pages.fetch(window, { firstRowNumber });
    if (anchor && !(rows[0] && isSameRow(rows[0], anchor))) throw new Shifted();
    const last = nextRowNumber === undefined;
    yield { entries: await pages.toEntries(anchor ? rows.slice(1) : rows), last, date };
    if (last) return;

    anchor = rows.at(-1);
    if (!anchor || !(nextRowNumber - 1 > (firstRowNumber ?? 1))) {
      throw new AppError('API_ERROR', "Toggl's paging does not advance, so the report cannot be read whole.");
    }
    firstRowNumber = nextRowNumber - 1;
  }
}

/** Rows come oldest first. A day is over everywhere, even at UTC−12, once a row starts at noon UTC of the next. */
function lastWholeDay(page: Entry[]): Day | undefined {
  const newest = page.at(-1);
  // An order by local time would do as well; across zones it differs from the order of instants by up to 26 hours.
  let latest = 0;
  const ordered = page.every(({ startedAt }) => (latest = Math.max(latest, startedAt)) - startedAt <= 26 * 3600);
  return newest && ordered ? addDays(dayAt(newest.startedAt * SECOND - 12 * HOUR), -1) : undefined;
}

/** One attempt. It reads a day more at each end, since Toggl's day boundaries may not be the authors'. */
async function* readThrough(pages: ReportPages, range: Range, windowDays: number): AsyncGenerator<WholeDays> {
  const end = addDays(range.end, 1);
  const held = new Map<number, Entry>();
  let next = range.start;
  let asOf: number | undefined;

  for (let start = next === FIRST_DAY ? next : addDays(next, -1); start <= end; start = addDays(start, windowDays)) {
    const window = { start, end: earlierOf(addDays(start, windowDays - 1), end) };
    for await (const { entries, last, date } of readWindow(pages, window)) {
      asOf ??= date;
      for (const entry of entries) {
        if (entry.day >= range.start && entry.day < next) {
          throw new AppError('API_ERROR', 'Toggl did not send the report in date order, so it cannot be read whole.');
        }
        held.set(entry.id, entry);
      }
      const reached = last ? window.end : lastWholeDay(entries);
      const through = reached && earlierOf(reached, addDays(window.end, -1));
      if (!through || through < next) continue;

      const whole = [...held.values()].filter(({ day }) => day <= through || through === range.end);
      for (const { id } of whole) held.delete(id);
      yield { range: { start: next, end: through }, entries: whole, asOf };
      if (through === range.end) return;
      next = addDays(through, 1);
    }
  }
}

/**
 * Hands days over as soon as all their rows have arrived, so that a stop loses little of the quota spent. `onShift` is
 * told when rows have moved behind the read: an entry may then have gone to a day that was already handed over.
 */
export async function* readWholeDays(
  pages: ReportPages,
  range: Range,
  windowDays: number,
  onShift?: () => void,
): AsyncGenerator<WholeDays> {
  let start = range.start;
  for (let restarts = 0; ; restarts++) {
    try {
      for await (const days of readThrough(pages, { start, end: range.end }, windowDays)) {
        yield days;
        start = addDays(days.range.end, 1);
        restarts = 0;
      }
      return;
    } catch (error) {
      if (!(error instanceof Shifted)) throw error;
      if (start > range.start) onShift?.();
      if (restarts === MAX_RESTARTS) throw keptChanging();
    }
  }
}

/** One request for given entries. */
export async function findEntries(pages: ReportPages, ids: number[], { start, end }: Range): Promise<Entry[]> {
  const window = { start: laterOf(start, FIRST_DAY), end };
  const wanted = new Set(ids.slice(0, PAGE_SIZE));
  const { rows } = await pages.fetch(window, { entryIds: [...wanted] });
  return (await pages.toEntries(rows)).filter(({ id }) => wanted.has(id));
}
