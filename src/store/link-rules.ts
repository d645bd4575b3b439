import type { Database } from './database.js';

export interface LinkRule {
  id: number;
  pattern: string;
  kind: 'exact' | 'glob';
  entityId: number;
  entityKey: string;
  entityTitle: string | null;
  createdAt: number;
}

/** Oldest first. */
export function listRules(db: Database): LinkRule[] {
  return db.all<LinkRule>(
    `SELECT r.id, r.pattern, r.kind, n.id AS entityId, n.key AS entityKey, n.title AS entityTitle,
            r.created_at AS createdAt
     FROM link_rules r JOIN entities given ON given.id = r.entity_id
     JOIN entities n ON n.id = coalesce(given.merged_into, given.id)
     ORDER BY r.id`,
  );
}

/** Replaces a rule with the same pattern. */
export function saveRule(db: Database, rule: Pick<LinkRule, 'pattern' | 'kind' | 'entityId' | 'createdAt'>): number {
  db.run('DELETE FROM link_rules WHERE kind = ? AND fold(pattern) = fold(?)', rule.kind, rule.pattern);
  return db.one<{ id: number }>(
    `INSERT INTO link_rules (pattern, kind, entity_id, created_at, is_on_key)
     SELECT @pattern, @kind, id, @createdAt, checked_at IS NULL OR remote_id IS NULL FROM entities WHERE id = @entityId
     RETURNING id`,
    rule,
  ).id;
}

export function deleteRule(db: Database, id: number): void {
  db.run('DELETE FROM link_rules WHERE id = ?', id);
}

/** A rule is about the entity that its author saw, whatever its key comes to mean. */
export function moveRules(db: Database, moves: readonly { from: number; to: number }[]): void {
  if (moves.length === 0) return;
  // In one statement, since two databases may have swapped their names.
  db.run(
    `UPDATE link_rules SET entity_id = move.value ->> 'to' FROM json_each(?) move
     WHERE entity_id = move.value ->> 'from' AND NOT is_on_key`,
    JSON.stringify(moves),
  );
}

/** The rules that point at a key, and not yet at an entity that a planner has confirmed. */
export function rulesOnKeys(db: Database): Pick<LinkRule, 'id' | 'entityId' | 'createdAt'>[] {
  return db.all('SELECT id, entity_id AS entityId, created_at AS createdAt FROM link_rules WHERE is_on_key');
}

export function pinRule(db: Database, id: number, entityId: number): void {
  db.run('UPDATE link_rules SET entity_id = ?, is_on_key = 0 WHERE id = ?', entityId, id);
}
