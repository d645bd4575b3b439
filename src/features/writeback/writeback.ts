import type { Clock } from '../../core/clock.js';
import type { Day } from '../../core/days.js';
import { AppError, requireWrites } from '../../core/errors.js';
import type { Settings } from '../../core/settings/index.js';
import type { Wait } from '../../core/wait.js';
import { withCatalog, type Catalog } from '../../engine/catalog/catalog.js';
import type { Fibery } from '../../engine/catalog/fibery/fibery.js';
import type { Linker } from '../../engine/catalog/linker.js';
import type { Todoist } from '../../engine/catalog/todoist/todoist.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import { requireWholeHistory } from '../../engine/mirror/history/whole.js';
import type { Mirror } from '../../engine/mirror/mirror.js';
import { QUERIES } from '../../engine/reports/queries.js';
import type { Reports } from '../../engine/reports/reports.js';
import type { Database } from '../../store/database.js';
import type { SharedTasks } from '../../store/shared-tasks.js';
import { fiberyTarget } from './fibery/target.js';
import { objectionsTo } from './objections.js';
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

async function writeTo(
  target: Target,
  tallies: Tally[],
  intent: Intent,
  objections: (Change | undefined)[],
): Promise<Change[]> {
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
  const { clock, mirror, catalog, reports } = services;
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
  const writtenIds = (): number[] => targets.flatMap((target) => target.writtenIds());
  // One short of the catalog's own bound, so that what it has just read counts even with a TTL of zero.
  const since = clock.now() - mirror.ttlMs - 1;
  const state = await catalog.refresh(
    async () => [...(await reports.run(QUERIES.entityIds, { selection })), ...writtenIds()],
    wait,
  );
  const labels = targets.some(({ system }) => system === 'fibery') ? await catalog.checkLabels(range, wait) : state;
  const tallies = await reports.run(TALLIES.tallyHours, {
    selection: { range, stamps: state.stamps },
    alsoIds: writtenIds(),
  });
  // Judged before the first write, since by the last the catalog may have moved on from these totals.
  const plans = reports.read(() =>
    targets.map((target) => {
      const own = tallies.filter(
        ({ entity, seconds }) =>
          entity.system === target.system && entity.workspace === null && (seconds > 0 || entity.found !== 0),
      );
      return { target, own, objections: own.map(objectionsTo(services, target.system, own, { range, since })) };
    }),
  );

  const result: WritebackResult = {
    changes: [],
    unchanged: 0,
    freshness: withCatalog(withCatalog(freshness, state), labels),
  };
  for (const { target, own, objections } of plans) {
    const changes = await writeTo(target, own, intent, objections);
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
