import { setImmediate } from 'node:timers/promises';
import { stringify } from 'csv-stringify/sync';
import { chunk } from '../../../core/collections.js';
import { eachDay, toRanges } from '../../../core/days.js';
import { openReadOnly, type Database } from '../../../store/database.js';
import { requireStamps, type Stamps } from '../../../store/stamps.js';
import { positionOf, toListedEntry } from '../entry-list.js';
import { toTotals } from '../measures.js';
import { listEntries, type EntryRow } from '../sql/entry-lists.js';
import type { Selection } from '../sql/selection.js';
import { totalOf } from '../sql/totals.js';
import type { Cell } from './column.js';
import { entryLayout } from './table.js';

const ROWS_PER_CHUNK = 500;
const DAYS_PER_CHUNK = 7;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function toCsv(rows: Cell[][]): string {
  return stringify(rows, { escape_formulas: true, quoted_match: /[\r;\t]/, cast: { boolean: String } });
}

/** No step is long, whether it finds many entries or looks through many days for few. */
async function* inChunks(db: Database, selection: Selection, newestFirst: boolean): AsyncGenerator<EntryRow[]> {
  const ranges = chunk(eachDay(selection.range), DAYS_PER_CHUNK).flatMap(toRanges);
  for (const range of newestFirst ? ranges.reverse() : ranges) {
    let last: EntryRow | undefined;
    do {
      const rows = listEntries(
        db,
        { ...selection, range },
        { after: last && positionOf(last), limit: ROWS_PER_CHUNK, newestFirst },
      );
      if (rows.length > 0) yield rows;
      last = rows[ROWS_PER_CHUNK - 1];
      await setImmediate();
    } while (last);
  }
}

/** Reads from one snapshot, so that an entry that moves during the download is neither missed nor sent twice. */
export async function* streamEntriesCsv(
  db: Database,
  {
    selection,
    newestFirst,
    warning,
    links,
  }: { selection: Selection; newestFirst: boolean; warning: string | undefined; links: Stamps },
): AsyncGenerator<string> {
  const snapshot = db.isTemporary ? undefined : openReadOnly(db.path);
  try {
    snapshot?.run('BEGIN');
    requireStamps(snapshot ?? db, { ...links, ...selection.stamps });
    const totals = selection.amounts ? toTotals(totalOf(snapshot ?? db, selection)) : {};
    const { headings, cellsOf, whenEmpty } = entryLayout(totals, warning);
    yield toCsv([headings]);
    let isEmpty = true;
    for await (const rows of inChunks(snapshot ?? db, selection, newestFirst)) {
      isEmpty = false;
      yield toCsv(rows.map((row) => cellsOf(toListedEntry(row))));
    }
    if (isEmpty) yield toCsv(whenEmpty);
  } finally {
    snapshot?.close();
  }
}
