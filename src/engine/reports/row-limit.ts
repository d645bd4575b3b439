import { sumOf } from '../../core/collections.js';
import { isEntityDimension, type Dimension } from '../../core/dimensions.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { overviewOfDays } from '../../store/days.js';
import { countEntities } from '../../store/entities.js';
import type { Selection } from './sql/selection.js';
import { groupTotals, hasMoreGroups, type Group, type GroupOptions } from './sql/totals.js';

/** An answer that is not streamed is built in memory, which is what sets this. */
export const MAX_ROWS = 100_000;

const ADVICE =
  'Narrow the period or the filters, group by less, page through it with limit and cursor, or ask for CSV, which has no limit.';

export function tooManyRows(most = MAX_ROWS): AppError {
  return new AppError('PAYLOAD_TOO_LARGE', `The report has more than ${plural(most, 'row')}. ${ADVICE}`);
}

export function outOfMemory(): AppError {
  const message = `The report does not fit in this server's memory, which may hold fewer than ${plural(MAX_ROWS, 'row')}.`;
  return new AppError('PAYLOAD_TOO_LARGE', `${message} ${ADVICE}`);
}

/** Groups that are quickly summed, however many entries they have. */
const FEW: Dimension[] = ['user', 'entity', 'parent', 'root'];

/** About as many groups as there can be. */
function mostGroups(db: Database, { range }: Selection, { groupBy, comparison }: GroupOptions): number {
  if (groupBy.length === 1 && groupBy.every(isEntityDimension)) return countEntities(db) + 1;
  return sumOf([range, comparison?.previous ?? []].flat(), (days) => overviewOfDays(db, days).entries);
}

/** Every group, or an error before the work is done that so many would take. */
export function allGroups(db: Database, selection: Selection, options: GroupOptions, most: number): Group[] {
  const { groupBy } = options;
  const isQuick = groupBy.every((name) => FEW.includes(name)) || (groupBy.length === 1 && groupBy[0] !== 'description');
  const mayBeMany = mostGroups(db, selection, options) > most;
  // A limit makes SQLite sort more slowly.
  const groups =
    mayBeMany && !isQuick && hasMoreGroups(db, selection, options, most)
      ? undefined
      : groupTotals(db, selection, { ...options, most: mayBeMany ? most + 1 : undefined });
  if (!groups || groups.length > most) throw tooManyRows(most);
  return groups;
}
