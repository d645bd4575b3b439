import { dayInZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import { completeTask, moveTask, updateTask } from './changes.js';
import { ownerTimeZone, type Change, type TaskContext } from './context.js';
import { dueMovedTo } from './due.js';
import { nonEmptyText, MAX_TITLE_LENGTH } from './fields.js';
import { findPlace } from './find-project.js';
import { readTask } from './read-tasks.js';
import { parseDayOrWord, type SelectedTask } from './selection.js';

/** What would happen to one task. */
export interface PlannedChange {
  task: SelectedTask;
  change: Change;
  /** In a few words. */
  effect: string;
}

export function planCompletion(context: TaskContext, tasks: SelectedTask[]): PlannedChange[] {
  const open = tasks.filter(({ checked }) => !checked);
  if (open.length < tasks.length)
    context.warnings.push(`Already completed: ${plural(tasks.length - open.length, 'task')}.`);
  return open.map((task) => ({
    task,
    change: completeTask(task.id),
    effect: task.due?.is_recurring ? 'next occurrence' : 'completed',
  }));
}

/** A day keeps each task's time of day and recurrence. Other words are Todoist's to read, and replace both. */
export async function planReschedule(
  context: TaskContext,
  tasks: SelectedTask[],
  when: string,
): Promise<PlannedChange[]> {
  const zone = await ownerTimeZone(context);
  const day = parseDayOrWord(when, dayInZone(context.clock.now(), zone));
  return tasks.map((task) => {
    const { id, due } = task;
    if (day)
      return { task, change: { type: 'item_update', args: { id, due: dueMovedTo(day, due, zone) } }, effect: day };
    const effect = due?.is_recurring ? `${when}, instead of ${due.string ?? 'recurring'}` : when;
    return { task, change: updateTask(id, { due_string: when }), effect };
  });
}

/** With `replace`, that text becomes `to` wherever a title has it. Without, `to` is the whole title. */
export function planRename(tasks: SelectedTask[], to: string, replace: string | undefined): PlannedChange[] {
  if (replace === undefined && tasks.length > 1) {
    const problem = `That would give ${tasks.length} tasks the same title.`;
    throw new AppError('INVALID_PARAMS', `${problem} Select one, or change a part of each with --replace.`);
  }
  return tasks.flatMap((task) => {
    const content = replace === undefined ? to : task.content.replaceAll(replace, () => to);
    if (!nonEmptyText(MAX_TITLE_LENGTH).safeParse(content).success) {
      throw new AppError('INVALID_PARAMS', `The title of ${task.id} must have 1 to ${MAX_TITLE_LENGTH} characters.`);
    }
    return content === task.content ? [] : { task, change: updateTask(task.id, { content }), effect: content };
  });
}

export interface Destination {
  to?: string | undefined;
  section?: string | undefined;
  under?: string | undefined;
}

export async function planMove(
  context: TaskContext,
  tasks: SelectedTask[],
  { to, section, under }: Destination,
): Promise<PlannedChange[]> {
  let target;
  if (to !== undefined && under === undefined) target = await findPlace(context, to, section);
  else if (under !== undefined && (to ?? section) === undefined) {
    target = { place: { parent_id: under }, name: `under ${(await readTask(context, under)).content}` };
  } else throw new AppError('INVALID_PARAMS', 'Give --to, with or without --section, or else --under.');

  const moving = new Set<string | null>(tasks.map(({ id }) => id).filter((id) => id !== under));
  // A subtask goes along with its parent. Moving it too would pull it out from under that parent.
  return tasks
    .filter(({ id, parent_id: parent }) => moving.has(id) && !moving.has(parent))
    .map((task) => ({ task, change: moveTask(task.id, target.place), effect: target.name }));
}
