import type { Job } from '../../../core/runtime.js';
import type { Settings } from '../../../core/settings/index.js';
import type { StatusSection } from '../../../surfaces/feature.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { loadMailings, type Mailing } from '../../digest/index.js';
import { TOPIC } from './message.js';

function mailingOf({ REMINDER_SCHEDULE: schedule, REMINDER_PERIOD: period }: Settings): Mailing | undefined {
  return schedule === undefined ? undefined : { topic: TOPIC, schedule, period, subscriptions: ['personal'] };
}

export async function reminderJobs(services: Services): Promise<Job[]> {
  const mailing = mailingOf(services.settings);
  return (await loadMailings()).mailingJobs(
    services,
    TOPIC,
    mailing && {
      ...mailing,
      send: async ({ period, dueAt }, wait) =>
        (await import('./send.js')).remind(services, period.range, { wait, dueAt }),
    },
  );
}

export async function reminderSection(): Promise<StatusSection> {
  const { mailingSection, mailingStatus } = await loadMailings();
  return mailingSection(TOPIC, 'hourbridge remind', (services) =>
    mailingStatus(services, mailingOf(services.settings), ['personal']),
  );
}
