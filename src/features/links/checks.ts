import type { Check } from '../../core/checks.js';
import { addDays } from '../../core/days.js';
import type { EntityIdentity } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import { waitFor } from '../../core/wait.js';
import { entitiesWithTime } from '../../engine/reports/sql/all-time.js';
import { ALL_DAYS } from '../../store/days.js';
import { entitiesById, identityOf } from '../../store/entities.js';
import { firstDayWithEntries } from '../../store/entries.js';
import type { Services } from '../../surfaces/operations/services.js';

/** What is fetched, if nothing has been, to see where time is tracked. */
const SAMPLE_DAYS = 28;

async function trackedEntities({ db, mirror, linker, settings, toggl }: Services): Promise<EntityIdentity[]> {
  if (toggl && firstDayWithEntries(db) === undefined) {
    const { today } = mirror.knownCalendar();
    const wait = waitFor(settings.HOURBRIDGE_WAIT_SECONDS, { leavesReserve: true });
    // Toggl's own lines say what is wrong with it.
    await mirror
      .ensure({ start: addDays(today, 1 - SAMPLE_DAYS), end: today }, wait, { freshSince: 0, allowPartial: true })
      .catch((error: unknown) => {
        if (!(error instanceof AppError)) throw error;
      });
  }
  linker.catchUp();
  return entitiesById(db, entitiesWithTime(db, ALL_DAYS, undefined))
    .filter(({ workspace }) => workspace === null)
    .map(identityOf);
}

export async function checkPlanners(services: Services): Promise<Check[]> {
  const checks: Check[] = [];
  for (const planner of services.catalog.planners)
    checks.push(...((await planner.check?.(() => trackedEntities(services))) ?? []));
  return checks;
}
