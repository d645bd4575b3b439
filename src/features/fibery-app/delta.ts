import { addDays, eachDay, type Range } from '../../core/days.js';
import { VERSION } from '../../core/version.js';
import { changesSince, type Changes } from '../../store/changes.js';
import type { Database } from '../../store/database.js';
import { startOfPass } from './sql/views.js';

/** Beyond this many days, finding the changed rows costs about as much as reading them all. */
const MAX_DAYS = 120;

/** Where the rows may differ from those that an earlier pass sent. */
export interface Delta extends Changes {
  tick: number;
}

/** Undefined when every row has to be compared. */
export function deltaSince(db: Database, pass: number | null, range: Range): Delta | undefined {
  const began = pass === null ? undefined : startOfPass(db, pass);
  // Another release may word its rows differently.
  if (began?.release !== VERSION || began.lastDay > range.end) return undefined;
  const changes = changesSince(db, began.tick);
  // Entries can be stored before their day comes, and then enter the range with no change of their own.
  const gained = eachDay({ start: addDays(began.lastDay, 1), end: range.end });
  const days = [...new Set([...changes.days, ...gained])].sort();
  return changes.names || days.length > MAX_DAYS ? undefined : { ...changes, days, tick: began.tick };
}
