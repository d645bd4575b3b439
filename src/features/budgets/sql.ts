import type { Database } from '../../store/database.js';
import { entitiesById, type EntityRow } from '../../store/entities.js';
import { IS_ON_KEY } from '../../store/targets.js';
import type { Budget, Terms } from './budget.js';

/** Whose time counts. Exactly one of these is not null. */
export interface Scope {
  entityId: number | null;
  projectId: number | null;
  client: string | null;
}

type Row = Terms & Scope & { id: string; setAt: number; projectName: string | null };

/** Oldest first. An entity comes in its full form. */
export function storedBudgets(db: Database): Budget[] {
  const rows = db.all<Row>(
    `SELECT CAST(b.id AS TEXT) AS id, coalesce(n.merged_into, n.id) AS entityId, b.toggl_project_id AS projectId,
            p.name AS projectName, b.client, per, size, currency, start_day AS startDay, set_at AS setAt
     FROM budgets b LEFT JOIN entities n ON n.id = b.entity_id LEFT JOIN toggl_projects p ON p.id = b.toggl_project_id
     ORDER BY b.id`,
  );
  const ids = rows.flatMap(({ entityId }) => entityId ?? []);
  const entities = new Map(entitiesById(db, ids).map((entity) => [entity.id, entity]));
  return rows.map(({ entityId, projectId, projectName, ...rest }) => ({
    ...rest,
    entity: entities.get(entityId ?? 0) ?? null,
    project: projectId === null ? null : { id: projectId, name: projectName ?? `Project ${projectId}` },
  }));
}

/** One for the same time, span and unit is changed and keeps its id, which embeds rely on. Call it in a transaction. */
export function saveBudget(db: Database, budget: Scope & Terms, now: number): string {
  const params = { ...budget, now };
  const [changed] = db.column<number>(
    `UPDATE budgets SET size = @size, start_day = @startDay, client = @client, set_at = @now WHERE id = (
       SELECT min(b.id) FROM budgets b LEFT JOIN entities n ON n.id = b.entity_id
       WHERE (coalesce(n.merged_into, n.id), toggl_project_id, fold(client), per, currency)
          IS (@entityId, @projectId, fold(@client), @per, @currency))
     RETURNING id`,
    params,
  );
  const insert = `INSERT INTO budgets
      (entity_id, is_on_key, toggl_project_id, client, per, size, currency, start_day, created_at, set_at)
    VALUES (@entityId, ${IS_ON_KEY}, @projectId, @client, @per, @size, @currency, @startDay, @now, @now) RETURNING id`;
  return String(changed ?? db.one<{ id: number }>(insert, params).id);
}

export function deleteBudget(db: Database, id: string): void {
  db.run('DELETE FROM budget_alerts WHERE subject = ?', id);
  db.run('DELETE FROM budgets WHERE CAST(id AS TEXT) = ?', id);
}

export function openEstimatedEntities(db: Database): EntityRow[] {
  return entitiesById(db, db.column('SELECT id FROM entities WHERE estimate_seconds > 0 AND done IS NOT 1'));
}

export interface ClientProject {
  id: number;
  name: string;
  client: string | null;
  /** 0 for one that has since passed to another client, or to a new name of the same. */
  isCurrent: number;
}

export function projectsOfClient(db: Database, client: string): ClientProject[] {
  return db.all(
    `SELECT id, name, client, fold(client) IS fold(@client) AS isCurrent FROM toggl_projects
     WHERE fold(client) = fold(@client) OR id IN (SELECT project_id FROM former_clients f WHERE fold(f.client) = fold(@client))
     ORDER BY name, id`,
    { client },
  );
}

export function projectAndClientNames(db: Database): string[] {
  return db.column('SELECT name FROM toggl_projects UNION SELECT client FROM toggl_projects WHERE client IS NOT NULL');
}
