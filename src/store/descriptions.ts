import type { Database } from './database.js';

export interface ParsedDescription {
  referenceId: number | null;
  label: string;
  project: string | null;
  database: string | null;
  type: string | null;
  titleKey: string | null;
  hasId: number;
}

export interface StoredDescription {
  id: number;
  text: string;
  /** The entity that its reference names, in its full form where that is known. */
  entityId: number | null;
  /** JSON: what the reference meant while other databases had its name, as `[until, entity]`, oldest first. */
  formers: string;
  /** Null when it holds a qualified reference or a URL. */
  titleKey: string | null;
  /** 1 when it holds what looks like a bare id, whether or not those count. */
  hasId: number;
}

const SELECT = `
  SELECT d.id, d.text, coalesce(n.merged_into, n.id) AS entityId, d.title_key AS titleKey, d.has_id AS hasId,
         iif(NOT EXISTS (SELECT 1 FROM former_meanings WHERE entity_id = n.id), '[]',
           (SELECT json_group_array(json_array(until, coalesce(x.merged_into, x.id)) ORDER BY until)
            FROM former_meanings JOIN entities x ON x.id = former_id WHERE entity_id = n.id)) AS formers
  FROM descriptions d LEFT JOIN entities n ON n.id = d.reference_id`;

export function findDescription(db: Database, text: string): StoredDescription | undefined {
  return db.get<StoredDescription>(`${SELECT} WHERE d.text = ?`, text);
}

export function saveDescription(db: Database, text: string, parsed: ParsedDescription): StoredDescription {
  db.run(
    `INSERT OR FAIL INTO descriptions (text, reference_id, label, project, database, type, title_key, has_id)
     VALUES (@text, @referenceId, @label, @project, @database, @type, @titleKey, @hasId)
     ON CONFLICT DO UPDATE SET reference_id = @referenceId, label = @label, project = @project, database = @database,
       type = @type, title_key = @titleKey, has_id = @hasId`,
    { text, ...parsed },
  );
  return db.one<StoredDescription>(`${SELECT} WHERE d.text = ?`, text);
}

export function allDescriptionTexts(db: Database): string[] {
  return db.column<string>('SELECT text FROM descriptions ORDER BY id');
}

/** Those that a glob can decide, and those that one of these exact patterns does. */
export function descriptionsOpenToRules(db: Database, exactPatterns: readonly string[]): StoredDescription[] {
  return db.all(
    `${SELECT} WHERE d.title_key IS NOT NULL OR fold(d.text) IN (SELECT fold(value) FROM json_each(?))`,
    JSON.stringify(exactPatterns),
  );
}

export function descriptionsById(db: Database, ids: readonly number[]): StoredDescription[] {
  return db.all(`${SELECT} WHERE d.id IN (SELECT value FROM json_each(?))`, JSON.stringify(ids));
}

export function descriptionsNaming(db: Database, entityIds: readonly number[]): StoredDescription[] {
  return db.all(`${SELECT} WHERE d.reference_id IN (SELECT value FROM json_each(?))`, JSON.stringify(entityIds));
}

export function descriptionsTitled(db: Database, titleKeys: readonly string[]): StoredDescription[] {
  return db.all(`${SELECT} WHERE d.title_key IN (SELECT value FROM json_each(?))`, JSON.stringify(titleKeys));
}

export function taskNamed(db: Database, taskId: number): StoredDescription | undefined {
  return db.get(`${SELECT} WHERE d.id = (SELECT description_id FROM toggl_tasks WHERE id = ?)`, taskId);
}

export function saveTaskName(db: Database, taskId: number, descriptionId: number): void {
  db.run('REPLACE INTO toggl_tasks (id, description_id) VALUES (?, ?)', taskId, descriptionId);
}

export function hasTasks(db: Database): boolean {
  return db.get('SELECT 1 FROM toggl_tasks LIMIT 1') !== undefined;
}

/** The descriptions of the entries whose task has one of these for its name. */
export function descriptionsUnderTasks(db: Database, nameIds: readonly number[]): StoredDescription[] {
  return db.all(
    `${SELECT} WHERE d.id IN (
       SELECT e.description_id FROM toggl_tasks k JOIN entries e ON e.toggl_task_id = k.id
       WHERE k.description_id IN (SELECT value FROM json_each(?)))`,
    JSON.stringify(nameIds),
  );
}
