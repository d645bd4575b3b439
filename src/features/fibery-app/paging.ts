import { setImmediate } from 'node:timers/promises';
import { timeLeft, waitFor } from '../../core/wait.js';
import type { Database } from '../../store/database.js';
import { rowStatesAt, rowStatesIn, saveRowStates, type Position } from './sql/rows.js';
import { passIdRange } from './sql/views.js';
import { findChanges, type Changes, type Item } from './changes.js';
import type { Table } from './tables.js';

const PAGE_ROWS = 1000;
const STATES_AT_ONCE = 5000;
/** A search of many rows for a few changes answers after this long with what it has, and goes on at the next page. */
const PAGE_SECONDS = 5;

/** How far a pass has got. */
export interface Cursor {
  pass: number;
  /** The pass that the delta builds on; null in a full sync. */
  since: number | null;
  after: Position | null;
}

/** Compares one batch with its stored row states and brings them up to date, so that they tell of exactly what is sent. */
function diffBatch(
  db: Database,
  table: Table,
  viewId: number,
  { pass, since, after }: Cursor,
): { items: Changes['items']; upTo: Position | null } {
  const { rows, states, upTo } = db.read(() => {
    const batch = table(after);
    const states = batch.only
      ? rowStatesAt(db, viewId, batch.only)
      : rowStatesIn(db, viewId, { after: batch.above ?? after, upTo: batch.upTo }, STATES_AT_ONCE);
    const upTo = states[STATES_AT_ONCE - 1]?.position ?? batch.upTo;
    return { rows: batch.rows.filter(({ position }) => upTo === null || position <= upTo), states, upTo };
  });

  const { items, changed } = findChanges(rows, states, since);
  if (changed.length > 0) {
    db.write(() => {
      const { latest } = passIdRange(db, viewId);
      // A later pass, for another copy, may be past these rows already.
      saveRowStates(db, viewId, changed, latest > pass ? latest + 1 : pass);
    });
  }
  return { items, upTo };
}

/** `after` is null when the pass is over. */
export async function readPage(
  { db, closing }: { db: Database; closing: AbortSignal },
  table: Table,
  viewId: number,
  cursor: Cursor,
): Promise<{ items: Item[]; after: Position | null }> {
  const wait = waitFor(PAGE_SECONDS);
  const found: Changes['items'] = [];
  let { after } = cursor;
  do {
    const { items, upTo } = diffBatch(db, table, viewId, { ...cursor, after });
    found.push(...items);
    after = upTo;
    await setImmediate(undefined, { signal: closing });
  } while (after !== null && found.length < PAGE_ROWS && timeLeft(wait) > 0);

  const page = found.slice(0, PAGE_ROWS);
  const cutAt = found.length > PAGE_ROWS ? page.at(-1)?.position : undefined;
  return { items: page.map(({ item }) => item), after: cutAt ?? after };
}
