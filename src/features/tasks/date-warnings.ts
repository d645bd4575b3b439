import type { Task } from '../../connectors/todoist/shapes.js';
import { dayInZone } from '../../core/days.js';
import { ownerTimeZone, readAfterChange, type Change, type TaskContext } from './context.js';
import { openTasksById } from './read-tasks.js';

/** By task id, in Todoist's words, such as "every monday". */
type Recurrences = Map<string, string>;

const keepsRecurrence = (due: unknown): boolean => typeof due === 'object' && due !== null && 'is_recurring' in due;

/** Those that the changes could end. Only Todoist knows whether new words recur, so they are compared afterwards. */
export async function readRecurrences(context: TaskContext, changes: Change[]): Promise<Recurrences> {
  const atRisk = changes.filter(
    ({ type, args }) => type === 'item_update' && args.due !== undefined && !keepsRecurrence(args.due),
  );
  const tasks = await openTasksById(
    context,
    atRisk.map(({ args }) => String(args.id)),
  );
  return new Map(tasks.flatMap(({ id, due }) => (due?.is_recurring ? [[id, due.string ?? 'recurring']] : [])));
}

/** Todoist accepts each of these without a word, and none is likely to be what was meant. */
export async function warnOfDates(context: TaskContext, tasks: Task[], before: Recurrences): Promise<void> {
  for (const { id, due, deadline } of tasks) {
    const recurrence = before.get(id);
    if (recurrence !== undefined && !due?.is_recurring) {
      context.warnings.push(
        `Task ${id} no longer recurs; it was ${JSON.stringify(recurrence)}. Give those words as its due date to ` +
          'undo that. To move one occurrence, reschedule to a date.',
      );
    }
    if (!deadline) continue;
    const today = dayInZone(context.clock.now(), await ownerTimeZone(context));
    if (deadline.date < today) context.warnings.push(`The deadline ${deadline.date} is in the past.`);
    if (due?.is_recurring)
      context.warnings.push(`Task ${id} is recurring, but its deadline will stay on ${deadline.date}.`);
  }
}

/** The same for tasks that were changed without being read back. */
export async function checkDates(context: TaskContext, applied: Change[], before: Recurrences): Promise<void> {
  const ids = applied.flatMap(({ args }) => (args.deadline || before.has(String(args.id)) ? String(args.id) : []));
  await readAfterChange(context, async () => warnOfDates(context, await openTasksById(context, ids), before));
}
