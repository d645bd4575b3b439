import { MAIN_BUCKET, UnknownOutcome, type Call, type Client } from '../../connectors/client.js';
import { fetchProfile } from '../../connectors/toggl/account.js';
import {
  fetchRunningEntry,
  startEntry,
  stopEntry,
  type NewEntry,
  type TrackedEntry,
} from '../../connectors/toggl/time-entries.js';
import { SECOND } from '../../core/clock.js';
import { entityKey } from '../../core/entities.js';
import { AppError, requireWrites } from '../../core/errors.js';
import type { Runtime } from '../../core/runtime.js';
import type { Settings } from '../../core/settings/index.js';
import { timeLeft, type Wait } from '../../core/wait.js';
import { applyChanges, doubtEntry, timeZoneOf } from '../../engine/mirror/apply-changes.js';
import { clockProblem } from '../../engine/mirror/clock-skew.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import { describeEntity } from './description.js';
import {
  carriedOver,
  chooseFields,
  knownProjects,
  satisfies,
  type EntryFields,
  type FieldSearch,
  type WantedFields,
} from './entry-fields.js';
import { findEntityToTime, type EntitySearchContext } from './find-entity.js';
import { checkRequiredFields, explainRefusedStop } from './required-fields.js';
import { keyOfDescription, toTimer, type Started, type Stopped, type Timer } from './timer-shape.js';
import { createTogglLists, type TogglLists } from './toggl-lists.js';

/** Time for a request whose reply was lost to take effect, before asking whether it did. */
const SETTLE_MS = 2 * SECOND;
const START_TRIES = 2;

export interface TimerContext extends EntitySearchContext, Runtime {
  settings: Settings;
  mirror: Mirror;
}

export interface TimerCall {
  /** The timer is that of whoever owns this client's token. It need not be the mirror's. */
  toggl: Client;
  wait: Wait;
  /** Say what would happen, and write nothing. */
  dryRun?: boolean | undefined;
}

const patience = (wait: Wait): Call => ({ patienceMs: timeLeft(wait) });

const listsFor = (context: TimerContext, workspaceId: number, { toggl, wait }: TimerCall): TogglLists =>
  createTogglLists(context, toggl, workspaceId, () => patience(wait));

/** Toggl answered, and said no. An outage names a time to try again. */
const isRefusal = (error: unknown): boolean =>
  error instanceof AppError &&
  !(error instanceof UnknownOutcome) &&
  error.code === 'API_ERROR' &&
  error.retryAfterSeconds === undefined;

async function ourWorkspace({ mirror }: TimerContext, wait: Wait): Promise<number> {
  if (mirror.source.kind !== 'api') {
    throw new AppError('SERVICE_NOT_INITIALIZED', 'Timers need Toggl itself, not the demo or an export file.');
  }
  return (await mirror.roster.ensure(Infinity, wait)).account.workspaceId;
}

/** Stops the entry and stores it, so that the next report has it without asking Toggl. */
async function stopAndStore(
  context: TimerContext,
  running: TrackedEntry,
  workspaceId: number,
  { toggl, wait }: TimerCall,
): Promise<TrackedEntry | undefined> {
  const isOurs = running.workspaceId === workspaceId;
  const needsZone = isOurs && !timeZoneOf(context.db, running.userId);
  const timeZone = needsZone ? (await fetchProfile(toggl, patience(wait))).timeZone : undefined;
  const stopped = await stopEntry(toggl, running, workspaceId, patience(wait)).catch(async (error: unknown) => {
    if (isOurs && isRefusal(error)) {
      throw (await explainRefusedStop(listsFor(context, workspaceId, { toggl, wait }), running)) ?? error;
    }
    // It may have stopped all the same, and asking again would then find nothing to store.
    if (isOurs && !context.closing.aborted) doubtEntry(context.db, running);
    throw error;
  });
  if (stopped?.workspaceId === workspaceId) {
    const { id, updatedAt: version } = stopped;
    // The end of its second, so that a late event from when it still ran cannot undo it.
    applyChanges(context, [{ id, state: stopped, version, madeAt: version * SECOND + 999, ageMs: 0, timeZone }]);
  }
  return stopped;
}

/** After a lost reply, starts again only once Toggl has said that nothing runs. */
async function startOnce(
  { clock, closing }: TimerContext,
  wanted: NewEntry,
  { toggl, wait }: TimerCall,
): Promise<TrackedEntry> {
  const now = clock.now();
  // The start is by our clock, and Toggl stops the timer by its own.
  const skew = clockProblem(toggl.limits.view(MAIN_BUCKET));
  if (skew) throw new AppError('SERVICE_NOT_INITIALIZED', skew);
  for (let tries = 1; ; tries++) {
    try {
      return await startEntry(toggl, { ...wanted, now }, patience(wait));
    } catch (error) {
      if (!(error instanceof UnknownOutcome)) throw error;
      await clock.sleep(SETTLE_MS, closing);
      const running = await fetchRunningEntry(toggl, patience(wait)).catch(() => Promise.reject(error));
      if (running?.workspaceId === wanted.workspaceId && running.description === wanted.description) return running;
      if (running || tries === START_TRIES) throw error;
    }
  }
}

