import { CLOCK_SLACK_MS, SECOND, type Clock } from '../core/clock.js';
import { describeWait } from '../core/durations.js';
import { AppError } from '../core/errors.js';
import { blockedFor, type RateLimitStore } from '../core/rate-limit-state.js';

/** The share of a quota that background work leaves for people. */
const RESERVE = 1 / 5;

export const reserveOf = (total: number): number => Math.ceil(total * RESERVE);

export interface Quota {
  remaining: number;
  resetsInSeconds: number;
}

export interface LimitsView {
  backoffUntil: number | null;
  quota: { remaining: number; total: number; resetsAt: number } | null;
  /** How far the service's clock was ahead of ours at its latest reply. */
  clockSkewMs: number;
}

interface LimitsOptions {
  service: string;
  /** Names the token, so that processes that use the same one share its limits. */
  limitName: string;
  rateLimits: RateLimitStore;
  clock: Clock;
  intervalMs: number;
  /** How many requests may leave at once, after a lull. */
  burst: number;
}

/** The pace, backoff and quotas of one token. `bucket` names a quota, where a service has several. */
export interface Limits {
  /** Why no request can go out within `patienceMs`, if that is so. */
  obstacle(patienceMs: number, bucket: string, background: boolean, spare?: number): AppError | undefined;
  /** Takes the next slot and returns 0, or returns how long to wait before asking again. */
  takeSlot(): number;
  backOff(ms: number): void;
  noteQuota(bucket: string, quota: Quota): void;
  noteClock(serviceTime: number): void;
  view(bucket: string): LimitsView;
}

export function createLimits({ service, limitName, rateLimits, clock, intervalMs, burst }: LimitsOptions): Limits {
  function view(bucket: string): LimitsView {
    const now = clock.now();
    const own = rateLimits.read(limitName);
    const backoffMs = blockedFor(own, now);
    const state = rateLimits.read(`${limitName}:${bucket}`);
    const { quotaRemaining: remaining, quotaTotal: total } = state;
    const known =
      remaining !== null && total !== null && blockedFor({ ...state, blockedUntil: state.quotaResetsAt }, now) > 0;
    return {
      backoffUntil: backoffMs > 0 ? now + backoffMs : null,
      quota: known ? { remaining, total, resetsAt: state.quotaResetsAt } : null,
      clockSkewMs: own.clockSkewMs,
    };
  }

  function limited(reason: string, until: number): AppError {
    const retryAfterSeconds = (until - clock.now()) / SECOND;
    return new AppError('RATE_LIMITED', `${reason} Try again in ${describeWait(retryAfterSeconds)}.`, {
      retryAfterSeconds,
    });
  }

  return {
    view,

    obstacle(patienceMs, bucket, background, spare = 0) {
      const { backoffUntil, quota } = view(bucket);
      if (quota && quota.remaining <= 0) return limited(`${service}'s hourly quota is used up.`, quota.resetsAt);
      if (quota && background && quota.remaining <= reserveOf(quota.total) + spare) {
        return limited(`What is left of ${service}'s hourly quota is kept for people.`, quota.resetsAt);
      }
      if (backoffUntil !== null && backoffUntil - clock.now() > patienceMs) {
        return limited(`${service} has asked for a pause in requests.`, backoffUntil);
      }
      return undefined;
    },

    takeSlot() {
      let waitMs = 0;
      rateLimits.update(limitName, (state) => {
        const now = clock.now();
        // A time further ahead than a burst can put it means that the clock was set back.
        const steadyAt = state.sentAt > now + burst * intervalMs || intervalMs < 1 ? now : state.sentAt + intervalMs;
        waitMs = Math.ceil(Math.max(0, steadyAt - (burst - 1) * intervalMs - now, blockedFor(state, now)));
        return waitMs === 0 ? { sentAt: Math.max(now, steadyAt) } : {};
      });
      return waitMs;
    },

    noteClock(serviceTime) {
      const clockSkewMs = serviceTime - clock.now();
      if (Math.abs(clockSkewMs - rateLimits.read(limitName).clockSkewMs) > CLOCK_SLACK_MS)
        rateLimits.update(limitName, () => ({ clockSkewMs }));
    },
    backOff(ms) {
      const now = clock.now();
      rateLimits.update(limitName, (state) => ({
        blockedAt: now,
        blockedUntil: now + Math.max(ms, blockedFor(state, now)),
      }));
    },

    noteQuota(bucket, { remaining, resetsInSeconds }) {
      const now = clock.now();
      rateLimits.update(`${limitName}:${bucket}`, (state) => ({
        blockedAt: now,
        quotaRemaining: remaining,
        // A total from long ago may be that of another plan.
        quotaTotal: Math.max(remaining + 1, now - state.quotaResetsAt < 3600 * SECOND ? (state.quotaTotal ?? 0) : 0),
        quotaResetsAt: now + resetsInSeconds * SECOND,
      }));
    },
  };
}
