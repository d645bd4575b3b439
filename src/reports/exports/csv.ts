import { setImmediate } from 'node:timers/promises';
import { stringify } from 'csv-stringify/sync';
import { openReadOnly, type Database } from '../../store/database.js';
import { listEntries, type EntryRow } from '../../store/entry-lists.js';
import type { Selection } from '../../store/selection.js';
import { positionOf, toListedEntry } from '../entry-list.js';
import { entryLayout, type Cell } from './table.js';

const ROWS_PER_CHUNK = 500;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(rows: Cell[][]): string {
  return stringify(rows, { escape_formulas: true, quoted_match: /[\r;\t]/, cast: { boolean: String } });
}

/** Reads from one snapshot, so that an entry that moves during the download is neither missed nor sent twice. */
export async function* streamEntriesCsv(
  db: Database,
  { selection, newestFirst, warning }: { selection: Selection; newestFirst: boolean; warning: string | undefined },
): AsyncGenerator<string> {
  const { headings, cellsOf, whenEmpty } = entryLayout(warning);
  const snapshot = db.isTemporary ? undefined : openReadOnly(db.path);
  try {
    snapshot?.run('BEGIN');
    yield toCsv([headings]);
    let last: EntryRow | undefined;
    do {
      const rows = listEntries(snapshot ?? db, selection, {
        after: last && positionOf(last),
        limit: ROWS_PER_CHUNK,
        newestFirst,
      });
      yield toCsv(rows.length > 0 || last ? rows.map((row) => cellsOf(toListedEntry(row))) : whenEmpty);
      last = rows[ROWS_PER_CHUNK - 1];
      await setImmediate();
    } while (last);
  } finally {
    snapshot?.close();
  }
}
