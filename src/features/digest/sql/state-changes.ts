import { DAY } from '../../../core/clock.js';
import type { Range } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

/** Where a piece of work stood at the end of a period, against its start. */
export interface StateChange {
  key: string;
  remoteId: string | null;
  name: string;
  url: string | null;
  finished: boolean;
  from: string | null;
  to: string | null;
}

export interface StateChanges {
  changes: StateChange[];
  complete: boolean;
}

export function changesReadAt(db: Database, subject: string): number | undefined {
  return db.column<number>('SELECT read_at FROM state_changes WHERE subject = ?', subject)[0];
}

export function storedChanges(db: Database, subject: string): StateChanges | undefined {
  const [json] = db.column<string>('SELECT changes FROM state_changes WHERE subject = ?', subject);
  return json === undefined ? undefined : (JSON.parse(json) as StateChanges);
}

export function saveChanges(db: Database, subject: string, changes: StateChanges, now: number): void {
  db.run('DELETE FROM state_changes WHERE read_at < ?', now - DAY);
  db.run('REPLACE INTO state_changes VALUES (?, ?, ?)', subject, now, JSON.stringify(changes));
}

/** From the details that are already stored, which know the day of finishing but no earlier state. */
export function finishedIn(db: Database, range: Range): StateChange[] {
  return db
    .all<Omit<StateChange, 'finished' | 'from'>>(
      `SELECT key, remote_id AS remoteId, coalesce(title, key) AS name, url, state AS "to" FROM entities
       WHERE done = 1 AND done_day BETWEEN @start AND @end ORDER BY key`,
      range,
    )
    .map((row) => ({ ...row, finished: true, from: null }));
}
