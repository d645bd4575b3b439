import { LOCAL_ADMIN } from '../../core/callers.js';
import type { Check } from '../../core/checks.js';
import { AppError } from '../../core/errors.js';
import { waitFor } from '../../core/wait.js';
import type { Summary } from '../../engine/reports/summary.js';
import { createProgressBar } from '../../surfaces/cli/progress.js';
import { runChecks } from '../../surfaces/operations/checks.js';
import { execute, type Result } from '../../surfaces/operations/operation.js';
import type { App } from '../../surfaces/operations/services.js';
import { getTimeReport } from '../reports/index.js';

/** A first report also reads the member list and the planners, and somebody is watching. */
const LEAST_WAIT_SECONDS = 120;

export interface FirstReport {
  /** Undefined if it could not be fetched. A failed check then says why. */
  lastWeek?: Result<Summary>;
  checks: Check[];
}

/** The total comes before the checks, in case the quota does not reach for both. */
export async function firstReport(app: App): Promise<FirstReport> {
  const bar = createProgressBar(false);
  const wait = waitFor(Math.max(LEAST_WAIT_SECONDS, app.settings.HOURBRIDGE_WAIT_SECONDS), bar);
  const input = { period: 'last-week', group_by: 'user' };
  const outcome = await execute(getTimeReport, input, { services: app, caller: LOCAL_ADMIN, wait })
    .catch((error: unknown) => {
      if (error instanceof AppError) return error;
      throw error;
    })
    .finally(() => bar.clear());

  if (!(outcome instanceof AppError)) return { lastWeek: outcome, checks: await runChecks(app) };
  const message = `${outcome.message} The settings are saved, so \`hourbridge report --period last-week\` can ask again.`;
  return { checks: [{ name: 'last week', status: 'failed', message }] };
}
