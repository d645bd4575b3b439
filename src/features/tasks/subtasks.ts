import type { Task } from '../../connectors/todoist/shapes.js';
import type { TaskContext } from './context.js';
import { openTasksById } from './read-tasks.js';

/**
 * For each of the tasks that lies anywhere below another of them, the topmost such ancestor.
 * A subtask goes along with its ancestor. Moving it too would pull it out from under its parent.
 */
export async function findTopAncestors(context: TaskContext, tasks: Task[]): Promise<Map<string, string>> {
  if (tasks.length < 2) return new Map();
  const parents = new Map<string, string | null>();
  for (let level = tasks; level.length > 0;) {
    for (const { id, parent_id: parent } of level) parents.set(id, parent);
    level = await openTasksById(
      context,
      level.flatMap(({ parent_id: parent }) => (parent === null || parents.has(parent) ? [] : parent)),
    );
  }

  const selected = new Set(tasks.map(({ id }) => id));
  const ancestors = new Map<string, string>();
  for (const id of selected) {
    // Reads at different moments could show a circle.
    const seen = new Set([id]);
    for (let above = parents.get(id); above && !seen.has(above); above = parents.get(above)) {
      seen.add(above);
      if (selected.has(above)) ancestors.set(id, above);
    }
  }
  return ancestors;
}
