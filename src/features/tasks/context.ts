import { randomUUID } from 'node:crypto';
import type { Call } from '../../connectors/client.js';
import type { Command } from '../../connectors/todoist/client.js';
import { SECOND, type Clock } from '../../core/clock.js';
import { isTimeZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import { timeLeft, type Wait } from '../../core/wait.js';
import type { Catalog } from '../../engine/catalog/catalog.js';
import type { Linker } from '../../engine/catalog/linker.js';
import type { Todoist } from '../../engine/catalog/todoist/todoist.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import type { Reports } from '../../engine/reports/reports.js';
import type { Database } from '../../store/database.js';

/** A longer rate limit is reported with its wait, since someone is waiting for the answer. */
const PATIENCE_MS = 10 * SECOND;

interface TaskServices {
  todoist: Todoist | undefined;
  settings: Settings;
  db: Database;
  clock: Clock;
  linker: Linker;
  catalog: Catalog;
  mirror: Mirror;
  reports: Reports;
}

/** What one call works with, and the warnings that it gathers. */
export interface TaskContext extends TaskServices {
  todoist: Todoist;
  wait: Wait;
  call: Call;
  warnings: string[];
  /** How far the tracked hours can be trusted, once some have been read. */
  tracked?: Freshness;
  /** Set when the answer comes from the stored copy. */
  stale?: true;
}

/** A command before it has a uuid. */
export type Change = Omit<Command, 'uuid'>;

export function openTaskContext(services: TaskServices, wait: Wait): TaskContext {
  const { todoist } = services;
  if (!todoist) {
    throw new AppError(
      'SERVICE_NOT_INITIALIZED',
      'No Todoist token is set. Copy it from Settings > Integrations > Developer into TODOIST_API_TOKEN.',
    );
  }
  return { ...services, todoist, wait, call: { patienceMs: Math.min(PATIENCE_MS, timeLeft(wait)) }, warnings: [] };
}

/** Todoist means its dates in its owner's zone, so that comes before the Toggl profile's. */
export async function ownerTimeZone({ settings, todoist, mirror, call }: TaskContext): Promise<string> {
  const zone = settings.HOURBRIDGE_TIMEZONE ?? (await todoist.owner(call)).tz_info?.timezone;
  return zone && isTimeZone(zone) ? zone : mirror.knownCalendar().timeZone;
}

export async function ownerMoment(context: TaskContext): Promise<{ now: number; zone: string }> {
  return { zone: await ownerTimeZone(context), now: context.clock.now() };
}

export function toCommand(change: Change): Command {
  return { ...change, uuid: randomUUID() };
}

/** Makes one change or throws. Returns the id of what it created, if Todoist tells. */
export async function sendChange({ todoist, call }: TaskContext, change: Change): Promise<string | undefined> {
  const creates = change.type.endsWith('_add');
  const [result] = await todoist.run([toCommand({ ...change, ...(creates && { temp_id: randomUUID() }) })], call);
  if (result?.ok === false) throw result.error;
  return result?.id;
}

/** A read that fails after a change is only a warning: an error would invite making the change again. */
export async function readAfterChange<T>(context: TaskContext, read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    context.warnings.push(`The change was made, but its result could not be read. ${error.message}`);
    return undefined;
  }
}
