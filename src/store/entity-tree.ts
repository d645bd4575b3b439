import { compareText } from '../core/text.js';
import type { Database } from './database.js';

interface Node {
  id: number;
  key: string;
  parentId: number | null;
  rootId: number | null;
  isFresh: number;
}

/**
 * Works out every entity's root, and cuts any cycle so that the stored tree has none. A link not checked `since` goes
 * first, as it may be all that is left of an earlier hierarchy; otherwise that of the member with the lowest key.
 */
export function rebuildRoots(db: Database, since: number): void {
  const nodes = db.all<Node>(
    `SELECT id, key, parent_id AS parentId, root_id AS rootId, coalesce(checked_at > ?, 0) AS isFresh FROM entities
     WHERE parent_id IS NOT NULL OR root_id IS NOT NULL`,
    since,
  );
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const roots = new Map<number, number>();

  for (const node of nodes) {
    const path = new Map<number, Node>();
    let id = node.id;
    for (let step = byId.get(id); step?.parentId && !roots.has(id) && !path.has(id); step = byId.get(id)) {
      path.set(id, step);
      id = step.parentId;
    }
    if (path.has(id)) {
      const cycle = [...path.values()].slice([...path.keys()].indexOf(id));
      id = cycle.reduce((a, b) => ((a.isFresh - b.isFresh || compareText(a.key, b.key)) <= 0 ? a : b)).id;
      db.run('UPDATE entities SET parent_id = NULL WHERE id = ?', id);
    }
    const root = roots.get(id) ?? id;
    for (const member of [node.id, ...path.keys()]) roots.set(member, root);
  }

  for (const { id, rootId } of nodes) {
    const root = roots.get(id) === id ? null : roots.get(id);
    if (root !== rootId) db.run('UPDATE entities SET root_id = ? WHERE id = ?', root, id);
  }
}

/** The entity and everything below it, each parent before its children. */
export function subtreeOf(db: Database, id: number): { id: number; parentId: number | null }[] {
  return db.all(
    `WITH RECURSIVE tree (id, parentId) AS (
       SELECT id, parent_id FROM entities WHERE id = ?
       UNION SELECT n.id, n.parent_id FROM tree JOIN entities n ON n.parent_id = tree.id)
     SELECT id, parentId FROM tree`,
    id,
  );
}

/** What lies below any entity of a type, and is not itself of that type. */
export function entitiesBelowType(db: Database, typeKey: string): number[] {
  return db.column<number>(
    `WITH RECURSIVE below (id) AS (
       SELECT id FROM entities WHERE type_key = @typeKey
       UNION SELECT n.id FROM below JOIN entities n ON n.parent_id = below.id)
     SELECT id FROM below JOIN entities USING (id) WHERE type_key IS NOT @typeKey`,
    { typeKey },
  );
}

/** These entities and all below them, or undefined if they are more than `most`. */
export function withDescendants(db: Database, ids: readonly number[], most: number): number[] | undefined {
  const all = db.column<number>(
    `WITH RECURSIVE below (id) AS (
       SELECT value FROM json_each(?) UNION SELECT n.id FROM below JOIN entities n ON n.parent_id = below.id LIMIT ?)
     SELECT id FROM below`,
    JSON.stringify(ids),
    most + 1,
  );
  return all.length > most ? undefined : all;
}
