import { DAY, HOUR, isRecent, MINUTE } from '../../core/clock.js';
import { eachDay, lengthOf, type Day, type Range } from '../../core/days.js';
import { cacheTtlMs } from '../../core/settings/index.js';
import { doubtedDays, storedDays, type StoredDay } from '../../store/days.js';
import type { MirrorContext } from './context.js';
import { retainedDays } from './retention.js';

/** From a day's midnight in UTC until it has ended in every zone, and since it began in the first. */
const ENDS_EVERYWHERE_MS = 36 * HOUR;
const BEGINS_SOMEWHERE_MS = -14 * HOUR;

/**
 * A report on this year also stores the days to come, as empty. Such a day says nothing once it has begun and expired,
 * and one that was stored half over says too little a day later.
 */
export function isPremature(
  { settings, clock }: Pick<MirrorContext, 'settings' | 'clock'>,
  { day, fetchedAt, togglAt }: StoredDay,
): boolean {
  const [midnight, storedAt] = [Date.parse(day), togglAt ?? fetchedAt];
  if (storedAt >= midnight + ENDS_EVERYWHERE_MS) return false;
  const lifeMs = storedAt < midnight ? Math.min(DAY, Math.max(MINUTE, cacheTtlMs(settings))) : DAY;
  return clock.now() > midnight + BEGINS_SOMEWHERE_MS && clock.now() - fetchedAt > lifeMs;
}

/** The days of a range that have not been fetched after `since`. */
export function dueDays(context: MirrorContext, range: Range, since: number): Day[] {
  const { db, clock, roster, source } = context;
  const now = clock.now();
  const stored = storedDays(db, range);
  // What a weaker token fetched is not good enough for an admin's.
  const needsWholeTeam = stored.some(({ limited }) => limited) && roster.known()?.admin !== false;
  const isFresh = (row: StoredDay): boolean =>
    isRecent(row.fetchedAt, since, now) &&
    !row.suspect &&
    !(row.limited && needsWholeTeam) &&
    !(source.kind === 'api' && isPremature(context, row));

  const settled = new Set(stored.filter(isFresh).map(({ day }) => day));
  for (const day of doubtedDays(db, range)) settled.delete(day);
  // Asking again at once would bring the same reply for a held day, and nothing for a day that the plan hides.
  for (const { day, heldAt } of stored) if (isRecent(heldAt, since, now)) settled.add(day);
  const held = new Set(stored.filter((row) => row.held > 0).map(({ day }) => day));
  for (const day of retainedDays(context, range, true)) if (!held.has(day)) settled.add(day);
  return settled.size === lengthOf(range) ? [] : eachDay(range).filter((day) => !settled.has(day));
}
