import type { Call } from '../../connectors/client.js';
import { MAX_WINDOW_DAYS } from '../../connectors/toggl/probes.js';
import { isRecent } from '../../core/clock.js';
import { daysBetween, isWithin, widen, type Range } from '../../core/days.js';
import type { WholeDays } from '../../core/entries.js';
import { AppError } from '../../core/errors.js';
import { cacheTtlMs } from '../../core/settings/index.js';
import { ALL_DAYS, storedDays } from '../../store/days.js';
import { entryIdsOn } from '../../store/entries.js';
import type { MirrorContext } from './context.js';

/** Toggl's windows round the fresh days that `read` does not reach, the nearest first. Other days will be fetched anyway. */
function hidingPlaces({ db, clock, settings }: MirrorContext, read: Range): Range[] {
  const [now, reached] = [clock.now(), widen(read, 1)];
  const days = storedDays(db, ALL_DAYS).flatMap(({ day, fetchedAt }) =>
    isRecent(fetchedAt, now - cacheTtlMs(settings), now) && !isWithin(reached, day) ? day : [],
  );
  const windows: Range[] = [];
  for (const day of days) {
    const open = windows.at(-1);
    if (open && daysBetween(open.start, day) < MAX_WINDOW_DAYS - 2) open.end = day;
    else windows.push({ start: day, end: day });
  }
  const distance = ({ start, end }: Range): number =>
    Math.max(0, daysBetween(end, read.start), daysBetween(read.end, start));
  return windows.sort((a, b) => distance(a) - distance(b)).map((window) => widen(window, 1));
}

/**
 * An entry that has left its day was deleted or moved. If it moved to a fresh day outside `read`, it would be missing
 * from every total until that day expires, so one request for each year of such days asks where it is.
 */
export async function withMovedEntries(
  context: MirrorContext,
  whole: WholeDays,
  read: Range,
  call: Call,
): Promise<WholeDays> {
  const { db, source } = context;
  const stored = source.locate ? storedDays(db, whole.range).flatMap(({ day }) => entryIdsOn(db, day)) : [];
  if (stored.length === 0) return whole;
  const gone = new Set(stored);
  for (const { id } of whole.entries) gone.delete(id);

  const entries = [...whole.entries];
  try {
    for (const window of gone.size > 0 ? hidingPlaces(context, read) : []) {
      for (const entry of (await source.locate?.([...gone], window, { ...call, patienceMs: 0 })) ?? []) {
        if (gone.delete(entry.id)) entries.push(entry);
      }
      if (gone.size === 0) break;
    }
  } catch (error) {
    // The days in hand are paid for and whole. A moved entry then shows when its new day is read.
    if (!(error instanceof AppError)) throw error;
  }
  return { ...whole, entries };
}
