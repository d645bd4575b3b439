import { toHours } from '../../core/durations.js';
import type { Assignee } from '../../core/planning.js';
import type { Database } from '../../store/database.js';
import { entitiesById, entityVersion, type EntityRow } from '../../store/entities.js';
import type { Entity } from './shapes.js';
import type { Selection } from './sql/selection.js';
import {
  latestDescriptions,
  spellings,
  variouslySpelled,
  wordingsOf,
  type Latest,
  type Wording,
} from './sql/wordings.js';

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

function describe(
  db: Database,
  ids: readonly number[],
  { range, hidesOthers }: Selection,
  latest: Latest,
): { entities: Map<number, Entity>; varied: number[] } {
  if (ids.length === 0) return { entities: new Map(), varied: [] };
  const rows = entitiesById(db, ids);
  const parentIds = rows.flatMap(({ parent_id }) => parent_id ?? []);
  const parents = new Map(entitiesById(db, parentIds).map((row) => [row.id, row]));
  const wordings = wordingsOf(db, latest, ids);
  // Until Fibery has been asked, a stored name is spelled as the first entry that happened to be fetched spelled it.
  const varied = variouslySpelled(db, ids);
  const spelled = spellings(db, { range }, varied);
  for (const row of rows) Object.assign(row, spelled.get(row.id));
  if (hidesOthers) for (const row of rows) row.assignees = '[]';
  const entities = new Map(
    rows.map((row) => [row.id, toEntity(row, parents.get(row.parent_id ?? 0), wordings.get(row.id))]),
  );
  return { entities, varied };
}

function finderIn<Shown>(described: ReadonlyMap<number, Shown>): (id: number) => Shown {
  return (id) => {
    const entity = described.get(id);
    if (!entity) throw new Error(`Entity ${id} was not among those described.`);
    return entity;
  };
}

/** Entities as answers show them, each with the label and project of its latest entry in the selection. */
export function describeEntities(
  db: Database,
  ids: readonly number[],
  selection: Selection,
  latest: Latest = latestDescriptions(db, selection, ids),
): (id: number) => Entity {
  return finderIn(describe(db, ids, selection, latest).entities);
}

/** Above this many, all are let go. */
const MAX_ENCODED = 100_000;

/** An entity's JSON, and what it was made for. */
interface Kept {
  json: string;
  latest: number | undefined;
  hidesOthers: boolean | undefined;
}

// Describing its entities would take most of a large report's time, and they change far less often than the entries do.
const encoded = new WeakMap<Database, { version: number; entities: Map<number, Kept> }>();

/** The same as JSON. Call it inside a transaction. */
export function encodeEntities(
  db: Database,
  ids: readonly number[],
  selection: Selection,
  latest: Latest = latestDescriptions(db, selection, ids),
): (id: number) => string {
  const [version, last] = [entityVersion(db), encoded.get(db)];
  const isCurrent = last?.version === version && last.entities.size < MAX_ENCODED;
  const kept = isCurrent ? last.entities : new Map<number, Kept>();
  encoded.set(db, { version, entities: kept });

  const { hidesOthers } = selection;
  const [texts, missing] = [new Map<number, string>(), [] as number[]];
  for (const id of ids) {
    const known = kept.get(id);
    if (known && known.latest === latest.get(id) && known.hidesOthers === hidesOthers) texts.set(id, known.json);
    else missing.push(id);
  }
  const { entities, varied } = describe(db, missing, selection, latest);
  for (const [id, entity] of entities) {
    const json = JSON.stringify(entity);
    texts.set(id, json);
    kept.set(id, { json, latest: latest.get(id), hidesOthers });
  }
  // Their spelling depends on the range.
  for (const id of varied) kept.delete(id);
  return finderIn(texts);
}
