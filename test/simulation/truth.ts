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
  shown: { day: string; text: string } | undefined;
  /** The latest that hourbridge's clock had ever shown when the next version came. */
  endedBy: number;
  /** Its event has reached hourbridge. */
  heard: boolean;
}

const describe = (day: string, user: unknown, seconds: number, description: string, key: string | null) =>
  `${day} ${String(user)} ${seconds}s ${JSON.stringify(description)} ${key}`;

/** Every version that each entry has had in Toggl, and what that allows an answer to say. */
export function createTruth(dayOf: (entry: FakeEntry) => string) {
  const histories = new Map<number, Version[]>();
  /** Entries with an event that was under way while hourbridge's clock jumped, which makes its age misleading. */
  const blurred = new Set<number>();

  function shownOf(entry: FakeEntry | undefined) {
    if (entry?.seconds == null) return undefined;
    const reference = parseReference(entry.description);
    const day = dayOf(entry);
    return {
      day,
      text: describe(day, entry.userId, entry.seconds, entry.description, reference && entityKey(reference)),
    };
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
     * With `withEvents` the same holds once the event of its last change has arrived. One that did change may be
     * missing or in any version since then, but never in an older one.
     */
    check(entries: any[], dates: Dates, since: number, withEvents: boolean) {
      const listed = new Map<number, string>();
      for (const { id, day, user, duration_seconds: seconds, description, entity } of entries) {
        ok(!listed.has(Number(id)), `entry ${id} is listed twice`);
        listed.set(Number(id), describe(day, user.id, seconds, description, entity?.key ?? null));
      }
      const inRange = ({ shown }: Version) =>
        shown && shown.day >= dates.start_date && shown.day <= dates.end_date ? shown.text : undefined;

      for (const [id, history] of histories) {
        const heard = withEvents ? history.findLastIndex((version) => version.heard) : 0;
        const allowed = history.slice(
          Math.max(
            heard,
            history.findIndex(({ endedBy }) => endedBy >= since),
          ),
        );
        const given = listed.get(id);
        listed.delete(id);
        if (allowed.map(inRange).includes(given) || (given === undefined && allowed.length > 1)) continue;
        const isGone = allowed.some((version) => inRange(version) === undefined);
        if (blurred.has(id) && isGone && history.map(inRange).includes(given)) continue;
        const wanted = allowed.map((version) => inRange(version) ?? 'absent').join(' or ');
        fail(`entry ${id} is ${given ?? 'absent'}, and should be ${wanted}`);
      }
      deepStrictEqual([...listed.keys()], [], 'entries that Toggl never had');
    },
  };
}
