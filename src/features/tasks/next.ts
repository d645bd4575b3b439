import type { Task } from '../../connectors/todoist/shapes.js';
import { ownerTimeZone, type TaskContext } from './context.js';
import { rank, type Score } from './ranking.js';

const DEFAULT_NEXT_COUNT = 5;

/** Tasks assigned to someone else are left out, unless a query chose them. */
export async function nextTasks<T extends Task>(
  context: TaskContext,
  tasks: T[],
  { query, limit = DEFAULT_NEXT_COUNT }: { query?: string | undefined; limit?: number | undefined },
): Promise<(T & Score)[]> {
  const { todoist, settings, clock, call } = context;
  const { id: owner } = await todoist.owner(call);
  const own = tasks.filter((task) => query !== undefined || (task.responsible_uid ?? owner) === owner);
  return rank(own, settings.HOURBRIDGE_NEXT_WEIGHTS, { now: clock.now(), zone: await ownerTimeZone(context) }).slice(
    0,
    limit,
  );
}
