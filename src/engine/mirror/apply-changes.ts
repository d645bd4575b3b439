import { tzOffset } from '@date-fns/tz/tzOffset';
import { learnTags } from '../../connectors/toggl/tags.js';
import type { TrackedEntry } from '../../connectors/toggl/time-entries.js';
import { HOUR, isRecent, MINUTE, SECOND, type Clock } from '../../core/clock.js';
import { dayAt, eachDay, type Day } from '../../core/days.js';
import type { Entry } from '../../core/entries.js';
import { sha256 } from '../../core/secrets.js';
import { amountIfUnchanged, forgetPricing } from '../../store/amounts.js';
import type { Database } from '../../store/database.js';
import { doubtDays, storedDays, type StoredDay } from '../../store/days.js';
import { taskNamed } from '../../store/descriptions.js';
import { changeEntries, findPlacements, isStoredAs, type LinkFinder } from '../../store/entries.js';
import { findEvents, forgetEvents, newestForgotten, NO_TURN, saveEvent, takeTurn } from '../../store/entry-events.js';
import { listPeople } from '../../store/people.js';
import { saveTags, storedTags } from '../../store/tags.js';
import { EVENT_MEMORY_MS, weighEvent } from './precedence.js';

/** What Toggl has said of one entry outside a report: in a webhook event, or in the reply to a write. */
export interface Change {
  id: number;
  /** The entry as it now stands. `unreadable` says only that it has changed. */
  state: TrackedEntry | 'deleted' | 'unreadable';
  /** Toggl's `at`, or when the entry was deleted, in Unix seconds. */
  version: number;
  /** By Toggl's clock, in milliseconds. */
  madeAt: number;
  /** How long ago it was made, at least. */
  ageMs: number;
  /** The author's, where the caller knows it better than the store. */
  timeZone?: string | undefined;
}

/** `doubted` means that the days concerned will be fetched again. */
export type Applied = 'applied' | 'ignored' | 'doubted';

export interface ChangeContext {
  db: Database;
  linker: { finder(): LinkFinder };
  clock: Clock;
}

function localTime(unix: number, offsetMinutes: number): string {
  const wall = new Date(unix * SECOND + offsetMinutes * MINUTE).toISOString().slice(0, 19);
  const offset = new Date(Math.abs(offsetMinutes) * MINUTE).toISOString().slice(11, 16);
  return `${wall}${offsetMinutes < 0 ? '-' : '+'}${offset}`;
}

/** As Toggl's report would give it. Undefined while the timer runs. */
function toEntry(tracked: TrackedEntry, zone: string, known: ReadonlyMap<number, string>): Entry | undefined {
  const { id, userId, description, seconds, startedAt, stoppedAt, updatedAt, billable, projectId, tags } = tracked;
  if (seconds === null) return undefined;
  const { tagIds, taskId } = tracked;
  const inZone = (unix: number): string => localTime(unix, tzOffset(zone, new Date(unix * SECOND)));
  const start = inZone(startedAt);
  return {
    ...{ id, description, seconds, start, startedAt, updatedAt, billable, tags },
    day: start.slice(0, 10),
    stop: stoppedAt === null ? null : inZone(stoppedAt),
    tagIds: tagIds.length > 0 && tagIds.every((tagId) => known.has(tagId)) ? tagIds : undefined,
    person: { id: userId, email: null, name: null },
    task: taskId === null ? undefined : { id: taskId, name: null },
    project: projectId === null ? null : { id: projectId, name: null, client: null },
  };
}

/** Every day that it is somewhere on earth at that time. */
function possibleDays({ startedAt }: TrackedEntry): Day[] {
  return eachDay({ start: dayAt(startedAt * SECOND - 12 * HOUR), end: dayAt(startedAt * SECOND + 14 * HOUR) });
}

/** With those that the entry is the first to name. A late event may have an old name for the others. */
function knownTags(db: Database, { tagIds, tags }: TrackedEntry): Map<number, string> {
  const known = storedTags(db);
  if (tagIds.every((id) => known.has(id))) return known;
  saveTags(db, learnTags(known, [{ tag_ids: tagIds, tag_names: tags }]) ?? new Map());
  return storedTags(db);
}

export function timeZoneOf(db: Database, userId: number): string | undefined {
  return listPeople(db).find(({ id }) => id === userId)?.timeZone ?? undefined;
}

function applyChange({ db, linker }: ChangeContext, change: Change, now: number): Applied {
  const { id, state, version, madeAt } = change;
  const finished = typeof state === 'object' && state.seconds !== null ? state : undefined;
  const zone = finished && (change.timeZone ?? timeZoneOf(db, finished.userId));
  const entry = finished && zone ? toEntry(finished, zone, knownTags(db, finished)) : undefined;
  const stored = findPlacements(db, [id]).get(id);

  const digest = sha256(JSON.stringify(state)).slice(0, 16);
  const event = { id, version, madeAt, digest, happenedAt: now - change.ageMs, notedAt: now, turn: takeTurn(db) };
  const fetchOf = (day: Day): StoredDay | undefined =>
    storedDays(db, { start: day, end: day }).find(({ limited }) => !limited);
  const verdict = weighEvent(
    event,
    { day: entry?.day, isDeletion: state === 'deleted' },
    {
      stored,
      isAsStored: entry !== undefined && isStoredAs(db, entry),
      earlier: findEvents(db, [id]).get(id),
      newestForgotten: newestForgotten(db),
      isFetchedSince: (day) => isRecent(fetchOf(day)?.fetchedAt, event.happenedAt, now),
      answeredAt: (day) => fetchOf(day)?.togglAt ?? 0,
    },
  );
  if (verdict === 'old') return 'ignored';
  // The name of a task that is not stored yet may hold a reference.
  const isTaskUnknown = entry?.task !== undefined && taskNamed(db, entry.task.id) === undefined;
  // A tag that is stored by name alone would not follow a rename.
  const isTagUnknown = entry !== undefined && entry.tagIds === undefined && Boolean(finished?.tagIds.length);
  const isDoubtful =
    isTaskUnknown ||
    isTagUnknown ||
    verdict === 'unclear' ||
    state === 'unreadable' ||
    (finished !== undefined && !entry);
  // An unreadable change has no version to trust, and must not shut out a readable one.
  if (state !== 'unreadable') saveEvent(db, isDoubtful ? { ...event, turn: NO_TURN } : event);

  if (isDoubtful) {
    const named = entry ? [entry.day] : finished ? possibleDays(finished) : [];
    doubtDays(db, stored ? [stored.day, ...named] : named, event.turn);
    return 'doubted';
  }
  // Events carry no amounts.
  const amount = entry?.billable ? amountIfUnchanged(db, entry) : null;
  if (entry && amount === undefined) forgetPricing(db, entry.day);
  const edit = entry && verdict === 'new' ? { save: [{ ...entry, amount }], remove: [] } : { save: [], remove: [id] };
  changeEntries(db, edit, linker.finder());
  return verdict === 'new' ? 'applied' : 'ignored';
}

/** Applies what is newer than the store, in one transaction. No day is ever marked as fetched by it. */
export function applyChanges(context: ChangeContext, changes: readonly Change[]): Applied[] {
  return context.db.write(() => {
    const now = context.clock.now();
    forgetEvents(context.db, now - EVENT_MEMORY_MS);
    return changes.map((change) => applyChange(context, change, now));
  });
}

/** For a write whose outcome is not known: the next report reads the entry's day again. */
export function doubtEntry(db: Database, entry: TrackedEntry): void {
  db.write(() => doubtDays(db, possibleDays(entry), takeTurn(db)));
}
