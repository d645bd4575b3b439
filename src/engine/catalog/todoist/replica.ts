import type { Task } from '../../../connectors/todoist/shapes.js';
import type { Call } from '../../../connectors/client.js';
import { FROM_SCRATCH, readChanges, type Changes } from '../../../connectors/todoist/changes.js';
import type { TodoistClient } from '../../../connectors/todoist/client.js';
import { COMPLETED_WINDOW_MS, completedList, readAll } from '../../../connectors/todoist/lists.js';
import { unlessRefused } from '../../../connectors/todoist/refusals.js';
import type { Person } from '../../../connectors/todoist/shapes.js';
import { DAY, isRecent, MINUTE, SECOND, type Clock } from '../../../core/clock.js';
import type { Database } from '../../../store/database.js';
import { metaSlot } from '../../../store/meta.js';
import type { SharedTasks } from '../../../store/shared-tasks.js';
import { forgetAccount, removeOpenTasks, removeProject, removeSection, savePerson, saveProject } from './sql.js';
import { storeTasks } from './stored-tasks.js';

/** The catalog caches for the TTL already. This only lets the steps of one report share a sync. */
const SAME_MOMENT_MS = 30 * SECOND;
/** Allows for our clock differing from Todoist's. */
const SKEW_MS = 10 * MINUTE;

interface State {
  account: string;
  syncToken: string;
  syncedAt: number;
  /** The count of our own changes when the sync began. */
  revision: number;
  owner: Person | undefined;
  /** The span of completions that has been read. */
  history?: { from: number; until: number } | undefined;
  historyRefusedAt?: number | undefined;
}

/** Keeps the store's copy of the account current. Processes that share the database share the work. */
export interface Replica {
  sync(call: Call): Promise<void>;
  /** Reads completed tasks back to a time, as far as the plan allows. Call it after `sync`. */
  readHistory(from: number, call: Call): Promise<void>;
  owner(): Person | undefined;
  /** Counts the changes that hourbridge has sent. */
  revision(): number;
  noteChange(): void;
}

interface ReplicaOptions {
  db: Database;
  client: TodoistClient;
  sharedTasks: SharedTasks;
  clock: Clock;
  ttlMs: number;
  /** Tells one token from another. */
  account: string;
}

function apply(db: Database, { full_sync: isFull, items, projects, sections, collaborators, user }: Changes): void {
  if (isFull) removeOpenTasks(db);
  storeTasks(db, items);
  for (const project of projects) {
    if (project.is_deleted) removeProject(db, project.id);
    else saveProject(db, project.id, project);
  }
  for (const { id, is_deleted: isDeleted } of sections) if (isDeleted) removeSection(db, id);
  for (const person of user ? [...collaborators, user] : collaborators) {
    savePerson(db, person.id, person.full_name, person.email);
  }
}

/**
 * Todoist refuses a whole window that reaches further back than the plan allows, or is longer than it likes. Such a one
 * is halved, the later half first. `reached` is how far back that came.
 */
async function readCompleted(
  client: TodoistClient,
  { from, until }: { from: number; until: number },
  call: Call,
): Promise<{ tasks: Task[]; reached: number }> {
  const isShortest = until - from <= DAY;
  const refused = isShortest ? unlessRefused('plan') : unlessRefused('plan', 'invalid');
  const tasks = await readAll(client, completedList(from, until), call).catch(refused);
  if (tasks ?? isShortest) return { tasks: tasks ?? [], reached: tasks ? from : until };
  const middle = Math.round((from + until) / 2);
  const later = await readCompleted(client, { from: middle, until }, call);
  if (later.reached > middle) return later;
  const earlier = await readCompleted(client, { from, until: middle }, call);
  return { tasks: [...earlier.tasks, ...later.tasks], reached: earlier.reached };
}

export function createReplica({ db, client, sharedTasks, clock, ttlMs, account }: ReplicaOptions): Replica {
  const slot = metaSlot<State>(db, 'todoist');
  const changes = metaSlot<number>(db, 'todoist-changes');
  const revision = (): number => changes.get() ?? 0;
  const isWithin = (ms: number, at: number | undefined): boolean => isRecent(at, clock.now() - ms, clock.now());

  function known(): State | undefined {
    const state = slot.get();
    return state?.account === account ? state : undefined;
  }

  async function share(subject: string, isDue: () => boolean, run: () => Promise<void>): Promise<void> {
    const { failure } = await sharedTasks.ensure({ pending: () => (isDue() ? [subject] : []), run, waitMs: Infinity });
    if (failure) throw failure;
  }

  async function pull(call: Call): Promise<void> {
    const began = { account, syncedAt: clock.now(), revision: revision() };
    const replies = await readChanges(client, known()?.syncToken ?? FROM_SCRATCH, call);
    db.write(() => {
      if (!known()) forgetAccount(db);
      for (const reply of replies) {
        apply(db, reply);
        const before = known();
        // A full sync says nothing of what was completed while the old token lay unused.
        const history = reply.full_sync ? undefined : before?.history;
        slot.set({ ...before, ...began, syncToken: reply.sync_token, owner: reply.user ?? before?.owner, history });
      }
    });
  }

  /** Recent completions first: a sync should report them, but Todoist does not promise it. Then back in time. */
  function nextWindow(from: number, now: number): { from: number; until: number } | undefined {
    const state = known();
    if (!state) return undefined;
    const { history, historyRefusedAt } = state;
    if (history && history.until <= now - Math.max(ttlMs, SECOND)) {
      const since = history.until - SKEW_MS;
      return { from: since, until: Math.min(now, since + COMPLETED_WINDOW_MS) };
    }
    const until = history?.from ?? now;
    if (until <= from || isWithin(DAY, historyRefusedAt)) return undefined;
    return { from: Math.max(from, until - COMPLETED_WINDOW_MS), until };
  }

  async function pullHistory(from: number, call: Call): Promise<void> {
    const now = clock.now();
    for (let next = nextWindow(from, now); next; next = nextWindow(from, now)) {
      const span = next;
      const { tasks, reached } = await readCompleted(client, span, call);
      db.write(() => {
        const state = known();
        if (!state) return;
        const { from: first, until: last } = state.history ?? { from: span.until, until: span.until };
        storeTasks(db, tasks);
        slot.set({
          ...state,
          history: { from: Math.min(first, reached), until: Math.max(last, span.until) },
          ...(reached > span.from && { historyRefusedAt: now }),
        });
      });
    }
  }

  function isBehind(): boolean {
    const state = known();
    return state?.revision !== revision() || !isWithin(Math.min(ttlMs, SAME_MOMENT_MS), state.syncedAt);
  }

  return {
    sync: (call) => share('todoist:sync', isBehind, () => pull(call)),
    readHistory: (from, call) =>
      share(
        'todoist:history',
        () => nextWindow(from, clock.now()) !== undefined,
        () => pullHistory(from, call),
      ),
    owner: () => known()?.owner,
    revision,
    noteChange: () => db.write(() => changes.set(revision() + 1)),
  };
}
