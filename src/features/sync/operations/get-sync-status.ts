import { z } from 'zod';
import { isoSeconds, isRecent } from '../../../core/clock.js';
import { toRanges } from '../../../core/days.js';
import { digestStatusSchema } from '../../digest/shapes.js';
import { digestStatus } from '../../digest/status.js';
import { LIMITED_VIEW } from '../../../engine/mirror/freshness.js';
import { ALL_DAYS, storedDays } from '../../../store/days.js';
import { findPersonIds } from '../../../store/people.js';
import { totalOf } from '../../../engine/reports/sql/totals.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';

const time = z.string().nullable();
const timeOf = (ms: number | null | undefined): string | null => (ms ? isoSeconds(ms) : null);

export const getSyncStatus = defineOperation({
  name: 'get_sync_status',
  title: 'Sync status',
  description:
    'Which days are stored and fresh, what is left of the Toggl quota, any backoff, the last error and the next digest. Costs no request.',
  input: z.strictObject({}),
  output: z.object({
    source: z.enum(['api', 'file', 'demo']),
    workspace_id: z.string().nullable(),
    today: z.string(),
    timezone: z.string(),
    ttl_seconds: z.number(),
    coverage: z.object({
      days: z.number(),
      fresh_days: z.number(),
      entries: z.number(),
      ranges: z.array(z.object({ start_date: z.string(), end_date: z.string() })),
      last_fetched_at: time,
    }),
    quota: z.object({ remaining: z.number(), total: z.number(), resets_at: z.string() }).nullable(),
    backoff_until: time,
    last_error: z.object({ code: z.string(), message: z.string(), at: z.string() }).nullable(),
    digest: digestStatusSchema.nullable(),
  }),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/status' },
  tool: true,
  offline: true,

  run(_input, { services, caller }) {
    const { db, mirror, clock } = services;
    const { source, roster, ttlMs } = mirror;
    const obstacle = source.obstacle?.(Infinity, false);
    if (obstacle?.code === 'SERVICE_NOT_INITIALIZED') throw obstacle;

    const now = clock.now();
    const days = storedDays(db, ALL_DAYS);
    const userIds = caller.person === undefined ? undefined : findPersonIds(db, caller.person);
    const account = roster.known();
    const { today, timeZone } = mirror.knownCalendar();
    const { quota, backoffUntil } = source.limits?.() ?? {};
    const lastError = mirror.lastError.get();
    return {
      data: {
        source: source.kind,
        workspace_id: account && source.kind === 'api' ? String(account.workspaceId) : null,
        today,
        timezone: timeZone,
        ttl_seconds: ttlMs / 1000,
        coverage: {
          days: days.length,
          fresh_days: days.filter(({ fetchedAt }) => isRecent(fetchedAt, now - ttlMs, now)).length,
          entries: totalOf(db, { range: ALL_DAYS, userIds }).entries,
          ranges: toRanges(days.map(({ day }) => day)).map(({ start, end }) => ({ start_date: start, end_date: end })),
          last_fetched_at: timeOf(Math.max(0, ...days.map(({ fetchedAt }) => fetchedAt))),
        },
        quota: quota
          ? { remaining: Math.max(0, quota.remaining), total: quota.total, resets_at: isoSeconds(quota.resetsAt) }
          : null,
        backoff_until: timeOf(backoffUntil),
        last_error: lastError
          ? { code: lastError.code, message: lastError.message, at: isoSeconds(lastError.at) }
          : null,
        digest: digestStatus(services),
      },
      metadata: { warnings: account?.admin === false ? [LIMITED_VIEW] : [] },
    };
  },
});
