import { z } from 'zod';
import { MAX_COMMANDS } from '../../connectors/todoist/commands.js';
import { readAll } from '../../connectors/todoist/lists.js';
import { taskSchema, type Task } from '../../connectors/todoist/shapes.js';
import { chunk } from '../../core/collections.js';
import { dayInZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { readAfterChange, toCommand, ownerTimeZone, type Change, type TaskContext } from './context.js';
import { toDue } from './due.js';
import type { Place, TaskFields } from './fields.js';

export const taskResultsSchema = z.object({
  total_tasks: z.number(),
  successful: z.number(),
  failed: z.number(),
  results: z.array(
    z.object({ task_id: z.string(), success: z.boolean(), error: z.string().nullable(), resource_uri: z.string() }),
  ),
});
type TaskResult = z.output<typeof taskResultsSchema>['results'][number];

export function requireAnyField(args: object): void {
  if (Object.values(args).every((value) => value === undefined)) {
    throw new AppError('INVALID_PARAMS', 'Give at least one field to change.');
  }
}

function toArgs(fields: TaskFields): Change['args'] {
  const { content, description, labels, priority, duration, duration_unit: unit, deadline } = fields;
  if (unit && !duration) throw new AppError('INVALID_PARAMS', 'duration_unit goes with duration.');
  return {
    content,
    description,
    labels,
    priority,
    responsible_uid: fields.assignee_id,
    duration: duration && { amount: duration, unit: unit ?? 'minute' },
    due: toDue(fields),
    deadline: deadline && { date: deadline },
  };
}

export function createTask(fields: TaskFields & Place): Change {
  const { project_id, section_id, parent_id } = fields;
  return { type: 'item_add', args: { ...toArgs(fields), project_id, section_id, parent_id } };
}

export function updateTask(id: string, fields: TaskFields): Change {
  const args = toArgs(fields);
  requireAnyField(args);
  return { type: 'item_update', args: { id, ...args } };
}

export function moveTask(id: string, { project_id, section_id, parent_id }: Place): Change {
  if ([project_id, section_id, parent_id].filter(Boolean).length !== 1) {
    throw new AppError('INVALID_PARAMS', 'A move takes exactly one of project_id, section_id and parent_id.');
  }
  return { type: 'item_move', args: { id, project_id, section_id, parent_id } };
}

/** Like ticking the box. `item_complete` would end a recurring task instead of advancing it. */
export const completeTask = (id: string): Change => ({ type: 'item_close', args: { id } });
export const reopenTask = (id: string): Change => ({ type: 'item_uncomplete', args: { id } });
export const deleteTask = (id: string): Change => ({ type: 'item_delete', args: { id } });

/** One request for each 100 tasks. Once one has got through, a failure is that of its tasks and not of the call. */
export async function changeEach(context: TaskContext, changes: Change[]): Promise<TaskResult[]> {
  const errors: (AppError | undefined)[] = [];
  for (const part of chunk(changes, MAX_COMMANDS)) {
    try {
      const results = await context.todoist.run(part.map(toCommand), context.call);
      errors.push(...results.map((result) => (result.ok ? undefined : result.error)));
    } catch (error) {
      if (errors.length === 0 || !(error instanceof AppError)) throw error;
      errors.push(...part.map(() => error));
    }
  }
  return changes.map(({ args }, index) => {
    const [id, error] = [String(args.id), errors[index]];
    return { task_id: id, success: !error, error: error?.message ?? null, resource_uri: `todoist://task/${id}` };
  });
}

export function countResults<T extends { success: boolean }>(
  results: T[],
): { successful: number; failed: number; results: T[] } {
  const successful = results.filter(({ success }) => success).length;
  return { successful, failed: results.length - successful, results };
}

/** Todoist accepts both of these without a word, and neither is likely to be what was meant. */
export async function warnOfDeadlines(context: TaskContext, tasks: Task[]): Promise<void> {
  const today = dayInZone(context.clock.now(), await ownerTimeZone(context));
  for (const { id, due, deadline } of tasks) {
    if (deadline && deadline.date < today) context.warnings.push(`The deadline ${deadline.date} is in the past.`);
    if (deadline && due?.is_recurring) {
      context.warnings.push(`Task ${id} is recurring, but its deadline will stay on ${deadline.date}.`);
    }
  }
}

/** The same for tasks that were changed without being read. */
export async function checkDeadlines(context: TaskContext, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  const list = { path: '/tasks', query: { ids: ids.join(',') }, item: taskSchema };
  await readAfterChange(context, async () =>
    warnOfDeadlines(context, await readAll(context.todoist.client, list, context.call)),
  );
}
