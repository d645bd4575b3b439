import { z } from 'zod';
import { SECOND } from '../../../core/clock.js';
import { lengthOf } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { timeLeft } from '../../../core/wait.js';
import { overviewOfDays } from '../../../store/days.js';
import { flag, rangeInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Context } from '../../../surfaces/operations/operation.js';
import { metadataOf } from '../../../surfaces/operations/reporting.js';

/** Repeats an attempt after each rate limit, for as long as the caller can wait. */
async function sitOutLimits<T>(attempt: () => Promise<T>, { services, wait }: Context): Promise<T> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      const seconds = error instanceof AppError && error.code === 'RATE_LIMITED' ? error.retryAfterSeconds : undefined;
      if (seconds === undefined || seconds * SECOND > timeLeft(wait)) throw error;
      wait.onPause?.(seconds);
      await services.clock.sleep(seconds * SECOND, services.closing);
    }
  }
}

export const syncRange = defineOperation({
  name: 'sync_range',
  title: 'Fetch a range now',
  description: 'Fetches the days of a range that are missing or expired, or with force all of them.',
  input: z.strictObject({
    ...rangeInput,
    force: flag.default(false).describe('Fetch fresh days again too'),
    wait: flag.default(false).describe('Sit out a used-up quota instead of failing'),
  }),
  output: z.object({ days: z.number(), days_fetched: z.number(), entries: z.number() }),
  access: 'read',
  accessFor: ({ force }) => (force ? 'write' : 'read'),
  changes: { where: 'store', destructive: false, idempotent: true },
  route: { method: 'POST', path: '/api/v1/sync' },

  async run(input, context) {
    const {
      services: { db, mirror, clock },
      wait,
    } = context;
    const patiently = <T>(attempt: () => Promise<T>): Promise<T> =>
      input.wait ? sitOutLimits(attempt, context) : attempt();
    // Fixed at the start: a sync that sits out several hours must not find its first days expired and begin again.
    const freshSince = clock.now() - (input.force ? 0 : mirror.ttlMs);
    const range = await patiently(() => mirror.resolveRange(input, wait));
    const behind = mirror.daysBehind(range, freshSince).length;

    const freshness = await patiently(() => mirror.ensure(range, wait, { freshSince, strict: true }));
    const { entries } = overviewOfDays(db, range);
    const days = lengthOf(range);
    return { data: { days, days_fetched: behind, entries }, metadata: metadataOf(freshness, entries) };
  },
});
