import type { ChangePage } from '../../../connectors/toggl/probes.js';
import { MINUTE, SECOND } from '../../../core/clock.js';
import type { Entry } from '../../../core/entries.js';
import type { Database } from '../../../store/database.js';
import { findPlacements, type Placement } from '../../../store/entries.js';

/** A change may show in Toggl's reports some time after its `at`. */
export const OVERLAP_MS = 10 * MINUTE;
/** After a bulk edit thousands of entries share a moment. So many in a row that the store already has show its end. */
const KNOWN_RUN = 500;

/** The entries of a window that were changed last, which include all that changed since it was fetched. */
export interface LatestChanges {
  entries: Entry[];
  /** Entries changed after this time, in Unix seconds, are all among them. */
  after: number;
  /** When Toggl first answered, by its own clock. */
  asOf: number | undefined;
  /** `proven`: no order by date could have given these rows. `needless`: they are all that the window has. */
  order: 'proven' | 'unproven' | 'needless';
}

export function isAsStored(entry: Entry, stored: Placement | undefined): boolean {
  return stored?.updatedAt === entry.updatedAt && stored.day === entry.day && stored.seconds === entry.seconds;
}

function isSorted(keys: (number | string)[]): boolean {
  const isOrdered = (list: typeof keys): boolean => list.every((key, index) => key >= (list[index - 1] ?? key));
  return isOrdered(keys) || isOrdered(keys.toReversed());
}

/** Rows in date order look ordered by change too when all were changed at once, or each just after it began. */
function provesOrder(entries: Entry[]): boolean {
  const differ = entries[0]?.updatedAt !== entries.at(-1)?.updatedAt;
  return (
    differ &&
    !isSorted(entries.map(({ startedAt }) => startedAt)) &&
    !isSorted(entries.map(({ start }) => start.slice(0, 19)))
  );
}

/** `since` is by Toggl's clock. Undefined when the changes fill more than `maxPages`. */
export async function latestChanges(
  db: Database,
  pages: AsyncIterable<ChangePage>,
  since: number,
  maxPages: number,
): Promise<LatestChanges | undefined> {
  const found = new Map<number, Entry>();
  let [count, isProven] = [0, false];
  let asOf: number | undefined;
  for await (const { entries, isLast, date } of pages) {
    asOf ??= date;
    count++;
    isProven ||= !(isLast && count === 1) && provesOrder(entries);
    for (const entry of entries) found.set(entry.id, entry);

    const oldest = entries.at(-1)?.updatedAt ?? Infinity;
    const tail = entries.slice(-KNOWN_RUN);
    const stored = findPlacements(
      db,
      tail.map(({ id }) => id),
    );
    const isKnownRun =
      tail.length === KNOWN_RUN &&
      oldest * SECOND <= since &&
      tail.every((entry) => isAsStored(entry, stored.get(entry.id)));
    if (isLast || isKnownRun || oldest * SECOND < since - OVERLAP_MS) {
      return {
        entries: [...found.values()],
        after: isLast ? 0 : oldest,
        asOf,
        order: isProven ? 'proven' : isLast ? 'needless' : 'unproven',
      };
    }
    if (count >= maxPages) break;
  }
  return undefined;
}
