import type { Day } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

export interface Schedule {
  id: number;
  userId: number;
  start: Day;
  /** Monday first. */
  seconds: number[];
}

/** Earliest first. */
export function listSchedules(db: Database): Schedule[] {
  return db
    .all<Omit<Schedule, 'seconds'> & { seconds: string }>(
      'SELECT id, user_id AS userId, start_day AS start, seconds FROM schedules ORDER BY start_day, id',
    )
    .map((row) => ({ ...row, seconds: JSON.parse(row.seconds) as number[] }));
}

/** Replaces the person's schedule that starts on the same day. */
export function saveSchedule(db: Database, schedule: Omit<Schedule, 'id'>): Schedule {
  const { id } = db.one<{ id: number }>(
    `INSERT INTO schedules (user_id, start_day, seconds) VALUES (@userId, @start, @seconds)
     ON CONFLICT DO UPDATE SET seconds = @seconds RETURNING id`,
    { ...schedule, seconds: JSON.stringify(schedule.seconds) },
  );
  return { id, ...schedule };
}

export function deleteSchedule(db: Database, id: number): void {
  db.run('DELETE FROM schedules WHERE id = ?', id);
}
