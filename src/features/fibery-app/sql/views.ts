import type { Day } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

/** One sync of a view, from its first page to its last. */
export interface Pass {
  id: number;
  viewId: number;
  /** The `lastSynchronizedAt` that it came with. */
  askedSince: number | null;
  beganAt: number;
  endedAt: number | null;
}

export function findView(db: Database, signature: string): number | undefined {
  return db.column<number>('SELECT id FROM fibery_views WHERE signature = ?', signature)[0];
}

/** The view's id, created if need be. */
export function upsertView(db: Database, view: { signature: string; keyId: number | null; now: number }): number {
  return db.one<{ id: number }>(
    `INSERT INTO fibery_views (signature, key_id, used_at) VALUES (@signature, @keyId, @now)
     ON CONFLICT DO UPDATE SET used_at = @now RETURNING id`,
    view,
  ).id;
}

/** Forgets passes and retires views from before a time, and all but a key's most recently used views. */
export function expireOldViews(db: Database, { before, viewsPerKey }: { before: number; viewsPerKey: number }): void {
  db.run('DELETE FROM fibery_passes WHERE began_at < ?', before);
  db.run(
    `UPDATE fibery_views SET signature = NULL WHERE id IN (
       SELECT id FROM (SELECT id, used_at, row_number() OVER (PARTITION BY key_id ORDER BY used_at DESC, id DESC) AS rank
                       FROM fibery_views WHERE signature IS NOT NULL)
       WHERE used_at < ? OR rank > ?)`,
    before,
    viewsPerKey,
  );
}

export function retiredViews(db: Database): number[] {
  return db.column<number>('SELECT id FROM fibery_views WHERE signature IS NULL');
}

export function deleteView(db: Database, id: number): void {
  db.run('DELETE FROM fibery_views WHERE id = ?', id);
}

/** Oldest first. */
export function passesOfChannel(db: Database, channel: string): Pass[] {
  return db.all<Pass>(
    `SELECT id, view_id AS viewId, asked_since AS askedSince, began_at AS beganAt, ended_at AS endedAt
     FROM fibery_passes WHERE channel = ? ORDER BY id`,
    channel,
  );
}

/** How things stood when a pass began. */
export interface PassStart {
  tick: number;
  lastDay: Day;
  release: string;
}

export function startOfPass(db: Database, id: number): PassStart | undefined {
  return db.get('SELECT tick, last_day AS lastDay, release FROM fibery_passes WHERE id = ? AND tick IS NOT NULL', id);
}

export function beginPass(db: Database, pass: Omit<Pass, 'id' | 'endedAt'> & PassStart & { channel: string }): number {
  return db.one<{ id: number }>(
    `INSERT INTO fibery_passes (view_id, channel, asked_since, began_at, tick, last_day, release)
     VALUES (@viewId, @channel, @askedSince, @beganAt, @tick, @lastDay, @release) RETURNING id`,
    pass,
  ).id;
}

export function endPass(db: Database, id: number, now: number): void {
  db.run('UPDATE fibery_passes SET ended_at = ? WHERE id = ?', now, id);
}

export function isPassOf(db: Database, id: number, viewId: number): boolean {
  return db.get('SELECT 1 FROM fibery_passes WHERE id = ? AND view_id = ?', id, viewId) !== undefined;
}

/** The ids of the first and last passes of a view that are remembered. */
export function passIdRange(db: Database, viewId: number): { oldest: number; latest: number } {
  return db.one(
    'SELECT coalesce(min(id), 0) AS oldest, coalesce(max(id), 0) AS latest FROM fibery_passes WHERE view_id = ?',
    viewId,
  );
}
