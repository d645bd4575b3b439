import type { Day } from '../../core/days.js';
import { defineQueries } from '../../engine/reports/query.js';
import type { Selection } from '../../engine/reports/sql/selection.js';
import type { Database } from '../../store/database.js';
import type { BilledEntry } from './billed.js';
import { differenceOf } from './difference.js';
import { entriesInScope, pinScope, type Scope, type Subject } from './scope.js';
import type { Difference } from './shapes.js';
import { closingById, recordOf, type Closing } from './sql/closings.js';
import { currentEntries } from './sql/current-entries.js';

function billedEntries(db: Database, { selection }: { selection: Selection }): BilledEntry[] {
  return currentEntries(db, selection).map(({ billed }) => billed);
}

function snapshot(
  db: Database,
  { selection, subject }: { selection: Selection; subject: Subject | undefined },
): { entries: BilledEntry[]; scope: Scope } {
  const all = currentEntries(db, { range: selection.range });
  return { entries: billedEntries(db, { selection }), scope: pinScope(db, selection, subject, all) };
}

interface DifferencesQuery {
  /** The closings' days, and whether to compare money. */
  selection: Selection;
  closings: Closing[];
  missingDays: Day[];
}

/** For closings of the same days, whose entries are then read once. */
function differences(db: Database, { selection, closings, missingDays }: DifferencesQuery): Difference[] {
  const { range, amounts = false } = selection;
  const all = currentEntries(db, { range, amounts });
  const [missing, stored] = [new Set(missingDays), new Set(all.map(({ billed }) => billed.entry.id))];
  return closings.map(({ id, scope }) => {
    // It may have been removed while Toggl was awaited, and its record would then pass for empty.
    const recorded = recordOf(db, closingById(db, String(id)).id);
    // A day that could not be read has not lost its entries.
    const unread = recorded.filter(({ entry }) => missing.has(entry.day) && !stored.has(entry.id));
    const current = entriesInScope(db, range, scope, all).map(({ billed }) => billed);
    return differenceOf(recorded, [...current, ...unread], amounts);
  });
}

export const QUERIES = defineQueries(import.meta.url, { billedEntries, snapshot, differences });
