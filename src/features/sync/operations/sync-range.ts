import { z } from 'zod';
import { SECOND } from '../../../core/clock.js';
import { isWithin, lengthOf, spanOfDays, toRanges } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { timeLeft } from '../../../core/wait.js';
import { heldDays, overviewOfDays } from '../../../store/days.js';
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
    accept_removals: flag
      .default(false)
      .describe('Carry out the removals that are held, in the range or else everywhere'),
    wait: flag.default(false).describe('Sit out a used-up quota instead of failing'),
  }),
  output: z.object({ days: z.number(), days_fetched: z.number(), entries: z.number() }),
  access: 'read',
  accessFor: ({ force, accept_removals: accepts }) => (force || accepts ? 'write' : 'read'),
  changes: { where: 'store', destructive: true, idempotent: true },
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
    const { accept_removals: acceptRemovals } = input;
    const held = acceptRemovals ? heldDays(db).map(({ day }) => day) : [];
    const isGiven = (input.period ?? input.start_date ?? input.end_date) !== undefined;
    const range =
      !isGiven && held.length > 0 ? spanOfDays(held) : await patiently(() => mirror.resolveRange(input, wait));
    const accepted = held.filter((day) => isWithin(range, day));
    const behind = new Set([...mirror.daysBehind(range, freshSince), ...accepted]).size;
    for (const stretch of toRanges(accepted)) {
      await patiently(() =>
        mirror.ensure(stretch, wait, { freshSince: clock.now(), method: 'read', acceptRemovals, strict: true }),
      );
    }
    const method = input.force ? 'read' : undefined;
    const freshness = await patiently(() =>
      mirror.ensure(range, wait, { freshSince, method, acceptRemovals, strict: true }),
    );
    const { entries } = overviewOfDays(db, range);
    const days = lengthOf(range);
    return { data: { days, days_fetched: behind, entries }, metadata: metadataOf(freshness, entries) };
  },
});
