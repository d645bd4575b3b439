import { MINUTE, SECOND } from '../../core/clock.js';
import { addDays } from '../../core/days.js';
import { weekOf } from '../../core/periods.js';
import type { Job } from '../../core/runtime.js';
import { waitFor } from '../../core/wait.js';
import { KEEPER_SPARE } from '../../engine/mirror/history/coverage.js';
import type { Services } from '../../surfaces/operations/services.js';

/** Keeps recent days fresh and the history whole, so that the usual reports never wait for Toggl. */
export function mirrorJobs({ mirror, clock, settings }: Services): Job[] {
  const days = settings.HOURBRIDGE_REFRESH_DAYS;
  const everyMs = Math.max(SECOND, Math.min(MINUTE, mirror.ttlMs / 10));
  const refresh: Job = {
    name: 'refresh',
    everyMs,
    async run() {
      const wait = waitFor(Infinity, { background: true });
      const { today, weekStart } = await mirror.calendar(wait);
      // The rest of this week comes in the same request, and the default report needs it.
      const range = { start: addDays(today, 1 - days), end: weekOf(today, weekStart).end };
      // Looking one tick ahead renews a day just before it expires.
      const freshSince = clock.now() - mirror.ttlMs + Math.min(everyMs, mirror.ttlMs / 10);
      await mirror.ensure(range, wait, { freshSince, strict: true, allowHeld: true });
    },
  };
  const history: Job = {
    name: 'history',
    everyMs,
    async run() {
      const { problem } = await mirror.history.ensure(waitFor(Infinity, { background: true, spare: KEEPER_SPARE }), {
        isKeeper: true,
      });
      if (problem) throw problem;
    },
  };
  return days > 0 ? [refresh, history] : [];
}
