import type { Database } from './database.js';

export function storedTags(db: Database): Map<number, string> {
  return new Map(
    db.all<{ id: number; name: string }>('SELECT id, name FROM toggl_tags').map(({ id, name }) => [id, name]),
  );
}

/** SQL for the `tags` of an entry with these `tag_ids`. */
export const tagNamesOf = (ids: string): string =>
  `(SELECT json_group_array(DISTINCT name ORDER BY name) FROM toggl_tags WHERE id IN (SELECT value FROM json_each(${ids})))`;

/** A tag that has a new name gets it on every entry at once. */
export function saveTags(db: Database, tags: ReadonlyMap<number, string>): void {
  const before = storedTags(db);
  const changed = [...tags].filter(([id, name]) => before.get(id) !== name);
  if (changed.length === 0) return;
  db.write(() => {
    for (const [id, name] of changed) db.run('REPLACE INTO toggl_tags (id, name) VALUES (?, ?)', id, name);
    const renamed = changed.flatMap(([id]) => (before.has(id) ? id : []));
    if (renamed.length === 0) return;
    db.run(
      `UPDATE entries SET tags = ${tagNamesOf('entries.tag_ids')}
       WHERE EXISTS (SELECT 1 FROM json_each(tag_ids) WHERE value IN (SELECT value FROM json_each(?)))`,
      JSON.stringify(renamed),
    );
  });
}
