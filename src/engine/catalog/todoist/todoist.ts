import type { Call, ClientContext } from '../../../connectors/client.js';
import { createTodoistClient, type Command, type TodoistClient } from '../../../connectors/todoist/client.js';
import { runCommands, type CommandResult } from '../../../connectors/todoist/commands.js';
import { readAll } from '../../../connectors/todoist/lists.js';
import { commentSchema, personSchema, type Comment, type Person } from '../../../connectors/todoist/shapes.js';
import { attempt } from '../../../core/checks.js';
import { DAY } from '../../../core/clock.js';
import { addDays, dayAt, type Day, type Range } from '../../../core/days.js';
import { monthsOf, type Calendar } from '../../../core/periods.js';
import type { EntityDetails } from '../../../core/planning.js';
import { fingerprint } from '../../../core/secrets.js';
import { cacheTtlMs, type Settings } from '../../../core/settings/index.js';
import type { Database } from '../../../store/database.js';
import { firstDayWithEntries } from '../../../store/entries.js';
import type { SharedTasks } from '../../../store/shared-tasks.js';
import { DAYS_AFTER_CLOSING } from '../matching.js';
import type { Planner } from '../planner.js';
import { fetchMissingProjects, fetchMissingTasks, isWorthAsking } from './fetch-missing.js';
import { createReplica } from './replica.js';
import { allTasks, findTask, tasksDoneBetween } from './sql.js';
import { toCandidate, toDetails } from './stored-tasks.js';

/** How far back completed tasks are read at the least, without `HOURBRIDGE_HISTORY_START`: four of Todoist's windows. */
const DEFAULT_HISTORY_DAYS = 350;
/** For more unknown tasks than this, the lists of completed ones cost fewer requests. */
const FEW_MISSING = 5;
/** Commands that change nothing a report shows. */
const LEAVES_TASKS_ALONE = /^(note|filter|reminder|label)_/;

export interface Todoist {
  planner: Planner;
  client: TodoistClient;
  /** Sends up to 100 commands in one request, with a result for each. Throws `WRITES_DISABLED` unless writes are on. */
  run(commands: Command[], call?: Call): Promise<CommandResult[]>;
  /** Read from Todoist at each call. Throws `NOT_FOUND` for a task that is gone. */
  comments(taskId: string, call?: Call): Promise<Comment[]>;
  /** Oldest first. Todoist does not list the occurrences of a recurring task. */
  completedIn(range: Range, call?: Call): Promise<EntityDetails[]>;
  /** Whose token it is. Its `id` is the `posted_uid` of our comments. */
  owner(call?: Call): Promise<Person>;
}

interface TodoistOptions extends ClientContext {
  settings: Settings;
  db: Database;
  sharedTasks: SharedTasks;
  mirror: { knownCalendar(): Calendar };
}

/** A time at which the day has not yet begun in any zone. */
const before = (day: Day): number => Date.parse(day) - DAY;

export function createTodoist(options: TodoistOptions, token: string): Todoist {
  const { settings, db, mirror, clock } = options;

  const client = createTodoistClient(token, settings, options);
  const account = fingerprint(token);
  const source = { ...options, client, account, ttlMs: cacheTtlMs(settings) };
  const replica = createReplica(source);
  const zone = (): string => mirror.knownCalendar().timeZone;
  // Every stored entry must meet the tasks that were open on its day, whatever else has been read.
  const usualStart = (): Day => settings.HOURBRIDGE_HISTORY_START ?? addDays(dayAt(clock.now()), -DEFAULT_HISTORY_DAYS);
  function earlierStart(): Day | undefined {
    const first = firstDayWithEntries(db);
    const needed = first && addDays(first, -DAYS_AFTER_CLOSING);
    return needed && needed < usualStart() ? monthsOf(needed, 3).start : undefined;
  }
  const historyStart = (): number => before(earlierStart() ?? usualStart());
  const fetchOwner = (call: Call): Promise<Person> => client.get('/user', {}, personSchema, call);
  let fetchedOwner: Person | undefined;

  const planner: Planner = {
    system: 'todoist',
    name: 'Todoist',
    // The revision is in it so that no process shows old details or title matches after a change of ours.
    get signature() {
      return JSON.stringify([account, earlierStart() ?? settings.HOURBRIDGE_HISTORY_START, zone(), replica.revision()]);
    },

    async lookUp(entities, call) {
      const ids = entities.map(({ id }) => id);
      await replica.sync(call);
      if (ids.filter((id) => isWorthAsking(source, id)).length > FEW_MISSING) {
        // Only a short cut: whatever it leaves unknown is asked for one by one.
        await replica.readHistory(historyStart(), call).catch(() => undefined);
      }
      await fetchMissingTasks(source, ids, call);
      await fetchMissingProjects(
        source,
        ids.flatMap((id) => findTask(db, id) ?? []),
        call,
      );
      const timeZone = zone();
      return ids.map((id) => {
        const task = findTask(db, id);
        return task ? { outcome: 'found', details: toDetails(task, timeZone) } : { outcome: 'missing' };
      });
    },

    async candidates(call) {
      await replica.sync(call);
      await replica.readHistory(historyStart(), call);
      const timeZone = zone();
      return allTasks(db).map((task) => toCandidate(task, timeZone));
    },

    check: async () => [
      await attempt('Todoist', async () => {
        const { full_name: name, email, id } = await fetchOwner({ patienceMs: 0 });
        return `The token is that of ${name ?? email ?? id}.`;
      }),
    ],
  };

  return {
    planner,
    client,

    async run(commands, call = {}) {
      try {
        return await runCommands(client, commands, call);
      } finally {
        // Also after a failure, since a request whose reply was lost may have taken effect.
        const matters = commands.some(({ type }) => !LEAVES_TASKS_ALONE.test(type));
        if (matters && settings.HOURBRIDGE_ALLOW_WRITES && !options.closing.aborted) replica.noteChange();
      }
    },

    async comments(taskId, call = {}) {
      const comments = await readAll(
        client,
        { path: '/comments', query: { task_id: taskId }, item: commentSchema },
        call,
      );
      return comments.filter((comment) => !comment.is_deleted);
    },

    async completedIn({ start, end }, call = {}) {
      const [from, until] = [before(start), Date.parse(end) + 2 * DAY];
      await replica.sync(call);
      await replica.readHistory(from, call);
      await fetchMissingProjects(source, tasksDoneBetween(db, from, until), call);
      const timeZone = zone();
      return tasksDoneBetween(db, from, until)
        .map((task) => toDetails(task, timeZone))
        .filter(({ doneDay }) => doneDay !== null && doneDay >= start && doneDay <= end);
    },

    owner: async (call = {}) => replica.owner() ?? (fetchedOwner ??= await fetchOwner(call)),
  };
}
