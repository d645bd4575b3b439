import type { Call } from '../../connectors/client.js';
import { eachDay, widen, type Range } from '../../core/days.js';
import type { WholeDays } from '../../core/entries.js';
import { AppError } from '../../core/errors.js';
import type { Database } from '../../store/database.js';
import { ALL_DAYS, overviewOfDays } from '../../store/days.js';
import { entryIdsOn } from '../../store/entries.js';
import type { Source } from '../sources/source.js';

/**
 * An entry that has left its day was deleted or moved. If it moved to a stored day outside `read`, it would
 * be missing from every total until that day is fetched again, so one request asks where it is.
 */
export async function withMovedEntries(
  db: Database,
  source: Source,
  whole: WholeDays,
  read: Range,
  call: Call,
): Promise<WholeDays> {
  const reached = widen(read, 1);
  if (!source.locate || overviewOfDays(db, ALL_DAYS).days === overviewOfDays(db, reached).days) return whole;
  const present = new Set(whole.entries.map(({ id }) => id));
  const gone = eachDay(whole.range).flatMap((day) => entryIdsOn(db, day).filter((id) => !present.has(id)));
  if (gone.length === 0) return whole;
  try {
    return {
      ...whole,
      entries: [...whole.entries, ...(await source.locate(gone, whole.range.start, { ...call, patienceMs: 0 }))],
    };
  } catch (error) {
    // The days in hand are paid for and whole. A moved entry then shows when its new day is read.
    if (error instanceof AppError) return whole;
    throw error;
  }
}
