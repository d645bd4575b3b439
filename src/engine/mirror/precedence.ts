import { DAY, isRecent, SECOND } from '../../core/clock.js';
import type { Day } from '../../core/days.js';
import type { Entry } from '../../core/entries.js';
import type { Placement } from '../../store/entries.js';
import { NO_TURN, type EntryEvent } from '../../store/entry-events.js';

// Fetches and events both tell of entries, late and in any order. This file decides which is the newer.

/** How long an event is remembered. Toggl does not say for how long it retries a delivery. */
export const EVENT_MEMORY_MS = 14 * DAY;

export interface Fetch {
  /** When the read began. Nothing in it is older than this. */
  beganAt: number;
  /** How many changes had been received by then. */
  turn: number;
  /** What was received before this is due to be read again, and no longer outweighs a fetch. */
  freshSince: number;
  now: number;
  limited: boolean;
  /** With `limited`, the one person whose entries are sure to be all there. */
  ownerId?: number | null;
}

/** Whether an event may be newer than what a fetch saw of its entry, which is `seen`, or nothing. */
export function outranksFetch(event: EntryEvent | undefined, seen: Entry | undefined, fetch: Fetch): boolean {
  if (!event || event.turn === NO_TURN) return false;
  const cameDuring = event.turn > fetch.turn;
  if (seen && seen.updatedAt !== event.version) {
    return seen.updatedAt < event.version && (cameDuring || isRecent(event.notedAt, fetch.freshSince, fetch.now));
  }
  // If it came later and yet was noted earlier, the clock was set back and the times prove nothing.
  return cameDuring && (event.happenedAt >= fetch.beganAt || event.notedAt < fetch.beganAt);
}

/** Whether a later version than the fetch saw has been heard of since it began, even if the store does not hold that one. */
export function isOutdated(event: EntryEvent | undefined, seen: Entry, fetch: Fetch): boolean {
  return event !== undefined && seen.updatedAt < event.version && event.notedAt >= fetch.beganAt;
}

export interface Known {
  stored: Placement | undefined;
  earlier: EntryEvent | undefined;
  newestForgotten: number;
  /** Whether the store has the entry just as the event describes it. */
  isAsStored: boolean;
  /** Whether a fetch of the whole team began on that day after the change was made, by our clock. */
  isFetchedSince(day: Day): boolean;
  /** When Toggl answered that fetch, by its own clock, which does not jump when ours does. */
  answeredAt(day: Day): number;
}

/**
 * - `old`: something newer is known.
 * - `overtaken`: the entry has left the place that the event names, for one that is not known.
 * - `unclear`: only Toggl can say which is the newer.
 */
export type Verdict = 'new' | 'old' | 'overtaken' | 'unclear';

/** `day` is where the event puts the entry, if anywhere. */
export function weighEvent(
  event: Omit<EntryEvent, 'missedOn'>,
  { day, isDeletion }: { day: Day | undefined; isDeletion: boolean },
  known: Known,
): Verdict {
  const { stored, earlier } = known;
  const { version, madeAt } = event;
  if (version < Math.max(stored?.updatedAt ?? 0, earlier?.version ?? 0) || version <= known.newestForgotten) {
    return 'old';
  }
  if (version === stored?.updatedAt && known.isFetchedSince(stored.day)) return 'old';
  if (version === earlier?.version && madeAt <= earlier.madeAt) {
    return madeAt < earlier.madeAt || event.digest === earlier.digest ? 'old' : 'unclear';
  }
  // Two edits within a second share a version, and a fetch may have seen the later one.
  if (version === stored?.updatedAt && !known.isAsStored && !isDeletion) {
    const isFromEvent = earlier?.version === version && earlier.turn !== NO_TURN;
    if (!isFromEvent || known.answeredAt(stored.day) >= version * SECOND) return 'unclear';
  }
  if (day === undefined) return 'new';
  if (stored?.day !== day && known.isFetchedSince(day)) return 'overtaken';
  if (stored?.day !== day && known.answeredAt(day) > madeAt + SECOND) return 'unclear';
  if (!stored && earlier?.missedOn === day) {
    if (version === earlier.version) return 'overtaken';
    // The fetch that missed it was under way at the time: it may have been deleted since, or only just have come back.
    if (event.happenedAt <= earlier.notedAt) return 'unclear';
  }
  return 'new';
}

/** The one person whose entries a fetch may remove, if it is limited. What a weaker token cannot see is not gone. */
export function onlyAuthorOf({ limited, ownerId }: Pick<Fetch, 'limited' | 'ownerId'>): number | undefined {
  return limited ? (ownerId ?? -1) : undefined;
}
