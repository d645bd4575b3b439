import type { Day } from '../core/days.js';
import type { Database } from './database.js';
import type { Placement } from './entries.js';
import { metaSlot } from './meta.js';

/** The turn of an event whose word the store does not hold, since it could not be applied or a fetch has undone it. */
export const NO_TURN = 0;

/** The migration explains the fields. */
export interface EntryEvent {
  id: number;
  version: number;
  madeAt: number;
  digest: string;
  happenedAt: number;
  notedAt: number;
  turn: number;
  missedOn: Day | null;
}

export function currentTurn(db: Database): number {
  return metaSlot<number>(db, 'event-turn').get() ?? 0;
}

/** Call it inside a transaction. */
export function takeTurn(db: Database): number {
  const turn = currentTurn(db) + 1;
  metaSlot<number>(db, 'event-turn').set(turn);
  return turn;
}

export function findEvents(db: Database, ids: readonly number[]): Map<number, EntryEvent> {
  // Spares a first sync, which has nothing to find, one look-up for each entry.
  if (!db.get('SELECT 1 FROM entry_events LIMIT 1')) return new Map();
  const rows = db.all<EntryEvent>(
    `SELECT entry_id AS id, version, made_at AS madeAt, digest, happened_at AS happenedAt, noted_at AS notedAt, turn,
            missed_on AS missedOn
     FROM entry_events WHERE entry_id IN (SELECT value FROM json_each(?))`,
    JSON.stringify(ids),
  );
  return new Map(rows.map((row) => [row.id, row]));
}

export function daysWithEventsAfter(db: Database, turn: number): Day[] {
  return db.column<Day>(
    'SELECT DISTINCT day FROM entry_events JOIN entries ON id = entry_id WHERE turn > ? ORDER BY day',
    turn,
  );
}

export function saveEvent(db: Database, event: Omit<EntryEvent, 'missedOn'>): void {
  db.run(
    `REPLACE INTO entry_events (entry_id, version, made_at, digest, happened_at, noted_at, turn)
     VALUES (@id, @version, @madeAt, @digest, @happenedAt, @notedAt, @turn)`,
    event,
  );
}

/** Notes that a fetch no longer found an entry where it was stored. */
export function saveMiss(db: Database, { id, day, updatedAt }: Placement, now: number): void {
  db.run(
    `INSERT INTO entry_events (entry_id, version, made_at, digest, happened_at, noted_at, turn, missed_on)
     VALUES (@id, @updatedAt, 0, '', 0, @now, ${NO_TURN}, @day)
     ON CONFLICT DO UPDATE SET version = max(version, @updatedAt), noted_at = @now, turn = ${NO_TURN}, missed_on = @day`,
    { id, day, updatedAt, now },
  );
}

export function forgetEvents(db: Database, notedBefore: number): void {
  const versions = db.column<number>('DELETE FROM entry_events WHERE noted_at < ? RETURNING version', notedBefore);
  if (versions.length === 0) return;
  const newest = versions.reduce((a, b) => Math.max(a, b), newestForgotten(db));
  // One absurd version must not shut out every event to come.
  metaSlot<number>(db, 'event-horizon').set(Math.min(newest, Math.ceil(notedBefore / 1000)));
}

/** An event of this version or an earlier one may be older than something that has been forgotten. */
export function newestForgotten(db: Database): number {
  return metaSlot<number>(db, 'event-horizon').get() ?? 0;
}
