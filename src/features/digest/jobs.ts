import { DAY, SECOND } from '../../core/clock.js';
import type { Job } from '../../core/runtime.js';
import { channelsOf } from './destinations.js';
import { tick } from './scheduler.js';
import type { DigestServices } from './services.js';
import { storedTimetable } from './timetable.js';

export function digestJobs(services: DigestServices): Job[] {
  if (channelsOf(services.settings).length > 0)
    return [{ name: 'digest', everyMs: 10 * SECOND, run: () => tick(services) }];

  // The last channel was taken away. Time without a channel is not downtime, so nothing is made up when one comes back.
  const timetable = storedTimetable(services.db);
  let isLeftOver = Boolean(timetable.get());
  const forget = (): Promise<void> => {
    if (isLeftOver) timetable.set(null);
    isLeftOver = false;
    return Promise.resolve();
  };
  return isLeftOver ? [{ name: 'digest', everyMs: DAY, run: forget }] : [];
}
