import type { Call, Client } from '../../connectors/client.js';
import {
  fetchProjects,
  fetchRequiredFields,
  fetchTasks,
  type ListedProject,
  type ListedTask,
  type RequiredField,
} from '../../connectors/toggl/timer-fields.js';
import { DAY, isRecent, type Clock } from '../../core/clock.js';
import type { Database } from '../../store/database.js';
import { metaSlot } from '../../store/meta.js';

/** These change rarely, and whatever would refuse a timer is asked again first. */
const MAX_AGE_MS = DAY;
const REMEMBERED_TASKS = 500;

export interface Remembered<T, Query = void> {
  /** What Toggl said within the last day, to any token. It costs no request. */
  known(): T | undefined;
  /** What Toggl says now. The same question is sent once for each `createTogglLists`. */
  fetch(query: Query): Promise<T>;
}

/** What a timer needs to know of the workspace. */
export interface TogglLists {
  required: Remembered<RequiredField[]>;
  projects: Remembered<ListedProject[]>;
  /** By a part of the name, or all. The known ones are those of the latest searches. */
  tasks: Remembered<ListedTask[], string | undefined>;
}

export function createTogglLists(
  { db, clock }: { db: Database; clock: Clock },
  toggl: Client,
  workspaceId: number,
  call: () => Call,
): TogglLists {
  function remember<T, Query = void>(
    name: string,
    ask: (query: Query) => Promise<T>,
    merge: (fetched: T, before: T) => T = (fetched) => fetched,
  ): Remembered<T, Query> {
    const slot = metaSlot<{ at: number; value: T }>(db, `timers:${workspaceId}:${name}`);
    const asked = new Map<Query, Promise<T>>();
    function known(): T | undefined {
      const last = slot.get();
      return isRecent(last?.at, clock.now() - MAX_AGE_MS, clock.now()) ? last?.value : undefined;
    }
    async function askAndStore(query: Query): Promise<T> {
      const [fetched, before] = [await ask(query), known()];
      slot.set({ at: clock.now(), value: before === undefined ? fetched : merge(fetched, before) });
      return fetched;
    }
    function fetch(query: Query): Promise<T> {
      const answer = asked.get(query) ?? askAndStore(query);
      asked.set(query, answer);
      return answer;
    }
    return { known, fetch };
  }

  function mergeTasks(fetched: ListedTask[], before: ListedTask[]): ListedTask[] {
    // A search gives every task of the names that it finds, so the earlier ones of those names are gone.
    const [ids, names] = [new Set(fetched.map(({ id }) => id)), new Set(fetched.map(({ name }) => name))];
    const others = before.filter(({ id, name }) => !ids.has(id) && !names.has(name));
    return fetched.length + others.length > REMEMBERED_TASKS ? fetched : [...fetched, ...others];
  }

  return {
    required: remember('required', () => fetchRequiredFields(toggl, workspaceId, call())),
    projects: remember('projects', () => fetchProjects(toggl, workspaceId, call())),
    tasks: remember(
      'tasks',
      (search: string | undefined) => fetchTasks(toggl, workspaceId, search, call()),
      mergeTasks,
    ),
  };
}
