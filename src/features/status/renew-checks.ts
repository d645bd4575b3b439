import { isRecent, SECOND } from '../../core/clock.js';
import { latestChecks, runChecks } from '../../surfaces/operations/checks.js';
import type { Services } from '../../surfaces/operations/services.js';

const SUBJECT = 'checks';
/** A second press of the button, or another admin's, gets the same result and costs nothing. */
const REUSE_MS = 30 * SECOND;
/** After this the page is shown, and fills in by itself. */
const LONGEST_WAIT_SECONDS = 5;

export const isChecking = ({ sharedTasks }: Services): boolean => sharedTasks.isUnderWay(SUBJECT);

export async function renewChecks(services: Services): Promise<void> {
  const { sharedTasks, clock, settings } = services;
  const since = clock.now() - REUSE_MS;
  const { failure } = await sharedTasks.ensure({
    pending() {
      const latest = latestChecks(services);
      return latest?.isCurrent && isRecent(latest.at, since, clock.now()) ? [] : [SUBJECT];
    },
    async run() {
      await runChecks(services);
    },
    waitMs: Math.min(LONGEST_WAIT_SECONDS, settings.HOURBRIDGE_WAIT_SECONDS) * SECOND,
  });
  if (failure) throw failure;
}
