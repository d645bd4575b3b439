import type { z } from 'zod';
import { findById } from '../../connectors/todoist/by-id.js';
import {
  COMPLETED_WINDOW_MS,
  completedList,
  readAll,
  readPage,
  type List,
  type Page,
} from '../../connectors/todoist/lists.js';
import { unlessRefused } from '../../connectors/todoist/refusals.js';
import { taskSchema, type Task } from '../../connectors/todoist/shapes.js';
import { DAY, isoSeconds } from '../../core/clock.js';
import { chunk } from '../../core/collections.js';
import { addDays, dayInZone, isDay } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { foldCase } from '../../core/text.js';
import { ownerTimeZone, type TaskContext } from './context.js';
import { instantOf } from './due.js';
import type { Place } from './fields.js';
import { withFilter, type Filter } from './filter-query.js';

/** Todoist's limits, "3 months" at its longest and 6 weeks. */
const MAX_DAYS = { completion_date: 92, due_date: 42 };

const DEFAULT_PAGE_SIZE = 50;
const MAX_IDS_IN_URL = 100;
const PLACES = ['project_id', 'section_id', 'parent_id'] as const;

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

/** Leaves out what is completed, deleted or unknown. */
export async function openTasksById({ todoist, call }: TaskContext, ids: string[]): Promise<Task[]> {
  const tasks: Task[] = [];
  for (const part of chunk([...new Set(ids)], MAX_IDS_IN_URL)) {
    const list = { path: '/tasks', query: { ids: part.join(',') }, item: taskSchema };
    const listed = await readAll(todoist.client, list, call).catch(unlessRefused('invalid'));
    tasks.push(...(listed ?? []));
    // One malformed id must not cost the others their answer.
    for (const id of listed ? [] : part) {
      const task = await findById(todoist.client, `/tasks/${id}`, taskSchema, call);
      if (task && !task.checked) tasks.push(task);
    }
  }
  return tasks;
}

function readOpen<T>(context: TaskContext, scope: Scope, read: (list: List<Task>) => Promise<T>): Promise<T> {
  const { query, project_id, section_id, parent_id, label } = scope;
  if (query === undefined)
    return read({ path: '/tasks', query: { project_id, section_id, parent_id, label }, item: taskSchema });
  return withFilter(context, query, (filter) => read({ path: '/tasks/filter', query: filter, item: taskSchema }));
}

/** Todoist takes a query or the other arguments, so with both, the others are applied here. */
export function inScope(tasks: Task[], scope: Scope): Task[] {
  return tasks.filter(
    (task) =>
      PLACES.every((place) => scope[place] === undefined || scope[place] === task[place]) &&
      (scope.label === undefined || hasLabel(task, scope.label)),
  );
}

/** A page of a list that is at hand. The cursor names the next task, so that completing earlier ones skips none. */
export function slicePage(tasks: Task[], { limit = DEFAULT_PAGE_SIZE, cursor }: Paging): Page<Task> {
  const cursorOf = ({ id }: Task): string => `from.${id}`;
  const start = cursor === undefined ? 0 : tasks.findIndex((task) => cursorOf(task) === cursor);
  if (start < 0) throw new AppError('INVALID_PARAMS', 'That cursor no longer fits the list. Start again without it.');
  const next = tasks[start + limit];
  return { results: tasks.slice(start, start + limit), next_cursor: next ? cursorOf(next) : null };
}

export async function openTasksPage(context: TaskContext, scope: Scope & Paging): Promise<Page<Task>> {
  const isNarrowedHere =
    scope.query !== undefined && [...PLACES, 'label' as const].some((name) => scope[name] !== undefined);
  // Narrowing one of Todoist's pages could leave it empty though later pages have matches.
  if (isNarrowedHere) return slicePage(await allOpenTasks(context, scope), scope);
  return readOpen(context, scope, (list) => readListPage(context, list, scope));
}

export async function allOpenTasks(context: TaskContext, scope: Scope): Promise<Task[]> {
  const tasks = await readOpen(context, scope, (list) => readAll(context.todoist.client, list, context.call));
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
  const read = (filter?: Filter): Promise<Page<Task>> => {
    const query = {
      ...window,
      project_id,
      section_id,
      parent_id,
      filter_query: filter?.query,
      filter_lang: filter?.lang,
    };
    return readListPage(context, { path: `/tasks/completed/by_${by}`, query, item: taskSchema }, scope);
  };
  return scope.query === undefined ? read() : withFilter(context, scope.query, read);
}

/** As far back as one request reaches. */
export function recentlyCompletedTasks({ todoist, clock, call }: TaskContext): Promise<Task[]> {
  // The end is excluded, and Todoist's clock may be ahead of ours.
  const until = clock.now() + DAY;
  return readAll(todoist.client, completedList(until - COMPLETED_WINDOW_MS, until), call);
}
