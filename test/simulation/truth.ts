import { deepStrictEqual, fail, ok } from 'node:assert/strict';
import { entityKey } from '../../src/core/entities.js';
import { parseReference } from '../../src/core/references.js';
import type { FakeEntry } from '../fakes/toggl-data.js';

export interface Dates {
  start_date: string;
  end_date: string;
}

export interface Version {
  /** How a report should show it. Undefined when it is deleted or running. */
  shown: { day: string; text: string; key: string | null; seconds: number } | undefined;
  /** The latest that hourbridge's clock had ever shown when the next version came. */
  endedBy: number;
  /** Its event has reached hourbridge. */
  heard: boolean;
}

const describe = (day: string, user: unknown, seconds: number, description: string, key: string | null) =>
  `${day} ${String(user)} ${seconds}s ${JSON.stringify(description)} ${key}`;

/** Every version that each entry has had in Toggl, and what that allows an answer to say. */
export function createTruth(dayOf: (entry: FakeEntry) => string, authorOf: (entry: FakeEntry) => number) {
  const histories = new Map<number, Version[]>();
  /** Entries with an event that was under way while hourbridge's clock jumped, which makes its age misleading. */
  const blurred = new Set<number>();
  /** For each entry, the version that an answer has shown. No later answer may go back behind it. */
  const floors = new Map<number, number>();

  function shownOf(entry: FakeEntry | undefined) {
    if (entry?.seconds == null) return undefined;
    const reference = parseReference(entry.description);
    const day = dayOf(entry);
    const key = reference ? entityKey(reference) : null;
    const { seconds } = entry;
    return { day, key, seconds, text: describe(day, authorOf(entry), seconds, entry.description, key) };
  }

  /** The first version that an answer may still show. */
  function oldestAllowed(id: number, history: Version[], since: number, inOrder: boolean) {
    return Math.max(
      history.findIndex(({ endedBy }) => endedBy >= since),
      inOrder ? history.findLastIndex(({ heard }) => heard) : 0,
      inOrder ? (floors.get(id) ?? 0) : 0,
    );
  }

  return {
    blur: (id: number) => void blurred.add(id),

    record(id: number, entry: FakeEntry | undefined, latestTime: number): Version {
      const history = histories.get(id) ?? [{ shown: undefined, endedBy: Infinity, heard: false }];
      history.at(-1)!.endedBy = latestTime;
      const version = { shown: shownOf(entry), endedBy: Infinity, heard: false };
      histories.set(id, [...history, version]);
      return version;
    },

    /**
     * An entry that has not changed since `since` must be there exactly once, as it is, or not at all if it is gone.
     * With `inOrder` the same holds once the event of its last change has arrived, or an answer has shown that change.
     * One that did change may be missing or in any version since then, but never in an older one.
     */
    check(entries: any[], dates: Dates, since: number, inOrder: boolean) {
      const listed = new Map<number, string>();
      for (const { id, day, user, duration_seconds: seconds, description, entity } of entries) {
        ok(!listed.has(Number(id)), `entry ${id} is listed twice`);
        listed.set(Number(id), describe(day, user.id, seconds, description, entity?.key ?? null));
      }
      const inRange = ({ shown }: Version) =>
        shown && shown.day >= dates.start_date && shown.day <= dates.end_date ? shown.text : undefined;

      for (const [id, history] of histories) {
        const oldest = oldestAllowed(id, history, since, inOrder);
        const allowed = history.slice(oldest);
        const given = listed.get(id);
        listed.delete(id);
        const match = allowed.map(inRange).indexOf(given);
        // Absence proves a deletion only on the day that the entry was last on.
        const wasOnlyHere = history.every((version) => !version.shown || inRange(version));
        if (inOrder && match >= 0 && (given !== undefined || (allowed.length === 1 && wasOnlyHere)))
          floors.set(id, oldest + match);
        if (match >= 0 || (given === undefined && allowed.length > 1)) continue;
        const isGone = allowed.some((version) => inRange(version) === undefined);
        if (blurred.has(id) && isGone && history.map(inRange).includes(given)) continue;
        const wanted = allowed.map((version) => inRange(version) ?? 'absent').join(' or ');
        fail(`entry ${id} is ${given ?? 'absent'}, and should be ${wanted}`);
      }
      deepStrictEqual([...listed.keys()], [], 'entries that Toggl never had');
    },

    /** Every total, in seconds, that an entity can have if each entry is in a version that `check` would allow. */
    totalsOf(key: string, since: number, inOrder: boolean): Set<number> {
      let totals = new Set([0]);
      for (const [id, history] of histories) {
        const allowed = history.slice(oldestAllowed(id, history, since, inOrder));
        const shares = new Set(allowed.map(({ shown }) => (shown?.key === key ? shown.seconds : 0)));
        // An entry that has changed its day may be missing, if the two days were fetched at different times.
        if (new Set(allowed.map(({ shown }) => shown?.day)).size > 1) shares.add(0);
        totals = new Set([...totals].flatMap((total) => [...shares].map((share) => total + share)));
      }
      return totals;
    },
  };
}
