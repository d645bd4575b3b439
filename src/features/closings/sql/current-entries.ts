import type { Money } from '../../../core/money.js';
import { toListedEntry } from '../../../engine/reports/entry-list.js';
import type { MoneySums } from '../../../engine/reports/money/sums.js';
import { listEntries, type EntryRow } from '../../../engine/reports/sql/entry-lists.js';
import { selectedEntries, type Selection } from '../../../engine/reports/sql/selection.js';
import { titlesOf } from '../../../engine/reports/work.js';
import type { Database } from '../../../store/database.js';
import { entitiesById, type EntityRow } from '../../../store/entities.js';
import type { BilledEntry, Work } from '../billed.js';

/** An entry as it is now, with what filters need beyond what a closing records. */
export interface CurrentEntry {
  billed: BilledEntry;
  /** Its entity, and then each one above that. */
  lineage: EntityRow[];
  /** Whether its project is written in its description, and so cannot be renamed. */
  hasOwnProject: boolean;
}

interface IdsRow {
  id: number;
  project: number | null;
  task: number | null;
  tags: string | null;
  entityId: number | null;
  hasOwnProject: number;
}

function withAncestors(db: Database, entityIds: number[]): Map<number, EntityRow> {
  const found = new Map<number, EntityRow>();
  for (let ids = entityIds; ids.length > 0;) {
    const rows = entitiesById(db, [...new Set(ids)]);
    for (const row of rows) found.set(row.id, row);
    ids = rows.flatMap(({ parent_id: id }) => (id === null || found.has(id) ? [] : id));
  }
  return found;
}

function lineageOf(entities: Map<number, EntityRow>, id: number | null): EntityRow[] {
  const path = new Set<EntityRow>();
  for (let row = entities.get(id ?? 0); row && !path.has(row); row = entities.get(row.parent_id ?? 0)) path.add(row);
  return [...path];
}

/** One entry's sums list the currency of its cost too, after that of its amount. An amount may be zero. */
function amountIn(
  { currencies, unrated }: MoneySums,
  { billable, seconds }: Pick<EntryRow, 'billable' | 'seconds'>,
): Money | null {
  const [first] = Object.entries(currencies);
  if (!first) return null;
  const [currency, [cents]] = first;
  return cents !== 0 || (billable && seconds > 0 && !unrated) ? { cents, currency } : null;
}

export function selectedIds(db: Database, selection: Selection): Set<string> {
  const { from, params } = selectedEntries(selection);
  return new Set(db.column<string>(`SELECT CAST(e.id AS TEXT) ${from}`, params));
}

/** In the order of time. */
export function currentEntries(db: Database, selection: Selection): CurrentEntry[] {
  const { from, params } = selectedEntries(selection);
  const idsRows = db.all<IdsRow>(
    `SELECT e.id, e.toggl_project_id AS project, e.toggl_task_id AS task, e.tag_ids AS tags, e.entity_id AS entityId,
       (SELECT project IS NOT NULL FROM descriptions WHERE id = e.description_id) AS hasOwnProject ${from}`,
    params,
  );
  const idsOf = new Map(idsRows.map((row) => [row.id, row]));
  const entities = withAncestors(
    db,
    idsRows.flatMap(({ entityId }) => entityId ?? []),
  );
  const titleOf = titlesOf(db, selection, [...entities.values()]);
  const toWork = (row: EntityRow): Work => ({ key: row.key, title: titleOf(row) || row.key });

  return listEntries(db, selection, { limit: idsRows.length, newestFirst: false }).map(({ money, ...row }) => {
    const { project, task, tags, entityId, hasOwnProject } = idsOf.get(row.id) as IdsRow;
    const lineage = lineageOf(entities, entityId);
    const [own, parent] = lineage;
    const billed: BilledEntry = {
      entry: toListedEntry(row),
      ids: { project, task, tags: tags === null ? null : (JSON.parse(tags) as number[]) },
      work: own ? { entity: toWork(own), parent: toWork(parent ?? own), root: toWork(lineage.at(-1) ?? own) } : null,
      amount: money ? amountIn(money, row) : null,
    };
    return { billed, lineage, hasOwnProject: hasOwnProject === 1 };
  });
}
