import { isoSeconds } from '../../core/clock.js';
import { nextRun } from './schedule.js';
import { deliveriesOf, listDeliveries, type Delivery } from './sql/deliveries.js';
import { channelsOf } from './destinations.js';
import { asTheyStand } from './ledger.js';
import type { DigestServices } from './services.js';
import type { DigestStatus } from './shapes.js';
import { scheduleOf, storedTimetable } from './timetable.js';

function latestPeriod({ db, sharedWork }: DigestServices): DigestStatus['latest'] {
  const [newest] = listDeliveries(db, 1).deliveries;
  if (!newest) return null;
  const counts: Record<Delivery['state'], number> = { sending: 0, sent: 0, failed: 0, unknown: 0 };
  for (const { state } of asTheyStand(deliveriesOf(db, newest), sharedWork)) counts[state]++;
  return { start_date: newest.start, end_date: newest.end, counts };
}

/** Null when nothing is scheduled: without a channel, and for a file or the demo. */
export function digestStatus(services: DigestServices): DigestStatus | null {
  const { settings, db, clock, mirror } = services;
  const channels = channelsOf(settings);
  if (channels.length === 0 || mirror.source.kind !== 'api') return null;

  const next = nextRun(scheduleOf(settings), clock.now(), mirror.knownCalendar().timeZone);
  const open = storedTimetable(db).get()?.run;
  // `digest send` may have delivered what the run was waiting to try again.
  const isMended = open?.failures && deliveriesOf(db, open.period.range).every(({ state }) => state !== 'failed');
  const run = isMended ? undefined : open;
  return {
    schedule: settings.DIGEST_SCHEDULE,
    period: settings.DIGEST_PERIOD,
    channels,
    next_run_at: next === undefined ? null : isoSeconds(next),
    waiting: run
      ? {
          start_date: run.period.range.start,
          end_date: run.period.range.end,
          reason: run.reason,
          retry_at: isoSeconds(run.retryAt),
        }
      : null,
    latest: latestPeriod(services),
  };
}
