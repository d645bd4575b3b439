import { sha256 } from '../../core/secrets.js';
import type { RowState, Position } from './sql/rows.js';
import type { PositionedRow } from './rows.js';
import type { Row } from './schema.js';

export type Item = (Row & { __syncAction: 'SET' }) | { id: string; __syncAction: 'REMOVE' };

export interface Changes {
  /** In order of position. */
  items: { position: Position; item: Item }[];
  /** The row states to write. */
  changed: Omit<RowState, 'changedIn'>[];
}

/** 52 bits, which a JavaScript number holds exactly. */
const fingerprintOf = (row: Row): number => Number.parseInt(sha256(JSON.stringify(row)).slice(0, 13), 16);

export const byPosition = (a: { position: Position }, b: { position: Position }): number =>
  a.position < b.position ? -1 : a.position > b.position ? 1 : 0;

/**
 * What a copy made by the pass `since` lacks, given the rows and the stored row states of one range of positions; with no `since`, every row.
 * Comparing whole rows sends nothing for a change that does not show in them.
 */
export function findChanges(
  rows: readonly PositionedRow[],
  states: readonly RowState[],
  since: number | null,
): Changes {
  const unvisited = new Map(states.map((state) => [state.position, state]));
  const { items, changed }: Changes = { items: [], changed: [] };

  for (const { position, row } of rows) {
    const [state, fingerprint] = [unvisited.get(position), fingerprintOf(row)];
    unvisited.delete(position);
    const isSame = state?.fingerprint === fingerprint;
    if (!isSame) changed.push({ position, id: row.id, fingerprint });
    if (!isSame || since === null || state.changedIn > since) {
      items.push({ position, item: { ...row, __syncAction: 'SET' } });
    }
  }

  for (const { position, id, fingerprint, changedIn } of unvisited.values()) {
    if (fingerprint !== null) changed.push({ position, id, fingerprint: null });
    if (since !== null && (fingerprint !== null || changedIn > since)) {
      items.push({ position, item: { id, __syncAction: 'REMOVE' } });
    }
  }
  return { items: items.sort(byPosition), changed };
}
