import { isRecent } from '../../../core/clock.js';
import { sumOf } from '../../../core/collections.js';
import type { Range } from '../../../core/days.js';
import { cacheTtlMs } from '../../../core/settings/index.js';
import type { Wait } from '../../../core/wait.js';
import { storedDays } from '../../../store/days.js';
import { metaSlot } from '../../../store/meta.js';
import { pageSizeOf } from '../context.js';
import { lastHiddenDay } from '../retention.js';
import type { HistoryContext } from './history.js';
import { oldestStretch } from './steps.js';

/** A day is left alone for this many TTLs after a read, and all are read again in about a week of hours. */
const REST_TTLS = 24;
const TURNS = 7 * 24;

/** Checks can miss a change, so once per TTL the days that were read longest ago are read again. */
export async function continueFullRound(context: HistoryContext, range: Range, wait: Wait): Promise<void> {
  const { db, clock, settings, ensure } = context;
  const [now, ttlMs] = [clock.now(), cacheTtlMs(settings)];
  const ranAt = metaSlot<number>(db, 'history-renewed');
  if (isRecent(ranAt.get(), now - ttlMs, now)) return;

  const days = storedDays(db, range);
  const hidden = lastHiddenDay(context) ?? '';
  const due = days.filter(
    ({ day, readAt, fetchedAt }) =>
      day > hidden && readAt !== fetchedAt && !isRecent(readAt, now - REST_TTLS * ttlMs, now),
  );
  const budget = Math.max(0.8 * pageSizeOf(context), sumOf(days, ({ entries }) => entries) / TURNS);
  const stretch = oldestStretch(due, ({ readAt }) => readAt, budget);
  if (!stretch || context.source.obstacle?.(0, true, wait.spare)) return;
  ranAt.set(now);
  await ensure(stretch, wait, { freshSince: now, method: 'audit', allowPartial: true });
}
