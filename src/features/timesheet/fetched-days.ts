import { DAY, SECOND } from '../../core/clock.js';
import { dayInZone, isWithin, type Day, type Range } from '../../core/days.js';
import { blindness } from '../../engine/mirror/retention.js';
import type { Database } from '../../store/database.js';
import { storedDays } from '../../store/days.js';

/** What the source can show, beyond what the store says of each day. */
export interface Coverage {
  missingDays: Day[];
  /** For export files and the demo, which read as empty outside these days. */
  span: Range | undefined;
  gaps: Range[];
  /** A token that is not an admin's is sure of its owner's time only. */
  ownerId: number | null;
  isAdmin: boolean;
  timeZone: string;
}

export interface FetchedDays {
  /** Whether a day with no time of this person's really has none. */
  has(day: Day, userId: number): boolean;
  /** Whether the day had ended when it was fetched, both in the workspace's zone and this many seconds ahead of UTC. */
  wasOver(day: Day, utcOffset: number | undefined): boolean;
}

export function fetchedDays(db: Database, range: Range, coverage: Coverage): FetchedDays {
  const { span, gaps, ownerId, isAdmin } = coverage;
  const [isBlind, missing] = [blindness({ db }), new Set(coverage.missingDays)];
  const isCovered = (day: Day): boolean =>
    !missing.has(day) && (!span || isWithin(span, day)) && !gaps.some((gap) => isWithin(gap, day));
  const days = new Map(
    storedDays(db, range)
      .filter((row) => isCovered(row.day) && !isBlind(row))
      .map((row) => [row.day, { ...row, hadEnded: dayInZone(row.fetchedAt, coverage.timeZone) > row.day }]),
  );

  return {
    has(day, userId) {
      const row = days.get(day);
      return row !== undefined && (userId === ownerId || (isAdmin && !row.limited));
    },
    wasOver(day, utcOffset) {
      const row = days.get(day);
      return (
        row?.hadEnded === true &&
        (utcOffset === undefined || row.fetchedAt + utcOffset * SECOND >= Date.parse(day) + DAY)
      );
    },
  };
}
