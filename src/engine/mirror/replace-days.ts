import { isRecent } from '../../core/clock.js';
import { groupBy } from '../../core/collections.js';
import { eachDay, type Day, type Range } from '../../core/days.js';
import type { Entry, WholeDays } from '../../core/entries.js';
import type { Database } from '../../store/database.js';
import { markRead, settleDoubts, storedDays } from '../../store/days.js';
import { changeEntries, entryIdsOn, findPlacements, type LinkFinder } from '../../store/entries.js';
import { findEvents, forgetEvents, saveMiss } from '../../store/entry-events.js';
import { EVENT_MEMORY_MS, isOutdated, onlyAuthorOf, outranksFetch, type Fetch } from './precedence.js';

/** Another process may have fetched a day after this fetch began, if it took this one for dead. */
export function fetchedSince(db: Database, range: Range, fetch: Fetch): Day[] {
  return storedDays(db, range).flatMap(({ day, fetchedAt }) =>
    isRecent(fetchedAt, fetch.beganAt, fetch.now) ? day : [],
  );
}

/** Those of the fetched entries that the store should take. `days` are the ones that the fetch speaks for. */
export function newsAmong(db: Database, entries: readonly Entry[], days: ReadonlySet<Day>, fetch: Fetch): Entry[] {
  const ids = entries.map(({ id }) => id);
  const [placements, events] = [findPlacements(db, ids), findEvents(db, ids)];
  return entries.filter((entry) => {
    const [stored, event] = [placements.get(entry.id), events.get(entry.id)];
    if (outranksFetch(event, entry, fetch)) return false;
    // On a day that is not being replaced an entry may be moved but not added: the one it replaces could still be there.
    if (!stored) return days.has(entry.day) && !isOutdated(event, entry, fetch);
    // `at` has whole seconds, so two versions can share one. The later fetch has then seen the later version.
    const isTie = entry.updatedAt === stored.updatedAt && entry.day !== stored.day;
    if (isTie && fetchedSince(db, { start: stored.day, end: stored.day }, fetch).length > 0) return false;
    const isNoOlder = entry.updatedAt >= stored.updatedAt || stored.updatedAt === event?.version;
    return isNoOlder && (days.has(entry.day) || days.has(stored.day));
  });
}

/** Makes the store equal to what was read, for those days but `spared`, except where it knows better. Call it in a transaction. */
export function replaceDays(
  db: Database,
  { range, entries, asOf }: WholeDays,
  fetch: Fetch,
  finder: LinkFinder,
  spared: readonly Day[] = [],
): void {
  const untouched = new Set([...spared, ...fetchedSince(db, range, fetch)]);
  const days = new Set(eachDay(range).filter((day) => !untouched.has(day)));
  const absent = new Set([...days].flatMap((day) => entryIdsOn(db, day, onlyAuthorOf(fetch))));
  if (absent.size > 0) for (const { id } of entries) absent.delete(id);
  const events = findEvents(db, [...absent]);
  const save = newsAmong(db, entries, days, fetch);

  const remove = [...absent].filter((id) => !outranksFetch(events.get(id), undefined, fetch));
  forgetEvents(db, fetch.now - EVENT_MEMORY_MS);
  for (const placement of findPlacements(db, remove).values()) saveMiss(db, placement, fetch.now);
  changeEntries(db, { save, remove }, finder);

  settleDoubts(db, [...days], fetch.turn);
  const byDay = groupBy(entries, ({ day }) => day);
  for (const day of days) {
    markRead(db, {
      day,
      readAt: fetch.beganAt,
      togglAt: asOf ?? fetch.beganAt,
      entries: byDay.get(day)?.length ?? 0,
      limited: Number(fetch.limited),
    });
  }
}