export async function getTimer(context: TimerContext, { toggl, wait }: TimerCall): Promise<Timer | null> {
  const running = await fetchRunningEntry(toggl, patience(wait));
  return running && toTimer(context, running);
}

/** Safe to repeat: with nothing running it does nothing. */
export async function stopTimer(context: TimerContext, call: TimerCall): Promise<Stopped> {
  const { toggl, wait, dryRun = false } = call;
  requireWrites(dryRun || context.settings.HOURBRIDGE_ALLOW_WRITES, 'stop a timer');
  const workspaceId = await ourWorkspace(context, wait);
  const running = await fetchRunningEntry(toggl, patience(wait));
  const stopped = running && !dryRun ? await stopAndStore(context, running, workspaceId, call) : running;
  return { stopped: stopped ? toTimer(context, stopped) : null, dry_run: dryRun };
}

/** With the names that are known without a request. */
function showFields(
  search: FieldSearch,
  { projectId, taskId, tags }: EntryFields,
): Pick<Started, 'project' | 'task' | 'tags'> {
  const named = (id: number | null, among: { id: number; name: string }[] = []): Started['project'] =>
    id === null ? null : { id: String(id), name: among.find((one) => one.id === id)?.name ?? null };
  return { project: named(projectId, knownProjects(search)), task: named(taskId, search.lists.tasks.known()), tags };
}

/**
 * `entity` is a key, reference, URL or title. Safe to repeat: a timer that runs on it already, with the fields that
 * were asked for, is left running.
 */
export async function startTimer(
  context: TimerContext,
  { entity, ...wanted }: WantedFields & { entity: string },
  call: TimerCall,
): Promise<{ started: Started; warnings: string[] }> {
  const { toggl, wait, dryRun = false } = call;
  requireWrites(dryRun || context.settings.HOURBRIDGE_ALLOW_WRITES, 'start a timer');
  const workspaceId = await ourWorkspace(context, wait);
  const { timed, warnings } = await findEntityToTime(context, entity, wait);
  const [key, description] = [entityKey(timed), describeEntity(timed, context.linker.referenceOptions)];
  const search = { db: context.db, lists: listsFor(context, workspaceId, call), trustsMemory: true };
  let { fields } = await chooseFields(search, key, wanted);

  const running = await fetchRunningEntry(toggl, patience(wait));
  const answer = (timer: TrackedEntry | null, stopped: TrackedEntry | null | undefined): Started => ({
    description: timer?.description ?? description,
    ...showFields(search, timer ?? fields),
    timer: timer && toTimer(context, timer),
    already_running: timer !== null && timer === running,
    stopped: stopped ? toTimer(context, stopped) : null,
    dry_run: dryRun,
  });
  const isOnIt = running?.workspaceId === workspaceId && keyOfDescription(context, running.description) === key;
  if (isOnIt && satisfies(running, fields, wanted)) return { started: answer(running, null), warnings };
  // A timer that is restarted for the sake of one field keeps the others.
  if (isOnIt) fields = carriedOver(running, fields, wanted);
  warnings.push(...(await checkRequiredFields(search.lists, fields, [])));
  if (dryRun) return { started: answer(null, running), warnings };

  /** Asking beforehand whether a remembered project or task is still open would cost every start a request. */
  async function startAfresh(refusal: unknown): Promise<TrackedEntry> {
    if (!isRefusal(refusal) || fields.projectId === null) throw refusal;
    const fresh = await chooseFields({ ...search, trustsMemory: false }, key, wanted);
    if (fresh.fields.projectId === fields.projectId && fresh.fields.taskId === fields.taskId) throw refusal;
    const renewed = { ...fresh.fields, tags: fields.tags };
    await checkRequiredFields(search.lists, renewed, fresh.warnings);
    warnings.push(...fresh.warnings);
    return startOnce(context, { workspaceId, description, ...renewed }, call);
  }

  // Toggl would stop it too, but would not say how long it had run.
  const stopped = running && (await stopAndStore(context, running, workspaceId, call));
  try {
    const timer = await startOnce(context, { workspaceId, description, ...fields }, call).catch(startAfresh);
    return { started: answer(timer, stopped), warnings };
  } catch (error) {
    if (!stopped || !(error instanceof AppError)) throw error;
    throw new AppError(error.code, `The timer that was running has been stopped. ${error.message}`, error);
  }
}
