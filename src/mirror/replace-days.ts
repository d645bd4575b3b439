import { isRecent } from '../core/clock.js';
import { groupBy } from '../core/collections.js';
import { eachDay } from '../core/days.js';
import type { WholeDays } from '../core/entries.js';
import type { Database } from '../store/database.js';
import { markFetched, storedDays } from '../store/days.js';
import { changeEntries, entryIdsOn, findPlacements, type LinkFinder } from '../store/entries.js';

export interface Fetch {
  /** When the read began. Nothing in it is older than this. */
  beganAt: number;
  now: number;
  limited: boolean;
}

/** Makes the store equal to what was read, for those days. Call it inside a transaction. */
export function replaceDays(db: Database, { range, entries }: WholeDays, fetch: Fetch, findLink: LinkFinder): void {
  // Another process may have read a day after this read began, if it took this one for dead.
  const newer = new Set(
    storedDays(db, range).flatMap(({ day, fetchedAt }) => (isRecent(fetchedAt, fetch.beganAt, fetch.now) ? day : [])),
  );
  const days = new Set(eachDay(range).filter((day) => !newer.has(day)));
  const ids = entries.map(({ id }) => id);
  const placements = findPlacements(db, ids);

  const save = entries.filter((entry) => {
    const stored = placements.get(entry.id);
    // On a day that is not being replaced an entry may be moved but not added: the one it replaces could still be there.
    if (!stored) return days.has(entry.day);
    return entry.updatedAt >= stored.updatedAt && (days.has(entry.day) || days.has(stored.day));
  });
  const present = new Set(ids);
  const remove = [...days].flatMap((day) => entryIdsOn(db, day)).filter((id) => !present.has(id));
  changeEntries(db, { save, remove }, findLink);

  const byDay = groupBy(entries, ({ day }) => day);
  for (const day of days) {
    markFetched(db, {
      day,
      fetchedAt: fetch.beganAt,
      entries: byDay.get(day)?.length ?? 0,
      limited: Number(fetch.limited),
    });
  }
}
