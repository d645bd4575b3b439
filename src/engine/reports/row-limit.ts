import type { Dimension } from '../../core/dimensions.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { overviewOfDays } from '../../store/days.js';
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

/** Every group, or an error before the work is done that so many would take. */
export function allGroups(db: Database, selection: Selection, options: GroupOptions, most: number): Group[] {
  const { groupBy } = options;
  const isQuick = groupBy.every((name) => FEW.includes(name)) || (groupBy.length === 1 && groupBy[0] !== 'description');
  const mayBeMany = !isQuick && overviewOfDays(db, selection.range).entries > most;
  const groups =
    mayBeMany && hasMoreGroups(db, selection, options, most)
      ? undefined
      : groupTotals(db, selection, { ...options, most: most + 1 });
  if (!groups || groups.length > most) throw tooManyRows(most);
  return groups;
}
