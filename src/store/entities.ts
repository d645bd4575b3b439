import { CLOCK_SLACK_MS } from '../core/clock.js';
import type { Day, Range } from '../core/days.js';
import { entityKey, type EntityIdentity, type System } from '../core/entities.js';
import type { EntityDetails, Former } from '../core/planning.js';
import { foldName } from '../core/text.js';
import type { Database } from './database.js';

export interface EntityRow {
  id: number;
  key: string;
  system: System;
  workspace: string | null;
  database: string | null;
  type: string | null;
  public_id: string;
  checked_at: number | null;
  found: number | null;
  ambiguous: string | null;
  merged_into: number | null;
  parent_id: number | null;
  remote_id: string | null;
  title: string | null;
  url: string | null;
  state: string | null;
  done: number | null;
  done_day: Day | null;
  assignees: string;
  estimate_seconds: number | null;
  project: string | null;
  due: string | null;
  deadline: Day | null;
}

export function identityOf(row: Pick<EntityRow, 'system' | 'database' | 'type' | 'public_id'>): EntityIdentity {
  return { system: row.system, database: row.database, type: row.type, id: row.public_id };
}

export function entityIdOf(db: Database, key: string): number | undefined {
  return db.column<number>('SELECT id FROM entities WHERE key = ?', key)[0];
}

export function fullFormOf(db: Database, id: number): number {
  return db.column<number>('SELECT coalesce(merged_into, id) FROM entities WHERE id = ?', id)[0] ?? id;
}

export function isTypeProject(db: Database, id: number): boolean {
  return db.column<number>('SELECT type_is_project FROM entities WHERE id = ?', id)[0] === 1;
}

