import { z } from 'zod';
import { isoSeconds, isRecent } from '../../../core/clock.js';
import { sumOf } from '../../../core/collections.js';
import { toRanges } from '../../../core/days.js';
import { asRangeInput } from '../../../core/periods.js';
import { checksStopped } from '../../../engine/mirror/checks/trust.js';
import { clockProblem } from '../../../engine/mirror/clock-skew.js';
import { LIMITED_VIEW } from '../../../engine/mirror/freshness.js';
import { describeHeld } from '../../../engine/mirror/removals.js';
import { rangeShape } from '../../../engine/reports/shapes.js';
import { totalOf } from '../../../engine/reports/sql/totals.js';
import { ALL_DAYS, heldDays, storedDays } from '../../../store/days.js';
import { findPersonIds } from '../../../store/people.js';
import { collect, type Feature, type StatusSection } from '../../../surfaces/feature.js';
import type { Context, Operation, Result } from '../../../surfaces/operations/operation.js';

const time = z.string().nullable();
const timeOf = (ms: number | null | undefined): string | null => (ms ? isoSeconds(ms) : null);

const mirrorSchema = z.object({
  source: z.enum(['api', 'file', 'demo']),
  workspace_id: z.string().nullable(),
  today: z.string(),
  timezone: z.string(),
  ttl_seconds: z.number(),
  coverage: z.object({
    days: z.number(),
    fresh_days: z.number(),
    entries: z.number(),
    ranges: z.array(z.object(rangeShape)),
    last_fetched_at: time,
  }),
  history: z.object({
    start_date: z.string().nullable(),
    days: z.number(),
    stored_days: z.number(),
    complete: z.boolean(),
    expected_at: time,
  }),
  checks_stopped: z.object({ reason: z.string(), until: z.string() }).nullable(),
  held_removals: z.object({ entries: z.number(), ranges: z.array(z.object(rangeShape)) }).nullable(),
  quota: z.object({ remaining: z.number(), total: z.number(), resets_at: z.string() }).nullable(),
  backoff_until: time,
  last_error: z.object({ code: z.string(), message: z.string(), at: z.string() }).nullable(),
});

export type MirrorStatus = z.output<typeof mirrorSchema>;

function mirrorStatus({ services, caller }: Context): Result<MirrorStatus> {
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
  const progress = mirror.history.progress();
  const stopped = checksStopped(services);
  const held = heldDays(db);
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
        ranges: toRanges(days.map(({ day }) => day)).map(asRangeInput),
        last_fetched_at: timeOf(Math.max(0, ...days.map(({ fetchedAt }) => fetchedAt))),
      },
      history: {
        start_date: progress.start ?? null,
        days: progress.days,
        stored_days: progress.storedDays,
        complete: progress.start !== undefined && progress.storedDays === progress.days,
        expected_at: timeOf(progress.expectedAt),
      },
      checks_stopped: stopped ? { reason: stopped.reason, until: isoSeconds(stopped.until) } : null,
      held_removals:
        held.length > 0 && caller.person === undefined
          ? { entries: sumOf(held, (day) => day.held), ranges: toRanges(held.map(({ day }) => day)).map(asRangeInput) }
          : null,
      quota: quota
        ? { remaining: Math.max(0, quota.remaining), total: quota.total, resets_at: isoSeconds(quota.resetsAt) }
        : null,
      backoff_until: timeOf(backoffUntil),
      last_error: lastError ? { code: lastError.code, message: lastError.message, at: isoSeconds(lastError.at) } : null,
    },
    metadata: {
      warnings: [
        account?.admin === false && LIMITED_VIEW,
        held.length > 0 && describeHeld(held),
        clockProblem(source.limits?.()),
      ].filter((warning) => typeof warning === 'string'),
    },
  };
}

export const sectionsOf = (features: readonly Feature[]): Promise<StatusSection[]> =>
  collect<StatusSection>(features, (feature) => feature.status?.());

/** Other features add their sections to the answer, so its shape depends on which there are. */
export async function defineSyncStatus(
  features: readonly Feature[],
): Promise<Operation<z.ZodObject, z.ZodType<MirrorStatus & Record<string, unknown>>>> {
  const sections = await sectionsOf(features);
  return {
    name: 'get_sync_status',
    title: 'Sync status',
    description:
      'Which days are stored and fresh, the history, the Toggl quota, backoff, last error and next digest. Costs no request.',
    input: z.strictObject({}),
    output: z.object({
      ...mirrorSchema.shape,
      ...Object.fromEntries(sections.map(({ name, schema }) => [name, schema.nullable()])),
    }),
    access: 'read',
    personal: true,
    route: { method: 'GET', path: '/api/v1/status' },
    tool: true,
    offline: true,

    run(_input, context) {
      const { data, metadata } = mirrorStatus(context);
      const added = Object.fromEntries(sections.map((section) => [section.name, section.read(context.services)]));
      return { data: { ...data, ...added }, metadata };
    },
  };
}
