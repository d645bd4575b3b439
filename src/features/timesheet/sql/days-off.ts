import type { Range } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

export interface DayOff extends Range {
  id: number;
  /** Null for everyone. */
  userId: number | null;
  name: string;
  calendar: string | null;
}

const COLUMNS = 'id, user_id AS userId, start_day AS start, end_day AS end, name, calendar';

/** Those that touch the range, earliest first. */
export function listDaysOff(db: Database, range: Range): DayOff[] {
  return db.all(
    `SELECT ${COLUMNS} FROM days_off WHERE start_day <= @end AND end_day >= @start ORDER BY start_day, end_day, id`,
    range,
  );
}

/** Saving the same one again changes nothing. */
export function saveDayOff(db: Database, dayOff: Omit<DayOff, 'id'>): DayOff {
  return db.one(
    `INSERT INTO days_off (user_id, start_day, end_day, name, calendar) VALUES (@userId, @start, @end, @name, @calendar)
     ON CONFLICT DO UPDATE SET name = name RETURNING ${COLUMNS}`,
    dayOff,
  );
}

export function deleteDayOff(db: Database, id: string): DayOff | undefined {
  return db.get(`DELETE FROM days_off WHERE CAST(id AS TEXT) = ? RETURNING ${COLUMNS}`, id);
}

/** Without `userId`, for whomever it was imported. Gives how many were deleted. */
export function deleteCalendar(db: Database, calendar: string, userId?: number | null): number {
  return db.column<number>(
    'DELETE FROM days_off WHERE calendar = @calendar AND (@isForAll OR user_id IS @userId) RETURNING id',
    { calendar, userId: userId ?? null, isForAll: Number(userId === undefined) },
  ).length;
}
