import type { NameKind } from '../../../connectors/toggl/names.js';
import type { Day, Range } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';
import type { Placement } from '../../../store/entries.js';

/** What a day's total is compared with. */
export interface DaySum {
  day: Day;
  seconds: number;
  entries: number;
  /** Of the shortest entry that has any seconds. */
  shortest: number | null;
  /** By how much Toggl's total is known to differ from the sum of these very entries. */
  drift: number;
}

export function daySums(db: Database, range: Range): Map<Day, DaySum> {
  const rows = db.all<DaySum>(
    `SELECT d.day, total(e.seconds) AS seconds, count(e.day) AS entries, min(nullif(e.seconds, 0)) AS shortest,
       iif(d.read_at >= d.drift_at, coalesce(d.drift, 0), 0) AS drift
     FROM days d LEFT JOIN entries e USING (day) WHERE d.day BETWEEN @start AND @end GROUP BY d.day`,
    range,
  );
  return new Map(rows.map((row) => [row.day, row]));
}

export function noteDrift(db: Database, day: Day, drift: number, at: number): void {
  db.run('UPDATE days SET drift = ?, drift_at = ? WHERE day = ?', drift, at, day);
}

export function placementsChangedAfter(db: Database, range: Range, updatedAt: number): Placement[] {
  return db.all(
    `SELECT id, day, updated_at AS updatedAt, seconds FROM entries
     WHERE day BETWEEN @start AND @end AND updated_at > @updatedAt`,
    { ...range, updatedAt },
  );
}

/** Each project, task or tag in use in a range, with its days there. */
export function namesInUse(db: Database, kind: NameKind, range: Range): { id: number; days: string }[] {
  const [id, join] =
    kind === 'tags'
      ? ['t.value', ', json_each(e.tag_ids) t']
      : [kind === 'tasks' ? 'e.toggl_task_id' : 'e.toggl_project_id', ''];
  return db.all(
    `SELECT ${id} AS id, group_concat(DISTINCT e.day) AS days FROM entries e${join}
     WHERE e.day BETWEEN @start AND @end AND ${id} IS NOT NULL GROUP BY 1 ORDER BY 1`,
    range,
  );
}
