import type { Day } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import type { Wait } from '../../../core/wait.js';
import { LIMITED_VIEW } from '../freshness.js';
import type { Mirror } from '../mirror.js';
import type { HistoryState } from './history.js';

/**
 * The history, for those who overwrite another system's figures with it. It throws unless every day is there, is the
 * whole team's and is in no doubt. With `allowStale`, days that could not be renewed count as last fetched.
 */
export async function requireWholeHistory(
  mirror: Mirror,
  wait: Wait,
  { start, allowStale }: { start?: Day | undefined; allowStale?: boolean } = {},
): Promise<HistoryState> {
  const state = await mirror.history.ensure(wait, { start, checksRetention: true });
  const { freshness, problem } = state;
  await mirror.requireNoDoubt(wait);
  if (!freshness.complete || (freshness.stale && !allowStale))
    throw problem ?? new AppError('INCOMPLETE_RANGE', freshness.warnings.join(' '));
  if (freshness.warnings.includes(LIMITED_VIEW)) throw new AppError('SERVICE_NOT_INITIALIZED', LIMITED_VIEW);
  return state;
}
