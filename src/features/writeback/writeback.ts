import type { Clock } from '../../core/clock.js';
import type { Day } from '../../core/days.js';
import { AppError, requireWrites } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import type { Wait } from '../../core/wait.js';
import type { Catalog } from '../../engine/catalog/catalog.js';
import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import type { Linker } from '../../engine/catalog/linker.js';
import type { Todoist } from '../../engine/catalog/todoist/todoist.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import { requireWholeHistory } from '../../engine/mirror/history/whole.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import { QUERIES } from '../../engine/reports/queries.js';
import type { Reports } from '../../engine/reports/reports.js';
import type { Database } from '../../store/database.js';
import { uncheckedEntities } from '../../store/entities.js';
import type { SharedTasks } from '../../store/shared-tasks.js';
import { fiberyTarget } from './fibery/target.js';
import { QUERIES as TALLIES } from './tallies.js';
import { changeOf, type Change, type Intent, type Tally, type Target } from './target.js';
import { todoistTarget } from './todoist/target.js';

export interface WritebackServices {
  db: Database;
  clock: Clock;
  settings: Settings;
  sharedTasks: SharedTasks;
  mirror: Mirror;
  linker: Linker;
  catalog: Catalog;
  reports: Reports;
  fibery: Fibery | undefined;
  todoist: Todoist | undefined;
}

export interface WritebackResult {
  changes: Change[];
  /** How many entities already show their hours. */
  unchanged: number;
  freshness: Freshness;
}

function targetsOf(services: WritebackServices, since: Day): Target[] {
  const { fibery, todoist, settings } = services;
  const targets = [
    fibery && settings.FIBERY_HOURS_FIELD ? fiberyTarget(fibery, settings.FIBERY_HOURS_FIELD, services) : [],
    todoist && settings.TODOIST_HOURS_COMMENT ? todoistTarget(todoist, since, services) : [],
  ].flat();
  if (targets.length > 0) return targets;
  throw new AppError(
    'SERVICE_NOT_INITIALIZED',
    'There is nowhere to write to. Set FIBERY_HOURS_FIELD with FIBERY_URL and FIBERY_API_TOKEN, or TODOIST_API_TOKEN.',
  );
}

/** Holds back each total that could be short because a look-up failed, and each entity that is not there. */
function objectionsTo(
  { db, clock, catalog }: WritebackServices,
  { system }: Target,
  tallies: Tally[],
  since: number,
): (tally: Tally) => Change | undefined {
  const unchecked = uncheckedEntities(db, {
    ids: tallies.map(({ entity }) => entity.id),
    system,
    since,
    now: clock.now(),
  });
  const uncheckedIds = new Set(unchecked.map(({ id }) => id));
  // A short reference may turn out to mean any entity with its number, and an old Todoist id any task at all.
  const shortForms = new Set(unchecked.flatMap(({ type, public_id }) => (type === null ? public_id : [])));
  const anyMayBeShort =
    !catalog.hasTitlesSince(system, since) ||
    (system === 'todoist' && unchecked.some(({ public_id }) => /^\d+$/.test(public_id)));
  return (tally) => {
    const { id, public_id, found, ambiguous } = tally.entity;
    if (anyMayBeShort || uncheckedIds.has(id) || shortForms.has(public_id)) {
      return changeOf(tally, 'failed', 'A look-up failed, so the total could be short. See the warning.');
    }
    return found
      ? undefined
      : changeOf(tally, 'skipped', ambiguous ? 'The reference is ambiguous.' : 'It was not found.');
  };
}

async function writeTo(
  services: WritebackServices,
  target: Target,
  tallies: Tally[],
  intent: Intent,
  since: number,
): Promise<Change[]> {
  const objections = tallies.map(objectionsTo(services, target, tallies, since));
  const ready = tallies.filter((_, index) => !objections[index]);
  const held = objections.filter((change) => change !== undefined);
  try {
    return [...(ready.length > 0 ? await target.write(ready, intent) : []), ...held];
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    return [...ready.map((tally) => changeOf(tally, 'failed', error.message)), ...held];
  }
}

async function carryOut(services: WritebackServices, intent: Intent, wait: Wait): Promise<WritebackResult> {
  const { db, clock, mirror, linker, catalog, reports } = services;
  // With nowhere to write to, the history is not worth a request.
  targetsOf(services, mirror.knownCalendar().today);
  const { range, freshness } = await requireWholeHistory(mirror, wait).catch((error: unknown) => {
    if (!(error instanceof AppError)) throw error;
    throw new AppError(
      error.code,
      `Nothing was written, because the all-time hours are not known for sure. ${error.message}`,
      error,
    );
  });
  const targets = targetsOf(services, range.start);

  const selection = { range };
  const alsoIds = targets.flatMap((target) => target.writtenIds());
  // One short of the catalog's own bound, so that what it has just read counts even with a TTL of zero.
  const since = clock.now() - mirror.ttlMs - 1;
  linker.catchUp();
  freshness.warnings.push(
    ...(await catalog.refresh(
      async () => [...(await reports.run(QUERIES.entityIds, { selection })), ...alsoIds],
      wait,
    )),
  );
  const tallies = await reports.run(TALLIES.tallyHours, { selection, alsoIds });

  const result: WritebackResult = { changes: [], unchanged: 0, freshness };
  for (const target of targets) {
    const own = tallies.filter(
      ({ entity, seconds }) =>
        entity.system === target.system && entity.workspace === null && (seconds > 0 || entity.found !== 0),
    );
    const changes = await writeTo(services, target, own, intent, since);
    result.changes = result.changes.concat(changes);
    result.unchanged += own.length - changes.length;
  }
  return result;
}

/** Works out, and with `apply` writes, each entity's all-time hours. One run goes at a time, across processes. */
export async function writeBack(services: WritebackServices, intent: Intent, wait: Wait): Promise<WritebackResult> {
  const { settings, sharedTasks } = services;
  if (intent.apply) requireWrites(settings.HOURBRIDGE_ALLOW_WRITES, 'write hours to Fibery or Todoist');

  return sharedTasks.exclusively('writeback', () => carryOut(services, intent, wait));
}
