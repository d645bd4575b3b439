import { plannedSeconds, taskUrl, type Task } from '../../../connectors/todoist/shapes.js';
import { dayInZone, type Day } from '../../../core/days.js';
import { entityKey, todoistTask } from '../../../core/entities.js';
import type { Candidate, EntityDetails } from '../../../core/planning.js';
import type { Database } from '../../../store/database.js';
import { removeTask, saveTask, type NamedTask, type StoredTask } from './sql.js';

const toTime = (text: string | null): number | null => Date.parse(text ?? '') || null;
const toDay = (ms: number | null, zone: string): Day | null => (ms === null ? null : dayInZone(ms, zone));

function toStored(task: Task): StoredTask {
  return {
    id: task.id,
    projectId: task.project_id,
    sectionId: task.section_id,
    parentId: task.parent_id,
    title: task.content,
    assigneeId: task.responsible_uid,
    due: task.due?.date ?? null,
    deadline: task.deadline?.date ?? null,
    // A recurring task's duration is that of one occurrence, and says nothing of its total.
    estimateSeconds: task.due?.is_recurring ? null : plannedSeconds(task),
    addedAt: toTime(task.added_at),
    done: Number(task.checked),
    doneAt: task.checked ? toTime(task.completed_at) : null,
  };
}

/** Deletions come last, so that a subtask that was moved out first does not go with its old parent. */
export function storeTasks(db: Database, tasks: readonly Task[]): void {
  for (const task of tasks) if (!task.is_deleted) saveTask(db, toStored(task));
  for (const task of tasks) if (task.is_deleted) removeTask(db, task.id);
}

export function toDetails(task: NamedTask, zone: string): EntityDetails {
  const { id, title, project, due, deadline, estimateSeconds, assigneeName: name, assigneeEmail: email } = task;
  return {
    entity: todoistTask(id),
    remoteId: id,
    title,
    url: taskUrl(id),
    state: task.done ? 'Completed' : 'Open',
    done: task.done === 1,
    doneDay: toDay(task.doneAt, zone),
    assignees: (name ?? email) ? [{ name, email }] : [],
    estimateSeconds,
    parent: task.parentId === null ? null : todoistTask(task.parentId),
    project,
    due,
    deadline,
  };
}

export function toCandidate(task: NamedTask, zone: string): Candidate {
  const { entity, title, parent, project, assignees } = toDetails(task, zone);
  return {
    entity,
    title,
    openedDay: toDay(task.addedAt, zone),
    closedDay: toDay(task.doneAt, zone),
    context: {
      parent: parent ? { key: entityKey(parent), title: null } : undefined,
      project: project ?? undefined,
      assignees,
      isPrivate: !task.isShared,
    },
  };
}
