import type { Call } from '../../../connectors/client.js';
import { MAX_WINDOW_DAYS, UnusableProbe } from '../../../connectors/toggl/probes.js';
import { SECOND } from '../../../core/clock.js';
import { addDays, earlierOf, type Day } from '../../../core/days.js';
import type { Entry, WholeDays } from '../../../core/entries.js';
import { AppError } from '../../../core/errors.js';
import { storedDays } from '../../../store/days.js';
import { findPlacements } from '../../../store/entries.js';
import type { MirrorContext } from '../context.js';
import { lossesOf } from '../removals.js';
import { OVERLAP_MS } from './latest-changes.js';
import { daySums, type DaySum } from './sql.js';
import { distrustChecks } from './trust.js';

/** Watches a full read of days that had only been checked, for a change that the checks should have found. */
export interface Audit {
  inspect: (whole: WholeDays) => void;
  /** Call it after the read. It costs a request if entries have gone, since nothing else tells when they went. */
  conclude(call: Call): Promise<void>;
}

export function startAudit(context: MirrorContext): Audit {
  const { db, source } = context;
  let missedOn: Day | undefined;
  const shrunk: Day[] = [];
  return {
    inspect(whole) {
      const checked = new Map(
        storedDays(db, whole.range).flatMap(({ day, fetchedAt, readAt, togglAt }) =>
          fetchedAt === readAt ? [] : [[day, togglAt ?? 0] as const],
        ),
      );
      const stored = findPlacements(
        db,
        whole.entries.map(({ id }) => id),
      );
      // A change of its author's zone moves an entry to another day with no change of its own, so the day is not compared.
      const isMissed = ({ id, day, updatedAt, seconds }: Entry): boolean =>
        updatedAt * SECOND < (checked.get(day) ?? 0) - OVERLAP_MS &&
        (stored.get(id)?.updatedAt !== updatedAt || stored.get(id)?.seconds !== seconds);
      missedOn ??= whole.entries.find(isMissed)?.day;
      shrunk.push(
        ...lossesOf(db, whole, undefined).flatMap(({ day, removed }) => (removed > 0 && checked.has(day) ? day : [])),
      );
    },
    async conclude(call) {
      if (missedOn === undefined && shrunk.length > 0 && source.probes) {
        const window = {
          start: shrunk[0] ?? '',
          end: earlierOf(shrunk.at(-1) ?? '', addDays(shrunk[0] ?? '', MAX_WINDOW_DAYS - 1)),
        };
        const totals = await source.probes.dailyTotals(window, call).catch((error: unknown) => {
          if (error instanceof AppError || error instanceof UnusableProbe) return undefined;
          throw error;
        });
        const isStillCounted = ({ day, seconds, entries }: DaySum): boolean =>
          shrunk.includes(day) && (totals?.seconds.get(day) ?? 0) > seconds + entries;
        missedOn = [...daySums(db, window).values()].find(isStillCounted)?.day;
      }
      if (missedOn !== undefined) distrustChecks(context, missedOn);
    },
  };
}
