import { addDays } from '../../core/days.js';
import { weekName, weekOf } from '../../core/periods.js';
import { describeEntities } from '../../engine/reports/entities.js';
import type { Database } from '../../store/database.js';
import { entriesById } from '../../engine/reports/sql/entry-lists.js';
import { entriesWithIds, nextEntries, type Position } from './sql/rows.js';
import { listPeople, peopleById } from '../../store/people.js';
import { groupTotals } from '../../engine/reports/sql/totals.js';
import { changedEntryIds } from '../../store/changes.js';
import { byPosition } from './changes.js';
import type { Delta } from './delta.js';
import { isInScope, type Scope } from './entity-rows.js';
import { entryRow, personRow, weeklyRow, type PositionedRow } from './rows.js';

const BATCH_ROWS = 1000;

export interface Batch {
  /** Every row above the position asked for, up to and including `upTo`, in order. */
  rows: PositionedRow[];
  /** Null in the last batch. */
  upTo: Position | null;
  /** In a delta: the rows up to this position are known not to have changed, and are left out. */
  above?: Position;
  /** In a delta: the same for all but these positions. */
  only?: Position[];
}

export const UNCHANGED: Batch = { rows: [], upTo: null, only: [] };

/** The rows of one type, in batches small enough to read without holding up the server. */
export type Table = (after: Position | null) => Batch;

const rowsAfter = (rows: readonly PositionedRow[], after: Position | null): PositionedRow[] =>
  rows.filter(({ position }) => after === null || position > after);

/** `rows` are in order. */
export function listTable(rows: readonly PositionedRow[]): Table {
  return (after) => {
    const rest = rowsAfter(rows, after);
    const last = rest.length > BATCH_ROWS ? rest[BATCH_ROWS - 1] : undefined;
    return { rows: rest.slice(0, BATCH_ROWS), upTo: last?.position ?? null };
  };
}

export function personTable(db: Database, { selection: { userIds } }: Scope): Table {
  const people = listPeople(db).filter(({ id }) => userIds?.includes(id) ?? true);
  return listTable(people.map((person) => ({ position: person.id, row: personRow(person) })).sort(byPosition));
}

/** A batch is a week. A position begins with the week's first day, so that day alone lies before all of its rows. */
export function weeklyTable(db: Database, scope: Scope, weekStart: number, delta: Delta | undefined): Table {
  const { range } = scope.selection;
  return (asked) => {
    const next = weekOf(String(asked ?? range.start).slice(0, 10), weekStart);
    const changed = delta ? delta.days.find((day) => day >= next.start && day <= range.end) : next.start;
    if (changed === undefined) return UNCHANGED;
    const { start, end } = weekOf(changed, weekStart);
    const after = start === next.start ? asked : start;
    const week = { name: weekName(start, weekStart), start, countedFrom: start > range.start ? start : range.start };
    const selection = {
      ...scope.selection,
      range: { start: week.countedFrom, end: end < range.end ? end : range.end },
    };

    const groups = groupTotals(db, selection, { groupBy: ['user', 'entity'], weekStart, longestFirst: false });
    const people = peopleById(db, [...new Set(groups.map(({ user }) => Number(user)))]);
    const entityIds = new Set(groups.flatMap(({ entity }) => (entity === null ? [] : Number(entity))));
    const describe = describeEntities(db, [...entityIds], selection);

    const rows = groups.flatMap((group) => {
      const id = Number(group.user);
      const entity = group.entity === null ? undefined : describe(Number(group.entity));
      if (!isInScope(scope, entity)) return [];
      const person = people.get(id) ?? { id, email: null, name: null };
      return { position: `${start}/${id}/${group.entity ?? 0}`, row: weeklyRow(week, person, entity, group) };
    });
    return {
      rows: rowsAfter(rows, after).sort(byPosition),
      upTo: end < range.end ? addDays(end, 1) : null,
      ...(after !== null && { above: after }),
    };
  };
}

export function entryTable(db: Database, scope: Scope, delta: Delta | undefined): Table {
  const { range, userIds } = scope.selection;
  return (after) => {
    const only = delta && changedEntryIds(db, { ...delta, after: Number(after ?? -Infinity), limit: BATCH_ROWS });
    const next = only ? entriesWithIds(db, only) : nextEntries(db, after, BATCH_ROWS);
    const ids = next
      .filter(({ day, userId }) => day >= range.start && day <= range.end && (userIds?.includes(userId) ?? true))
      .flatMap((entry) => (isInScope(scope, entry) ? entry.id : []));
    const rows = Array.from(entriesById(db, ids).values(), (entry) => ({ position: entry.id, row: entryRow(entry) }));
    return {
      rows: rows.sort(byPosition),
      upTo: (only ? only[BATCH_ROWS - 1] : next[BATCH_ROWS - 1]?.id) ?? null,
      ...(only && { only }),
    };
  };
}
