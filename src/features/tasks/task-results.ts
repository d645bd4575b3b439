import { z } from 'zod';
import { MAX_COMMANDS } from '../../connectors/todoist/commands.js';
import { chunk } from '../../core/collections.js';
import { AppError } from '../../core/errors.js';
import { toCommand, type Change, type TaskContext } from './context.js';
import { checkDates, readRecurrences } from './date-warnings.js';

export const taskResultsSchema = z.object({
  total_tasks: z.number(),
  successful: z.number(),
  failed: z.number(),
  results: z.array(
    z.object({ task_id: z.string(), success: z.boolean(), error: z.string().nullable(), resource_uri: z.string() }),
  ),
});
export type TaskResult = z.output<typeof taskResultsSchema>['results'][number];

export function taskResult(id: string, error: string | null): TaskResult {
  return { task_id: id, success: error === null, error, resource_uri: `todoist://task/${id}` };
}

/** One request for each 100 commands. Once one has got through, a failure is that of its commands and not of the call. */
async function sendAll(context: TaskContext, changes: Change[]): Promise<Map<Change, string>> {
  const errors = new Map<Change, string>();
  for (const [number, part] of chunk(changes, MAX_COMMANDS).entries()) {
    try {
      const results = await context.todoist.run(part.map(toCommand), context.call);
      for (const [index, change] of part.entries()) {
        const result = results[index];
        if (result?.ok === false) errors.set(change, result.error.message);
      }
    } catch (error) {
      if (number === 0 || !(error instanceof AppError)) throw error;
      for (const change of part) errors.set(change, error.message);
    }
  }
  return errors;
}

/** Each task succeeds or fails alone. */
export async function changeEach(
  context: TaskContext,
  tasks: { id: string; changes: Change[] }[],
): Promise<TaskResult[]> {
  const all = tasks.flatMap(({ changes }) => changes);
  const recurrences = await readRecurrences(context, all);
  const errors = await sendAll(context, all);
  await checkDates(
    context,
    all.filter((change) => !errors.has(change)),
    recurrences,
  );
  return tasks.map(({ id, changes }) => {
    const messages = changes.flatMap((change) => errors.get(change) ?? []);
    if (messages.length === 0) return taskResult(id, null);
    const rest = messages.length < changes.length ? ['The rest of the change was made.'] : [];
    return taskResult(id, [...new Set(messages), ...rest].join(' '));
  });
}

export function countResults<T extends { success: boolean }>(
  results: T[],
): { successful: number; failed: number; results: T[] } {
  const successful = results.filter(({ success }) => success).length;
  return { successful, failed: results.length - successful, results };
}
