import type { Call } from '../../../connectors/client.js';
import { findById, mapOldIds, MAX_MAPPED_IDS } from '../../../connectors/todoist/by-id.js';
import type { TodoistClient } from '../../../connectors/todoist/client.js';
import { isOldId, projectSchema, taskSchema } from '../../../connectors/todoist/shapes.js';
import { isRecent, type Clock } from '../../../core/clock.js';
import { chunk } from '../../../core/collections.js';
import type { Database } from '../../../store/database.js';
import { findTask, hasProject, missedAt, newIdOf, saveMiss, saveNewId, saveProject } from './sql.js';
import { storeTasks } from './stored-tasks.js';

// What no sync brings: old ids, tasks completed long ago, and archived projects with their tasks.
// Each answer is stored as it arrives, so a look-up that fails halfway resumes where it stopped.

interface Source {
  db: Database;
  client: TodoistClient;
  clock: Clock;
  ttlMs: number;
}

export function isWorthAsking({ db, clock, ttlMs }: Source, id: string): boolean {
  return !findTask(db, id) && !isRecent(missedAt(db, id), clock.now() - ttlMs, clock.now());
}

export async function fetchMissingTasks(source: Source, ids: readonly string[], call: Call): Promise<void> {
  const { db, client, clock } = source;
  const unmapped = ids.filter((id) => isOldId(id) && !newIdOf(db, id) && isWorthAsking(source, id));
  for (const oldIds of chunk(unmapped, MAX_MAPPED_IDS)) {
    const newIds = await mapOldIds(client, oldIds, call);
    db.write(() => {
      for (const oldId of oldIds) {
        const newId = newIds.get(oldId);
        if (newId) saveNewId(db, oldId, newId);
        else saveMiss(db, oldId, clock.now());
      }
    });
  }

  for (const id of ids.flatMap((given) => (isOldId(given) ? (newIdOf(db, given) ?? []) : given))) {
    if (!isWorthAsking(source, id)) continue;
    const task = await findById(client, `/tasks/${encodeURIComponent(id)}`, taskSchema, call);
    db.write(() => {
      if (task) storeTasks(db, [task]);
      else saveMiss(db, id, clock.now());
      if (task && task.id !== id) saveNewId(db, id, task.id);
    });
  }
}

export async function fetchMissingProjects(
  { db, client }: Source,
  tasks: readonly { projectId: string | null }[],
  call: Call,
): Promise<void> {
  for (const { projectId: id } of tasks) {
    if (id === null || hasProject(db, id)) continue;
    const project = await findById(client, `/projects/${encodeURIComponent(id)}`, projectSchema, call);
    saveProject(db, id, project);
  }
}
