import { MINUTE } from '../../../core/clock.js';
import type { Job } from '../../../core/runtime.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { loadMailings } from '../../digest/index.js';
import { storedSwitches, switchName, switchOn } from './sql.js';

export async function alertJobs(services: Services): Promise<Job[]> {
  const { db, clock, settings } = services;
  const { teamDestinations } = await loadMailings();
  // Fibery's database is for digests alone.
  const destinations = teamDestinations(settings).filter(({ channel }) => channel !== 'fibery');
  const names = (destinations.length > 0 ? settings.BUDGET_ALERTS : []).flatMap((kind) =>
    settings.BUDGET_ALERT_PERCENTS.map((percent) => switchName({ kind, percent })),
  );

  async function run(): Promise<void> {
    const switchedOnAt = switchOn(db, [...new Set(names)], clock.now());
    if (names.length > 0) await (await import('./check.js')).checkBudgets(services, destinations, switchedOnAt);
  }
  const hasWork = names.length > 0 || Object.keys(storedSwitches(db)).length > 0;
  return hasWork ? [{ name: 'budget-alerts', everyMs: 15 * MINUTE, run }] : [];
}
