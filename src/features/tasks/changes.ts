import type { Task } from '../../connectors/todoist/shapes.js';
import { dayInZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import type { Change } from './context.js';
import { dueMovedTo, parseDayOrWord, recurrenceOf, toDue, type DueFields } from './due.js';
import { REMOVE, type Place, type TaskFields } from './fields.js';
import type { Moment } from './ranking.js';

export function requireAnyField(args: object): void {
  if (Object.values(args).every((value) => value === undefined)) {
    throw new AppError('INVALID_PARAMS', 'Give at least one field to change.');
  }
}

const removeAsNull = <T>(value: T | typeof REMOVE): T | null => (value === REMOVE ? null : value);

function toArgs(fields: TaskFields): Change['args'] {
  const { content, description, labels, priority, duration_unit: unit } = fields;
  const [duration, deadline] = [removeAsNull(fields.duration), removeAsNull(fields.deadline)];
  if (unit && fields.duration === undefined) throw new AppError('INVALID_PARAMS', 'duration_unit goes with duration.');
  return {
    content,
    description,
    labels,
    priority,
    responsible_uid: removeAsNull(fields.assignee_id),
    duration: duration && { amount: duration, unit: unit ?? 'minute' },
    due: toDue(fields),
    deadline: deadline && { date: deadline },
  };
}

/** As in Todoist's apps, a task that is due at a time of day gets the owner's default reminder. */
export function createTask(fields: TaskFields & Place): Change {
  const { project_id, section_id, parent_id } = fields;
  return { type: 'item_add', args: { ...toArgs(fields), project_id, section_id, parent_id, auto_reminder: true } };
}

export function updateTask(id: string, fields: TaskFields): Change {
  const args = toArgs(fields.description === REMOVE ? { ...fields, description: '' } : fields);
  requireAnyField(args);
  return { type: 'item_update', args: { id, ...args } };
}

/** A day keeps the time of day and the recurrence, and a time the recurrence. Other words replace both. */
export function rescheduleTask({ id, due }: Task, when: DueFields, { now, zone }: Moment): Change {
  const given = toDue(when);
  const day = parseDayOrWord(when.due_date ?? when.due_string ?? '', dayInZone(now, zone));
  const asGiven = when.due_datetime === undefined ? given : { ...given, ...recurrenceOf(due) };
  return { type: 'item_update', args: { id, due: day ? dueMovedTo(day, due, zone) : asGiven } };
}

export function requireDue(when: DueFields): void {
  if (toDue(when) === undefined) throw new AppError('INVALID_PARAMS', 'Give due_date, due_datetime or due_string.');
}

export function reorderTask(id: string, position: number): Change {
  return { type: 'item_reorder', args: { items: [{ id, child_order: position }] } };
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
