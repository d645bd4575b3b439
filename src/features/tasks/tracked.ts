import { plannedSeconds, taskUrl, type Task } from '../../connectors/todoist/shapes.js';
import { describeRange, type Range } from '../../core/days.js';
import { toHours } from '../../core/durations.js';
import { entityKey, todoistTask } from '../../core/entities.js';
import { LIMITED_VIEW } from '../../engine/mirror/freshness.js';
import { totalsBelow } from '../../engine/reports/sql/all-time.js';
import { findEntity } from '../../store/entities.js';
import type { TaskContext } from './context.js';

export interface TrackedTask extends Task {
  url: string;
  tracked_hours: number;
  tracked_hours_with_subtasks: number;
  estimate_hours: number | null;
  /** With subtasks, as in the attention report. Never for a recurring task, whose estimate is for one occurrence. */
  over_estimate: boolean;
}

const keyOf = ({ id }: Task): string => entityKey(todoistTask(id));

/** Tasks work without Toggl, and then have no time. */
async function lookBack(context: TaskContext): Promise<Range | undefined> {
  const { reports, mirror, wait, warnings } = context;
  if (mirror.source.obstacle?.(0, false)?.code === 'SERVICE_NOT_INITIALIZED') return undefined;
  const { range, freshness } = await reports.lookBack(wait, 'todoist');
  warnings.push(...freshness.warnings.filter((warning) => !warnings.includes(warning)));
  context.tracked = freshness;
  return range;
}

/** Adds each task's all-time hours. */
export async function withTime(context: TaskContext, tasks: Task[]): Promise<TrackedTask[]> {
  const { db } = context;
  if (tasks.length === 0) return [];
  const range = await lookBack(context);
  const ids = new Map(tasks.map((task) => [task, findEntity(db, keyOf(task))?.id ?? 0]));
  const times = range && context.reports.read(() => totalsBelow(db, [...ids.values()], { range }));
  return tasks.map((task) => {
    const time = times?.get(ids.get(task) ?? 0);
    const [own, withSubtasks] = [time?.own.seconds ?? 0, time?.withDescendants.seconds ?? 0];
    const estimate = plannedSeconds(task);
    return {
      ...task,
      url: taskUrl(task.id),
      tracked_hours: toHours(own),
      tracked_hours_with_subtasks: toHours(withSubtasks),
      estimate_hours: estimate === null ? null : toHours(estimate),
      over_estimate: estimate !== null && !task.due?.is_recurring && withSubtasks > estimate,
    };
  });
}

/** Says which days the tracked hours cover. */
export function trackedNote({ tracked }: TaskContext): string {
  if (!tracked) return 'No tracked hours were read from Toggl.';
  const days =
    tracked.history?.covered.map(({ start_date: start, end_date: end }) => describeRange({ start, end })) ?? [];
  if (days.length === 0) return 'Tracked hours cover no day yet.';
  const partly = tracked.warnings.includes(LIMITED_VIEW) ? ' The Toggl token saw only part of the team.' : '';
  return `Tracked hours cover ${tracked.complete ? 'the whole history, ' : 'only '}${days.join(', ')}, as Toggl had them at ${tracked.fetched_at ?? ''}.${partly}`;
}