/** The row's id, created if need be. */
export function saveEntity(db: Database, entity: EntityIdentity): number {
  const key = entityKey(entity);
  const known = entityIdOf(db, key);
  if (known !== undefined) return known;
  const { system, workspace = null, database, type, id } = entity;
  // RETURNING would take several times as long as the insert.
  db.run(
    `INSERT OR FAIL INTO entities (key, system, workspace, database, type, public_id, database_key, type_key)
     VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
    ...[key, system, workspace, database, type, id, database && foldName(database), type && foldName(type)],
  );
  return db.one<{ id: number }>('SELECT last_insert_rowid() AS id').id;
}

/** A short reference gives the row of its full form, once that is known. */
export function findEntity(db: Database, key: string): EntityRow | undefined {
  return db.get(
    'SELECT * FROM entities WHERE id = (SELECT coalesce(merged_into, id) FROM entities WHERE key = ?)',
    key,
  );
}

const FIELDS =
  `id key system workspace database type public_id checked_at found ambiguous merged_into parent_id remote_id
  title url state done done_day assignees estimate_seconds project due deadline`.split(/\s+/);
const ROWS_BY_ID = `SELECT json_object(${FIELDS.map((name) => `'${name}', ${name}`).join(', ')})
  FROM entities WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id`;

export function entitiesById(db: Database, ids: readonly number[]): EntityRow[] {
  // Rows this wide cross from SQLite faster as JSON than value by value, and every report reads hundreds of them.
  return db.column<string>(ROWS_BY_ID, JSON.stringify(ids)).map((row) => JSON.parse(row) as EntityRow);
}

export function countEntities(db: Database): number {
  return db.one<{ count: number }>('SELECT count(*) AS count FROM entities').count;
}

/** Differs whenever some entity would be shown differently. A newly shown column must be added to its trigger. */
export function entityVersion(db: Database): number {
  return db.one<{ version: number }>('SELECT version FROM entity_version').version;
}

/** With no `now`, the row does not count as checked by this. */
export function saveDetails(db: Database, details: EntityDetails, now: number | null): number {
  const { entity, parent, hasSharedKey: _, ...rest } = details;
  const id = saveEntity(db, entity);
  const parentId = parent && saveEntity(db, parent);
  db.run(
    `UPDATE entities SET checked_at = coalesce(@now, checked_at), found = 1, ambiguous = NULL, merged_into = NULL, type_is_project = 0,
       database = @database,
       type = @type, parent_id = @parentId, remote_id = @remoteId, title = @title, url = @url, state = @state,
       done = @done, done_day = @doneDay, assignees = @assignees, estimate_seconds = @estimateSeconds,
       project = @project, due = @due, deadline = @deadline
     WHERE id = @id`,
    {
      ...rest,
      id,
      now,
      database: entity.database,
      type: entity.type,
      parentId: parentId === id ? null : parentId,
      done: details.done === null ? null : Number(details.done),
      assignees: JSON.stringify(details.assignees),
      estimateSeconds: details.estimateSeconds === null ? null : Math.round(details.estimateSeconds),
    },
  );
  return id;
}

/**
 * The row becomes another name for an entity, and whatever led to it leads there. Gives the rows whose references now
 * mean something else.
 */
export function saveMerge(
  db: Database,
  id: number,
  fullFormId: number,
  now: number | null,
  typeIsProject = false,
): number[] {
  const params = { id, fullFormId, now, typeIsProject: Number(typeIsProject) };
  const isNews = !db.get(
    'SELECT 1 FROM entities WHERE id = @id AND merged_into = @fullFormId AND type_is_project = @typeIsProject',
    params,
  );
  db.run(
    `UPDATE entities SET checked_at = coalesce(@now, checked_at), found = 1, ambiguous = NULL, merged_into = @fullFormId,
       type_is_project = @typeIsProject, parent_id = NULL, remote_id = NULL,
       title = NULL, state = NULL, done = NULL, done_day = NULL, estimate_seconds = NULL
     WHERE id = @id`,
    params,
  );
  if (!isNews) return [];
  db.run('UPDATE entities SET parent_id = nullif(@fullFormId, id) WHERE parent_id = @id', params);
  return [
    id,
    ...db.column<number>('UPDATE entities SET merged_into = @fullFormId WHERE merged_into = @id RETURNING id', params),
    ...db.column<number>('SELECT entity_id FROM former_meanings WHERE former_id = @id', params),
  ];
}

/** Whether that changed anything. */
export function saveFormers(
  db: Database,
  id: number,
  formers: readonly (Omit<Former, 'meaning'> & { id: number })[],
): boolean {
  const stored = (): string[] =>
    db.column(`SELECT until || former_id FROM former_meanings WHERE entity_id = ? ORDER BY until`, id);
  const before = stored();
  if (before.length + formers.length === 0) return false;
  db.run('DELETE FROM former_meanings WHERE entity_id = ?', id);
  // A meaning that ends no later than the one before it has no day of its own.
  let last = '';
  for (const former of formers) {
    if (former.until > last)
      db.run(
        'INSERT INTO former_meanings VALUES (?, ?, ?, ?, ?)',
        id,
        (last = former.until),
        former.id,
        former.changedAfter,
        former.changedBy,
      );
  }
  return stored().join() !== before.join();
}

export function hasFormers(db: Database, id: number): boolean {
  return db.get('SELECT 1 FROM former_meanings WHERE entity_id = ?', id) !== undefined;
}

/** The rows that stand for one entity of Fibery's, which are several once its database has been renamed. */
export function rowsOfRemote(db: Database, remoteId: string): number[] {
  return db.column<number>("SELECT id FROM entities WHERE remote_id = ? AND system = 'fibery'", remoteId);
}

/** The last known title stays, since it still says what the hours were for. */
export function saveNotFound(db: Database, id: number, options: readonly string[] | null, now: number): void {
  db.run(
    `UPDATE entities SET checked_at = ?, found = 0, ambiguous = ?, merged_into = NULL, parent_id = NULL,
       type_is_project = 0,
       remote_id = NULL, url = NULL, state = NULL, done = NULL, done_day = NULL, assignees = '[]',
       estimate_seconds = NULL, due = NULL, deadline = NULL
     WHERE id = ?`,
    now,
    options && JSON.stringify(options),
    id,
  );
}

export function hasDetailsFrom(db: Database, system: System): boolean {
  return db.get('SELECT 1 FROM entities WHERE system = ? AND found IS NOT NULL LIMIT 1', system) !== undefined;
}

export function expireSystem(db: Database, system: System): void {
  db.run('UPDATE entities SET checked_at = NULL WHERE system = ?', system);
}

/** Of these entities, their ancestors and their short forms: those of one system not checked since a time. */
export function uncheckedEntities(
  db: Database,
  query: { ids: readonly number[]; system: System; since: number; now: number },
): EntityRow[] {
  return db.all<EntityRow>(
    `WITH RECURSIVE wanted (id) AS (
       SELECT value FROM json_each(@ids)
       UNION SELECT n.parent_id FROM wanted JOIN entities n USING (id) WHERE n.parent_id IS NOT NULL
       UNION SELECT n.merged_into FROM wanted JOIN entities n USING (id) WHERE n.merged_into IS NOT NULL
       UNION SELECT n.id FROM wanted JOIN entities n ON n.merged_into = wanted.id
       UNION SELECT m.entity_id FROM wanted JOIN former_meanings m ON m.former_id = wanted.id
       UNION SELECT m.former_id FROM wanted JOIN former_meanings m ON m.entity_id = wanted.id)
     SELECT n.* FROM wanted JOIN entities n USING (id)
     WHERE n.system = @system AND n.workspace IS NULL
       AND (n.checked_at IS NULL OR n.checked_at <= @since OR n.checked_at > @now + ${CLOCK_SLACK_MS})
     ORDER BY n.id`,
    { ...query, ids: JSON.stringify(query.ids) },
  );
}

export function notFoundEntities(db: Database): EntityRow[] {
  return db.all('SELECT * FROM entities WHERE found = 0 AND ambiguous IS NULL ORDER BY id');
}

/**
 * Whether `uncheckedEntities` could find any for the entities with time in a range. It starts from those that are not
 * checked, which are few, and takes any that is tied to another as wanted.
 */
export function mayHaveUnchecked(db: Database, query: Range & { system: System; since: number; now: number }): boolean {
  const isWanted = `(EXISTS (SELECT 1 FROM entries WHERE entity_id = n.id AND day BETWEEN @start AND @end)
    OR merged_into IS NOT NULL OR EXISTS (SELECT 1 FROM entities WHERE merged_into = n.id)
    OR EXISTS (SELECT 1 FROM entities WHERE parent_id = n.id)
    OR id IN (SELECT entity_id FROM former_meanings UNION SELECT former_id FROM former_meanings))`;
  return ['IS NULL', '<= @since', `> @now + ${CLOCK_SLACK_MS}`].some((when) =>
    db.get(
      `SELECT 1 FROM entities n WHERE system = @system AND workspace IS NULL AND checked_at ${when} AND ${isWanted} LIMIT 1`,
      query,
    ),
  );
}
