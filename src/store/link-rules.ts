import type { Database } from './database.js';
import { IS_ON_KEY, type Target } from './targets.js';

export type LinkRule = Target & {
  id: number;
  pattern: string;
  kind: 'exact' | 'glob';
  entityKey: string | null;
  entityTitle: string | null;
  createdAt: number;
};

/** Oldest first. */
export function listRules(db: Database): LinkRule[] {
  return db.all<LinkRule>(
    `SELECT r.id, r.pattern, r.kind, n.id AS entityId, n.key AS entityKey, n.title AS entityTitle,
            r.overhead, r.created_at AS createdAt
     FROM link_rules r LEFT JOIN entities given ON given.id = r.entity_id
     LEFT JOIN entities n ON n.id = coalesce(given.merged_into, given.id)
     ORDER BY r.id`,
  );
}

/** Replaces a rule with the same pattern. */
export function saveRule(db: Database, rule: Target & Pick<LinkRule, 'pattern' | 'kind' | 'createdAt'>): number {
  db.run('DELETE FROM link_rules WHERE kind = ? AND fold(pattern) = fold(?)', rule.kind, rule.pattern);
  return db.one<{ id: number }>(
    `INSERT INTO link_rules (pattern, kind, entity_id, overhead, created_at, is_on_key)
     VALUES (@pattern, @kind, @entityId, @overhead, @createdAt, ${IS_ON_KEY}) RETURNING id`,
    rule,
  ).id;
}

export function deleteRule(db: Database, id: number): void {
  db.run('DELETE FROM link_rules WHERE id = ?', id);
}
