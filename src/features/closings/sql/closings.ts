import type { Day, Range } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import type { Database } from '../../../store/database.js';
import type { BilledEntry, BilledTotals } from '../billed.js';
import type { Scope } from '../scope.js';
import type { Filters } from '../shapes.js';

export interface Closing {
  id: number;
  range: Range;
  note: string | null;
  filters: Filters;
  scope: Scope;
  /** With money. */
  totals: BilledTotals;
  createdAt: number;
}

type Row = Pick<Closing, 'id' | 'note' | 'createdAt'> &
  Record<'start' | 'end', Day> &
  Record<'filters' | 'scope' | 'totals', string>;

const COLUMNS = 'id, start_day AS start, end_day AS end, note, filters, scope, totals, created_at AS createdAt';

function toClosing({ start, end, filters, scope, totals, ...rest }: Row): Closing {
  return {
    ...rest,
    range: { start, end },
    filters: JSON.parse(filters) as Filters,
    scope: JSON.parse(scope) as Scope,
    totals: JSON.parse(totals) as BilledTotals,
  };
}

export function saveClosing(db: Database, closing: Omit<Closing, 'id'>, entries: readonly BilledEntry[]): Closing {
  const { range, note, filters, scope, totals, createdAt } = closing;
  return db.write(() => {
    const row = db.one<Row>(
      `INSERT INTO closings (start_day, end_day, note, filters, scope, totals, created_at)
       VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING ${COLUMNS}`,
      ...[range.start, range.end, note, ...[filters, scope, totals].map((value) => JSON.stringify(value)), createdAt],
    );
    for (const [position, entry] of entries.entries()) {
      db.run('INSERT INTO closed_entries VALUES (?, ?, ?)', row.id, position, JSON.stringify(entry));
    }
    return toClosing(row);
  });
}

export function closingById(db: Database, id: string): Closing {
  const row = db.get<Row>(`SELECT ${COLUMNS} FROM closings WHERE CAST(id AS TEXT) = ?`, id);
  if (!row) throw new AppError('NOT_FOUND', 'No closing has that id. List the closings to see their ids.');
  return toClosing(row);
}

/** Those that have a day in the range. The latest period comes first, and of one period the latest closing. */
export function closingsIn(db: Database, range: Range): Closing[] {
  return db
    .all<Row>(
      `SELECT ${COLUMNS} FROM closings WHERE end_day >= @start AND start_day <= @end ORDER BY end_day DESC, id DESC`,
      range,
    )
    .map(toClosing);
}

/** In the order of time. */
export function recordOf(db: Database, closingId: number): BilledEntry[] {
  return db
    .column<string>('SELECT entry FROM closed_entries WHERE closing_id = ? ORDER BY position', closingId)
    .map((entry) => JSON.parse(entry) as BilledEntry);
}

export function deleteClosing(db: Database, id: number): void {
  db.run('DELETE FROM closings WHERE id = ?', id);
}
