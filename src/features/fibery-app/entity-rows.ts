import { foldName } from '../../core/text.js';
import { describeEntities } from '../../engine/reports/entities.js';
import { NO_TOTAL, type Total } from '../../engine/reports/measures.js';
import { defineQueries } from '../../engine/reports/query.js';
import type { Selection } from '../../engine/reports/sql/selection.js';
import { groupTotals } from '../../engine/reports/sql/totals.js';
import type { Database } from '../../store/database.js';
import { entitiesById, type EntityRow } from '../../store/entities.js';
import { entityRow, type PositionedRow } from './rows.js';
import type { Row } from './schema.js';

/** Which time is synced. Plain data, so that it can cross to a worker thread. */
export interface Scope {
  selection: Selection;
  /** Folded names. Undefined for all time, whether it matches an entity or not. */
  databases?: string[] | undefined;
}

export function isInScope({ databases }: Scope, entity: { database: string | null } | undefined): boolean {
  return databases?.includes(foldName(entity?.database ?? '')) ?? true;
}

function withAncestors(db: Database, ids: number[]): Map<number, EntityRow> {
  const found = new Map<number, EntityRow>();
  for (let wanted = ids; wanted.length > 0;) {
    const level = entitiesById(db, wanted);
    for (const row of level) found.set(row.id, row);
    wanted = level.flatMap(({ parent_id: id }) => (id === null || found.has(id) ? [] : id));
  }
  return found;
}

/** Every entity with time in the scope, and their ancestors, in the order of paging. It reads the whole range. */
function entityRows(db: Database, scope: Scope): PositionedRow<Row<'entity'>>[] {
  const groups = groupTotals(db, scope.selection, { groupBy: ['entity'], weekStart: 1, longestFirst: false });
  const own = new Map<number, Total>();
  for (const group of groups) if (group.entity !== null) own.set(Number(group.entity), group);
  const tree = withAncestors(db, [...own.keys()]);

  const totals = new Map<number, number>();
  for (const [id, { seconds }] of own) {
    if (!isInScope(scope, tree.get(id))) continue;
    for (let node = tree.get(id); node; node = tree.get(node.parent_id ?? 0)) {
      if (isInScope(scope, node)) totals.set(node.id, (totals.get(node.id) ?? 0) + seconds);
    }
  }

  const describe = describeEntities(db, [...totals.keys()], scope.selection);
  return [...totals]
    .sort(([a], [b]) => a - b)
    .map(([id, totalSeconds]) => {
      const parent = tree.get(tree.get(id)?.parent_id ?? 0);
      const parentKey = parent && totals.has(parent.id) ? parent.key : null;
      const row = entityRow(describe(id), own.get(id) ?? NO_TOTAL, totalSeconds, parentKey);
      return { position: id, row };
    });
}

export const QUERIES = defineQueries(import.meta.url, { entityRows });
