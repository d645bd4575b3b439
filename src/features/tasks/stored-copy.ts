import { Refusal } from '../../connectors/todoist/refusals.js';
import { taskSchema, type Task } from '../../connectors/todoist/shapes.js';
import { isoSeconds } from '../../core/clock.js';
import { AppError } from '../../core/errors.js';
import { fingerprint } from '../../core/secrets.js';
import { waitFor } from '../../core/wait.js';
import { allTasks, type StoredTask } from '../../engine/catalog/todoist/sql.js';
import { metaSlot } from '../../store/meta.js';
import type { TaskContext } from './context.js';

/** Undefined when there is no copy, or it is that of another token. */
export function storedCopyTime({ db, settings }: TaskContext): number | undefined {
  const state = metaSlot<{ account: string; syncedAt: number }>(db, 'todoist').get();
  return state?.account === fingerprint(settings.TODOIST_API_TOKEN ?? '') ? state.syncedAt : undefined;
}

function toTask(stored: StoredTask): Task {
  const { id, title, due, deadline, estimateSeconds, addedAt } = stored;
  return taskSchema.parse({
    id,
    content: title,
    project_id: stored.projectId,
    section_id: stored.sectionId,
    parent_id: stored.parentId,
    responsible_uid: stored.assigneeId,
    due: due && { date: due },
    deadline: deadline && { date: deadline },
    duration: estimateSeconds === null ? null : { amount: estimateSeconds / 60, unit: 'minute' },
    added_at: addedAt === null ? null : isoSeconds(addedAt),
  });
}

export type Unstored<T extends Task> = Omit<T, 'labels' | 'priority' | 'due'> & {
  labels: null;
  priority: null;
  due: { date: string; is_recurring: null } | null;
};

/** Null for what the copy lacks, since a default would be a claim. */
export function withoutUnstored<T extends Task>(task: T): Unstored<T> {
  return { ...task, labels: null, priority: null, due: task.due && { ...task.due, is_recurring: null } };
}

/** A refused token or request is no outage, and old tasks would only hide it. */
function isOutage(error: unknown): error is AppError {
  if (!(error instanceof AppError)) return false;
  return error.code === 'RATE_LIMITED' || (error.code === 'API_ERROR' && !(error instanceof Refusal));
}

/**
 * Runs `list` on Todoist, and if that is unavailable, again with the open tasks of the stored copy.
 * `liveOnly` has the arguments that the copy cannot serve.
 */
export async function orStoredCopy<T>(
  context: TaskContext,
  liveOnly: Record<string, unknown>,
  list: (stored?: Task[]) => Promise<T>,
): Promise<T> {
  try {
    return await list();
  } catch (error) {
    const copiedAt = storedCopyTime(context);
    if (!isOutage(error) || copiedAt === undefined) throw error;
    const unserved = Object.keys(liveOnly).filter((name) => liveOnly[name] !== undefined);
    if (unserved.length > 0) {
      const advice = `Without ${unserved.join(' and ')}, the stored copy can answer.`;
      throw new AppError(error.code, `${error.message} ${advice}`, { retryAfterSeconds: error.retryAfterSeconds });
    }

    context.stale = true;
    // Nothing else is to sit through the same retries.
    context.wait = waitFor(0);
    context.warnings.push(
      `Todoist is unavailable, so this is the stored copy of ${isoSeconds(copiedAt)}. It has no labels, priorities, ` +
        `descriptions or recurrences, and may hold tasks of archived projects. ${error.message}`,
    );
    return list(allTasks(context.db).flatMap((task) => (task.done ? [] : toTask(task))));
  }
}
