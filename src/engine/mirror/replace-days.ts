import { isRecent } from '../../core/clock.js';
import { groupBy } from '../../core/collections.js';
import { eachDay, type Day, type Range } from '../../core/days.js';
import type { Entry, WholeDays } from '../../core/entries.js';
import type { Database } from '../../store/database.js';
import { markFetched, settleDoubts, storedDays } from '../../store/days.js';
import { changeEntries, entryIdsOn, findPlacements, type LinkFinder } from '../../store/entries.js';
import { findEvents, forgetEvents, saveMiss } from '../../store/entry-events.js';
import { EVENT_MEMORY_MS, outranksFetch, type Fetch } from './precedence.js';

/** Makes the store equal to what was read, for those days, except where it knows better. Call it in a transaction. */
export function replaceDays(db: Database, { range, entries }: WholeDays, fetch: Fetch, findLink: LinkFinder): void {
  // Another process may have read a day after this read began, if it took this one for dead.
  const fetchedSince = (within: Range): Day[] =>
    storedDays(db, within).flatMap(({ day, fetchedAt }) => (isRecent(fetchedAt, fetch.beganAt, fetch.now) ? day : []));
  const newer = new Set(fetchedSince(range));
  const days = new Set(eachDay(range).filter((day) => !newer.has(day)));
  const ids = entries.map(({ id }) => id);
  const present = new Set(ids);
  // What a weaker token cannot see is not gone.
  const onlyOf = fetch.limited ? (fetch.ownerId ?? 0) : undefined;
  const absent = [...days].flatMap((day) => entryIdsOn(db, day, onlyOf)).filter((id) => !present.has(id));
  const placements = findPlacements(db, ids);
  const events = findEvents(db, [...ids, ...absent]);

  function isNews(entry: Entry): boolean {
    const [stored, event] = [placements.get(entry.id), events.get(entry.id)];
    if (outranksFetch(event, entry, fetch)) return false;
    // On a day that is not being replaced an entry may be moved but not added: the one it replaces could still be there.
    if (!stored) return days.has(entry.day);
    // `at` has whole seconds, so two versions can share one. The later fetch has then seen the later version.
    const isTie = entry.updatedAt === stored.updatedAt && entry.day !== stored.day;
    if (isTie && fetchedSince({ start: stored.day, end: stored.day }).length > 0) return false;
    const isNoOlder = entry.updatedAt >= stored.updatedAt || stored.updatedAt === event?.version;
    return isNoOlder && (days.has(entry.day) || days.has(stored.day));
  }

  const remove = absent.filter((id) => !outranksFetch(events.get(id), undefined, fetch));
  forgetEvents(db, fetch.now - EVENT_MEMORY_MS);
  for (const placement of findPlacements(db, remove).values()) saveMiss(db, placement, fetch.now);
  changeEntries(db, { save: entries.filter(isNews), remove }, findLink);

  settleDoubts(db, [...days], fetch.turn);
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
