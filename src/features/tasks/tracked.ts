import { plannedSeconds, taskUrl, type Task } from '../../connectors/todoist/shapes.js';
import { isoSeconds } from '../../core/clock.js';
import { describeDays } from '../../core/days.js';
import { toHours } from '../../core/durations.js';
import { entityKey, todoistTask } from '../../core/entities.js';
import type { Database } from '../../store/database.js';
import { ALL_DAYS, overviewOfDays, storedDays } from '../../store/days.js';
import { timeOnTasks, trackedTaskEntities } from './sql.js';
import type { TaskContext } from './context.js';

export interface TrackedTask extends Task {
  url: string;
  tracked_hours: number;
  tracked_hours_with_subtasks: number;
  estimate_hours: number | null;
  /** With subtasks, as in the attention report. */
  over_estimate: boolean;
}

const keyOf = ({ id }: Task): string => entityKey(todoistTask(id));

/** Adds the time in the store. Toggl is not asked. */
export async function withTime(context: TaskContext, tasks: Task[]): Promise<TrackedTask[]> {
  const { db, linker, catalog, wait, warnings } = context;
  if (tasks.length === 0) return [];
  linker.catchUp();
  // An entry may name a task by its title or its old id, or name a subtask. Only the catalog can tell.
  if (overviewOfDays(db, ALL_DAYS).entries > 0) {
    warnings.push(...(await catalog.refresh(() => trackedTaskEntities(db), wait)));
  }

  const times = timeOnTasks(db, tasks.map(keyOf));
  return tasks.map((task) => {
    const { own = 0, withSubtasks = 0 } = times.get(keyOf(task)) ?? {};
    const estimate = plannedSeconds(task);
    return {
      ...task,
      url: taskUrl(task.id),
      tracked_hours: toHours(own),
      tracked_hours_with_subtasks: toHours(withSubtasks),
      estimate_hours: estimate === null ? null : toHours(estimate),
      over_estimate: estimate !== null && withSubtasks > estimate,
    };
  });
}

/** Says which days the tracked hours cover. */
export function trackedNote(db: Database): string {
  const { newest, limited } = overviewOfDays(db, ALL_DAYS);
  if (newest === null) return 'Tracked hours cover no day yet. A report or a sync fetches days from Toggl.';
  const days = describeDays(storedDays(db, ALL_DAYS).map(({ day }) => day));
  const partly = limited > 0 ? ' The Toggl token saw only part of the team.' : '';
  return `Tracked hours cover ${days}, last fetched from Toggl at ${isoSeconds(newest)}.${partly}`;
}
