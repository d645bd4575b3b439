import { DAY, SECOND } from '../../core/clock.js';
import type { Job } from '../../core/runtime.js';
import { digestMailing, subscriptionOf } from './destinations.js';
import { tick, type ScheduledMailing } from './scheduler.js';
import type { DigestServices } from './services.js';
import { DIGEST } from './sql/deliveries.js';
import { storedTimetable } from './timetable.js';

/** Keeps a mailing's schedule while `serve` runs. Without a mailing, the topic is switched off. */
export function mailingJobs(services: DigestServices, topic: string, mailing: ScheduledMailing | undefined): Job[] {
  if (mailing) return [{ name: topic, everyMs: 10 * SECOND, run: () => tick(services, mailing) }];

  // Time during which it is switched off is not downtime, so nothing is made up when it is switched on again.
  const timetable = storedTimetable(services.db, topic);
  let isLeftOver = Boolean(timetable.get());
  const forget = (): Promise<void> => {
    if (isLeftOver) timetable.set(null);
    isLeftOver = false;
    return Promise.resolve();
  };
  return isLeftOver ? [{ name: topic, everyMs: DAY, run: forget }] : [];
}

export function digestJobs(services: DigestServices): Job[] {
  const mailing = digestMailing(services.settings);
  const send: ScheduledMailing['send'] = async ({ period, dueAt, subscriptions }, wait) =>
    (await import('./send.js')).sendDigest(services, period, {
      wait,
      dueAt,
      includes: (destination) => subscriptions.includes(subscriptionOf(destination)),
    });
  return mailingJobs(services, DIGEST, mailing && { ...mailing, send });
}
