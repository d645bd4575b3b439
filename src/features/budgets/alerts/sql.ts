import type { Day } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';
import { metaSlot } from '../../../store/meta.js';
import type { Kind } from '../settings.js';

/** One threshold of one budget. */
export interface Threshold {
  subject: string;
  terms: string;
  percent: number;
  kind: Kind;
}

/** `done` when it has been sent, or is not to be. */
export type State = 'waiting' | 'due' | 'done';

export interface Alert {
  id: number;
  state: State;
  day: Day | null;
  dueAt: number | null;
}

const COLUMNS = 'id, state, day, due_at AS dueAt';

export function findAlert(db: Database, threshold: Threshold): Alert | undefined {
  return db.get(
    `SELECT ${COLUMNS} FROM budget_alerts WHERE subject = @subject AND terms = @terms AND percent = @percent`,
    threshold,
  );
}

/** Its day never changes once it is set, because the ledger knows the alert by it. */
export function saveAlert(db: Database, threshold: Threshold, state: State, today: Day, now: number): Alert {
  return db.one(
    `INSERT INTO budget_alerts (subject, terms, percent, kind, state, day, due_at)
     VALUES (@subject, @terms, @percent, @kind, @state, @day, @dueAt)
     ON CONFLICT DO UPDATE SET state = @state, day = coalesce(day, @day), due_at = @dueAt RETURNING ${COLUMNS}`,
    { ...threshold, state, day: state === 'due' ? today : null, dueAt: state === 'due' ? now : null },
  );
}

export function finishAlert(db: Database, id: number): void {
  db.run("UPDATE budget_alerts SET state = 'done' WHERE id = ?", id);
}

export const switchName = ({ kind, percent }: Pick<Threshold, 'kind' | 'percent'>): string => `${kind} ${percent}`;

type Switches = Partial<Record<string, number>>;

export const storedSwitches = (db: Database): Switches => metaSlot<Switches>(db, 'budget-alerts').get() ?? {};

/**
 * Records since when each kind and percentage has been on. What has been switched off is no longer watched, so that a
 * crossing in the meantime is old news when it is switched on again.
 */
export function switchOn(db: Database, names: readonly string[], now: number): Switches {
  const before = storedSwitches(db);
  // Any write empties the server's cache of answers.
  if (Object.keys(before).sort().join() === [...names].sort().join()) return before;
  const after = Object.fromEntries(names.map((name) => [name, before[name] ?? now]));
  db.write(() => {
    metaSlot<Switches>(db, 'budget-alerts').set(after);
    db.run(
      `DELETE FROM budget_alerts WHERE state = 'waiting' AND kind || ' ' || percent NOT IN (SELECT value FROM json_each(?))`,
      JSON.stringify(names),
    );
    db.run(
      `UPDATE budget_alerts SET state = 'done'
       WHERE state = 'due' AND kind || ' ' || percent NOT IN (SELECT value FROM json_each(?))`,
      JSON.stringify(names),
    );
  });
  return after;
}
