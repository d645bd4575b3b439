import type { z } from 'zod';
import { readAll, readPage, type List, type Page } from '../../connectors/todoist/lists.js';
import { taskSchema, type Task } from '../../connectors/todoist/shapes.js';
import { DAY, isoSeconds } from '../../core/clock.js';
import { addDays, dayInZone, isDay } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { foldCase } from '../../core/text.js';
import { ownerTimeZone, type TaskContext } from './context.js';
import { instantOf } from './due.js';
import type { Place } from './fields.js';

/** Todoist's limits, "3 months" at its longest and 6 weeks. */
const MAX_DAYS = { completion_date: 92, due_date: 42 };

export interface Paging {
  limit?: number | undefined;
  cursor?: string | undefined;
}

export interface Scope extends Place {
  query?: string | undefined;
  label?: string | undefined;
}

export interface CompletedScope extends Omit<Scope, 'label'> {
  since?: string | undefined;
  until?: string | undefined;
  by?: keyof typeof MAX_DAYS | undefined;
}

export function notFound(name: string, id: string): AppError {
  return new AppError('NOT_FOUND', `Todoist has no ${name} ${id}. It may have been deleted.`);
}

/** Todoist still serves a deleted task, with a flag. */
export async function readOne<T extends { is_deleted: boolean }>(
  { todoist, call }: TaskContext,
  { name, path, item }: { name: string; path: string; item: z.ZodType<T> },
  id: string,
): Promise<T> {
  const found = await todoist.client.get(`${path}/${id}`, {}, item, call);
  if (found.is_deleted) throw notFound(name, id);
  return found;
}

export function readTask(context: TaskContext, id: string): Promise<Task> {
  return readOne(context, { name: 'task', path: '/tasks', item: taskSchema }, id);
}

export function readListPage<T>(
  { todoist, call }: TaskContext,
  list: List<T>,
  { limit, cursor }: Paging,
): Promise<Page<T>> {
  return readPage(todoist.client, { ...list, query: { ...list.query, limit, cursor } }, call);
}

export function hasLabel(task: Task, label: string): boolean {
  return task.labels.some((name) => foldCase(name) === foldCase(label));
}

function openList({ query, project_id, section_id, parent_id, label }: Scope): List<Task> {
  if (query !== undefined) return { path: '/tasks/filter', query: { query }, item: taskSchema };
  return { path: '/tasks', query: { project_id, section_id, parent_id, label }, item: taskSchema };
}

/** Todoist takes a query or the other arguments, so with both, the others are applied here. */
function inScope(tasks: Task[], scope: Scope): Task[] {
  const places = ['project_id', 'section_id', 'parent_id'] as const;
  return tasks.filter(
    (task) =>
      places.every((place) => scope[place] === undefined || scope[place] === task[place]) &&
      (scope.label === undefined || hasLabel(task, scope.label)),
  );
}

export async function openTasksPage(context: TaskContext, scope: Scope & Paging): Promise<Page<Task>> {
  const page = await readListPage(context, openList(scope), scope);
  return { ...page, results: inScope(page.results, scope) };
}

export async function allOpenTasks({ todoist, call }: TaskContext, scope: Scope): Promise<Task[]> {
  const tasks = await readAll(todoist.client, openList(scope), call);
  // An edit during paging can bring a task up twice.
  return inScope([...new Map(tasks.map((task) => [task.id, task])).values()], scope);
}

/** The last seven days unless told otherwise. A day given as `until` is included. */
export async function completedTasksPage(context: TaskContext, scope: CompletedScope & Paging): Promise<Page<Task>> {
  const zone = await ownerTimeZone(context);
  const { by = 'completion_date', until = dayInZone(context.clock.now(), zone) } = scope;
  const { since = addDays(until.slice(0, 10), -6), project_id, section_id, parent_id } = scope;
  const [from, to] = [instantOf(since, zone), instantOf(isDay(until) ? addDays(until, 1) : until, zone)];
  if (from >= to) throw new AppError('INVALID_DATE_RANGE', 'since must come before until.');
  if (Math.round((to - from) / DAY) > MAX_DAYS[by]) {
    throw new AppError('DATE_RANGE_EXCEEDS_LIMIT', `Todoist lists at most ${MAX_DAYS[by]} days at a time by ${by}.`);
  }
  const window = { since: isoSeconds(from), until: isoSeconds(to) };
  const query = { ...window, project_id, section_id, parent_id, filter_query: scope.query };
  return readListPage(context, { path: `/tasks/completed/by_${by}`, query, item: taskSchema }, scope);
}
