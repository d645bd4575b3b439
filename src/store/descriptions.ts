import type { Database } from './database.js';

export interface ParsedDescription {
  referenceId: number | null;
  label: string;
  project: string | null;
  database: string | null;
  type: string | null;
  titleKey: string | null;
}

export interface StoredDescription {
  id: number;
  text: string;
  /** The entity that its reference names, in its full form where that is known. */
  entityId: number | null;
  titleKey: string | null;
}

const SELECT = `
  SELECT d.id, d.text, coalesce(n.merged_into, n.id) AS entityId, d.title_key AS titleKey
  FROM descriptions d LEFT JOIN entities n ON n.id = d.reference_id`;

export function findDescription(db: Database, text: string): StoredDescription | undefined {
  return db.get<StoredDescription>(`${SELECT} WHERE d.text = ?`, text);
}

export function saveDescription(db: Database, text: string, parsed: ParsedDescription): StoredDescription {
  const { id } = db.one<{ id: number }>(
    `INSERT INTO descriptions (text, reference_id, label, project, database, type, title_key)
     VALUES (@text, @referenceId, @label, @project, @database, @type, @titleKey)
     ON CONFLICT DO UPDATE SET reference_id = @referenceId, label = @label, project = @project, database = @database,
       type = @type, title_key = @titleKey
     RETURNING id`,
    { text, ...parsed },
  );
  return db.one<StoredDescription>(`${SELECT} WHERE d.id = ?`, id);
}

export function allDescriptionTexts(db: Database): string[] {
  return db.column<string>('SELECT text FROM descriptions ORDER BY id');
}

export function descriptionsWithoutReference(db: Database): StoredDescription[] {
  return db.all<StoredDescription>(`${SELECT} WHERE d.title_key IS NOT NULL`);
}

export function descriptionsNaming(db: Database, entityIds: readonly number[]): StoredDescription[] {
  return db.all(`${SELECT} WHERE d.reference_id IN (SELECT value FROM json_each(?))`, JSON.stringify(entityIds));
}

export function descriptionsTitled(db: Database, titleKeys: readonly string[]): StoredDescription[] {
  return db.all(`${SELECT} WHERE d.title_key IN (SELECT value FROM json_each(?))`, JSON.stringify(titleKeys));
}
