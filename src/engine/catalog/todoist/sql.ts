import type { Project } from '../../../connectors/todoist/shapes.js';
import type { Day } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';

export interface StoredTask {
  id: string;
  projectId: string | null;
  sectionId: string | null;
  parentId: string | null;
  title: string;
  assigneeId: string | null;
  due: string | null;
  deadline: Day | null;
  estimateSeconds: number | null;
  addedAt: number | null;
  done: number;
  doneAt: number | null;
}

export interface NamedTask extends StoredTask {
  project: string | null;
  isShared: number | null;
  assigneeName: string | null;
  assigneeEmail: string | null;
}

const SELECT = `
  SELECT t.id, t.project_id AS projectId, t.section_id AS sectionId, t.parent_id AS parentId, t.title,
         t.assignee_id AS assigneeId, t.due, t.deadline, t.estimate_seconds AS estimateSeconds, t.added_at AS addedAt,
         t.done, t.done_at AS doneAt, p.name AS project, p.is_shared AS isShared,
         a.name AS assigneeName, a.email AS assigneeEmail
  FROM todoist_tasks t
  LEFT JOIN todoist_projects p ON p.id = t.project_id
  LEFT JOIN todoist_people a ON a.id = t.assignee_id`;

export function allTasks(db: Database): NamedTask[] {
  return db.all(`${SELECT} ORDER BY t.id`);
}

export function findTask(db: Database, id: string): NamedTask | undefined {
  return db.get(`${SELECT} WHERE t.id = coalesce((SELECT new_id FROM todoist_old_ids WHERE old_id = @id), @id)`, {
    id,
  });
}

export function tasksDoneBetween(db: Database, from: number, until: number): NamedTask[] {
  return db.all(`${SELECT} WHERE t.done AND t.done_at >= ? AND t.done_at < ? ORDER BY t.done_at, t.id`, from, until);
}

export function saveTask(db: Database, task: StoredTask): void {
  db.run(
    `REPLACE INTO todoist_tasks (id, project_id, section_id, parent_id, title, assignee_id, due, deadline,
       estimate_seconds, added_at, done, done_at)
     VALUES (@id, @projectId, @sectionId, @parentId, @title, @assigneeId, @due, @deadline,
       @estimateSeconds, @addedAt, @done, @doneAt)`,
    task,
  );
}

/** Subtasks go with their parent, whether or not a sync mentions them. */
export function removeTask(db: Database, id: string): void {
  db.run(
    `WITH RECURSIVE tree (id) AS (SELECT ? UNION SELECT t.id FROM tree JOIN todoist_tasks t ON t.parent_id = tree.id)
     DELETE FROM todoist_tasks WHERE id IN tree`,
    id,
  );
}

export function removeOpenTasks(db: Database): void {
  db.run('DELETE FROM todoist_tasks WHERE NOT done');
}

export function saveProject(db: Database, id: string, project: Project | null | undefined): void {
  const isShared = Boolean(project && (project.is_shared || project.workspace_id !== null));
  db.run(
    'REPLACE INTO todoist_projects (id, name, is_shared) VALUES (?, ?, ?)',
    id,
    project?.name ?? null,
    Number(isShared),
  );
}

export function removeProject(db: Database, id: string): void {
  db.run('DELETE FROM todoist_tasks WHERE project_id = ?', id);
  db.run('DELETE FROM todoist_projects WHERE id = ?', id);
}

export function removeSection(db: Database, id: string): void {
  db.run('DELETE FROM todoist_tasks WHERE section_id = ?', id);
}

export function hasProject(db: Database, id: string): boolean {
  return db.get('SELECT 1 FROM todoist_projects WHERE id = ?', id) !== undefined;
}

export function savePerson(db: Database, id: string, name: string | null, email: string | null): void {
  db.run('REPLACE INTO todoist_people (id, name, email) VALUES (?, ?, ?)', id, name, email);
}

export function newIdOf(db: Database, oldId: string): string | undefined {
  return db.column<string>('SELECT new_id FROM todoist_old_ids WHERE old_id = ?', oldId)[0];
}

export function saveNewId(db: Database, oldId: string, newId: string): void {
  db.run('REPLACE INTO todoist_old_ids (old_id, new_id) VALUES (?, ?)', oldId, newId);
}

export function missedAt(db: Database, id: string): number | undefined {
  return db.column<number>('SELECT checked_at FROM todoist_misses WHERE id = ?', id)[0];
}

export function saveMiss(db: Database, id: string, now: number): void {
  db.run('REPLACE INTO todoist_misses (id, checked_at) VALUES (?, ?)', id, now);
}

export function forgetAccount(db: Database): void {
  for (const table of ['tasks', 'projects', 'people', 'old_ids', 'misses']) db.run(`DELETE FROM todoist_${table}`);
}
