import type { Task } from '../../connectors/todoist/shapes.js';
import { AppError } from '../../core/errors.js';
import { oneLine } from '../../core/text.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import type { TaskContext } from './context.js';
import { readTask } from './read-tasks.js';

const slot = ({ db }: TaskContext): Slot<{ id: string; due: string | null } | null> => metaSlot(db, 'tasks-next');

export function rememberNext(context: TaskContext, task: Task | undefined): void {
  context.db.write(() => slot(context).set(task ? { id: task.id, due: task.due?.date ?? null } : null));
}

/** The id of the task that `next` last ranked first. Completing it twice must not skip an occurrence. */
export async function lastNextId(context: TaskContext): Promise<string> {
  const last = slot(context).get();
  if (!last) {
    const advice = context.db.isTemporary
      ? 'Set HOURBRIDGE_DB so that `tasks next` can remember its task.'
      : 'Or run `tasks next` first.';
    throw new AppError('INVALID_PARAMS', `Name the tasks by id or title, or select them with a filter. ${advice}`);
  }
  const { id, content, due } = await readTask(context, last.id);
  if (due?.is_recurring && due.date !== last.due) {
    const problem = `${JSON.stringify(oneLine(content))} has moved to ${due.date} since \`tasks next\` gave it.`;
    throw new AppError('INVALID_PARAMS', `${problem} Name it to complete that occurrence too.`);
  }
  return id;
}
