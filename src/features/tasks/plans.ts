import { dayInZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { plural } from '../../core/text.js';
import { completeTask, deleteTask, moveTask, reopenTask, rescheduleTask, updateTask } from './changes.js';
import { ownerMoment, type Change, type TaskContext } from './context.js';
import { parseDayOrWord } from './due.js';
import { MAX_TITLE_LENGTH, nonEmptyText, type Place } from './fields.js';
import { findPlace } from './find-project.js';
import { taskFinder } from './find-task.js';
import type { SelectedTask } from './selection.js';
import { findTopAncestors } from './subtasks.js';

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

export function planReopening(context: TaskContext, tasks: SelectedTask[]): PlannedChange[] {
  const completed = tasks.filter(({ checked }) => checked);
  if (completed.length < tasks.length)
    context.warnings.push(`Already open: ${plural(tasks.length - completed.length, 'task')}.`);
  return completed.map((task) => ({ task, change: reopenTask(task.id), effect: 'reopened' }));
}

/** Subtasks go with their parent, so deleting them too would only fail. */
export async function planDeletion(context: TaskContext, tasks: SelectedTask[]): Promise<PlannedChange[]> {
  const ancestors = await findTopAncestors(context, tasks);
  return tasks
    .filter(({ id }) => !ancestors.has(id))
    .map((task) => ({ task, change: deleteTask(task.id), effect: 'deleted, with any subtasks' }));
}

export async function planReschedule(
  context: TaskContext,
  tasks: SelectedTask[],
  when: string,
): Promise<PlannedChange[]> {
  const moment = await ownerMoment(context);
  const day = parseDayOrWord(when, dayInZone(moment.now, moment.zone));
  return tasks.map((task) => ({
    task,
    change: rescheduleTask(task, { due_string: when }, moment),
    effect: day ?? (task.due?.is_recurring ? `${when}, instead of ${task.due.string ?? 'recurring'}` : when),
  }));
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
  let target: { place: Place; name: string };
  if (to !== undefined && under === undefined) target = await findPlace(context, to, section);
  else if (under !== undefined && (to ?? section) === undefined) {
    const parent = await taskFinder(context)(under);
    target = { place: { parent_id: parent.id }, name: `under ${parent.content}` };
  } else throw new AppError('INVALID_PARAMS', 'Give --to, with or without --section, or else --under.');

  const moving = tasks.filter(({ id }) => id !== target.place.parent_id);
  const ancestors = await findTopAncestors(context, moving);
  return moving
    .filter(({ id }) => !ancestors.has(id))
    .map((task) => ({ task, change: moveTask(task.id, target.place), effect: target.name }));
}
