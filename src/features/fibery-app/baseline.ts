import { MINUTE } from '../../core/clock.js';
import type { Pass } from './sql/views.js';

/** Covers the difference between the two clocks, and the time that Fibery spends on the other types. */
const SLACK_MS = 30 * MINUTE;

/**
 * The pass whose rows Fibery's copy is sure to hold, or null when only a full sync is safe. `passes` are those of one
 * account and type, oldest first. Fibery says only when its last good sync ran: not whether that is the start or the
 * end, nor which filters it had.
 */
export function baselineOf(passes: readonly Pass[], viewId: number, lastSynchronizedAt: number | null): number | null {
  if (lastSynchronizedAt === null) return null;
  // Where several fit, the earliest is safe: it costs only some rows sent twice.
  const baseline = passes.find(
    ({ askedSince, beganAt, endedAt }) =>
      endedAt !== null &&
      // If Fibery still names the time that it named then, it did not keep what that pass sent.
      (askedSince === null || askedSince < lastSynchronizedAt) &&
      lastSynchronizedAt >= beganAt - SLACK_MS &&
      lastSynchronizedAt <= endedAt + SLACK_MS,
  );
  if (!baseline) return null;
  // Other filters or another key may have left rows in the copy that this view has never seen.
  return passes.some((pass) => pass.id >= baseline.id && pass.viewId !== viewId) ? null : baseline.id;
}
