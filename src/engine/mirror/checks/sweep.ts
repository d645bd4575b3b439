import type { Call } from '../../../connectors/client.js';
import { MAX_WINDOW_DAYS, UnusableProbe } from '../../../connectors/toggl/probes.js';
import { chunk } from '../../../core/collections.js';
import { eachDay, spanOfDays, type Range } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { markSuspect } from '../../../store/days.js';
import { findPlacements } from '../../../store/entries.js';
import type { MirrorContext } from '../context.js';
import { checksStopped, pauseChecks } from './trust.js';

/**
 * A first fetch takes many reads, and an entry that moves from a day still to come to one already read shows in none
 * of them. One request a year finds such entries, and their days count as expired.
 */
export async function sweepForMoves(context: MirrorContext, range: Range, call: Call): Promise<void> {
  const { db, source, settings } = context;
  if (!source.probes || settings.TOGGL_WINDOW_DAYS === 1 || checksStopped(context)) return;
  try {
    for (const days of chunk(eachDay(range), MAX_WINDOW_DAYS)) {
      for await (const { entries } of source.probes.latestChanges(spanOfDays(days), call)) {
        const stored = findPlacements(
          db,
          entries.map(({ id }) => id),
        );
        const unseen = new Set(entries.flatMap(({ id, day }) => (stored.has(id) ? [] : day)));
        for (const day of unseen) markSuspect(db, { start: day, end: day });
        break;
      }
    }
  } catch (error) {
    // The days are whole as they were read, and are renewed within the TTL in any case.
    if (error instanceof UnusableProbe) pauseChecks(context, error.message);
    else if (!(error instanceof AppError)) throw error;
  }
}
