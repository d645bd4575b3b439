import { z } from 'zod';
import { DAY, isoSeconds } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import type { Call } from '../client.js';
import type { Query, TodoistClient } from './client.js';
import { taskSchema, text, type Task } from './shapes.js';

export const MAX_PAGE_SIZE = 200;
/** Todoist allows "3 months" without saying how many days that is. This fits any reading. */
export const COMPLETED_WINDOW_MS = 89 * DAY;

export interface Page<T> {
  results: T[];
  next_cursor: string | null;
}

export interface List<T> {
  path: string;
  query?: Query;
  item: z.ZodType<T>;
}

export function readPage<T>(client: TodoistClient, { path, query = {}, item }: List<T>, call: Call): Promise<Page<T>> {
  // The lists of completed tasks say `items` where all others say `results`.
  const schema = z.union([
    z.object({ results: z.array(item), next_cursor: text }),
    z
      .object({ items: z.array(item), next_cursor: text })
      .transform(({ items, next_cursor }) => ({ results: items, next_cursor })),
  ]);
  return client.get(path, query, schema, call);
}

export async function readAll<T>(client: TodoistClient, list: List<T>, call: Call): Promise<T[]> {
  const all: T[] = [];
  const seen = new Set<string>();
  for (let cursor: string | undefined; ;) {
    const page = await readPage(client, { ...list, query: { ...list.query, limit: MAX_PAGE_SIZE, cursor } }, call);
    all.push(...page.results);
    if (!page.next_cursor) return all;
    if (seen.has(page.next_cursor)) throw new AppError('API_ERROR', 'Todoist keeps giving the same page of a list.');
    seen.add((cursor = page.next_cursor));
  }
}

/** `until` is excluded, and at most one window after `since`. */
export function completedList(since: number, until: number): List<Task> {
  return {
    path: '/tasks/completed/by_completion_date',
    query: { since: isoSeconds(since), until: isoSeconds(until) },
    item: taskSchema,
  };
}
