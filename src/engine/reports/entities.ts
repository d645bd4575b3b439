import { toHours } from '../../core/durations.js';
import type { Assignee } from '../../core/planning.js';
import type { Database } from '../../store/database.js';
import { entitiesById, type EntityRow } from '../../store/entities.js';
import type { Entity } from './shapes.js';
import type { Selection } from './sql/selection.js';
import { latestWordings, spellings, type Wording } from './sql/wordings.js';

const toFlag = (value: number | null): boolean | null => (value === null ? null : value === 1);

function toEntity(row: EntityRow, parent: EntityRow | undefined, wording: Wording | undefined): Entity {
  return {
    key: row.key,
    system: row.system,
    database: row.database,
    type: row.type,
    id: row.public_id,
    project: wording?.project ?? row.project,
    label: wording?.label ?? '',
    title: row.title,
    url: row.url,
    state: row.state,
    done: toFlag(row.done),
    assignees: row.assignees === '[]' ? [] : (JSON.parse(row.assignees) as Assignee[]),
    estimate_hours: row.estimate_seconds === null ? null : toHours(row.estimate_seconds),
    parent: parent ? { key: parent.key, title: parent.title } : null,
    found: toFlag(row.found),
    due: row.due,
    deadline: row.deadline,
  };
}

/** Entities as answers show them: each with the label and project of its latest entry in the selection, unless `worded` is false or has them already. */
export function describeEntities(
  db: Database,
  ids: readonly number[],
  selection: Selection,
  worded: boolean | Map<number, Wording> = true,
): (id: number) => Entity {
  const rows = ids.length > 0 ? entitiesById(db, ids) : [];
  const parentIds = rows.flatMap(({ parent_id }) => parent_id ?? []);
  const parents = new Map(parentIds.length > 0 ? entitiesById(db, parentIds).map((row) => [row.id, row]) : []);
  const wordings =
    typeof worded === 'object' ? worded : worded && rows.length > 0 ? latestWordings(db, selection, ids) : undefined;
  // Until Fibery has been asked, a stored name is spelled as the first entry that happened to be fetched spelled it.
  const spelled = spellings(
    db,
    { range: selection.range },
    rows.flatMap(({ id, found }) => (found === null ? id : [])),
  );
  for (const row of rows) Object.assign(row, spelled.get(row.id));
  if (selection.hidesOthers) for (const row of rows) row.assignees = '[]';
  const entities = new Map(
    rows.map((row) => [row.id, toEntity(row, parents.get(row.parent_id ?? 0), wordings?.get(row.id))]),
  );
  return (id) => {
    const entity = entities.get(id);
    if (!entity) throw new Error(`Entity ${id} was not among those described.`);
    return entity;
  };
}
