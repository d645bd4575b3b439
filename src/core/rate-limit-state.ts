import { CLOCK_SLACK_MS } from './clock.js';

/** What is known of one outside limit. Every process that uses the same token shares it. */
export interface RateLimitState {
  /** When the latest request left, or in a burst would have left at the steady pace. */
  sentAt: number;
  /** No request may leave before this. */
  blockedUntil: number;
  /** When the block was set, which tells a long block from a clock that was set back. */
  blockedAt: number;
  quotaRemaining: number | null;
  /** The largest allowance seen, since Toggl states only what is left. */
  quotaTotal: number | null;
  quotaResetsAt: number;
  /** How far the service's clock was ahead of ours at its latest reply. */
  clockSkewMs: number;
}

export interface RateLimitStore {
  read(name: string): RateLimitState;
  /** Reads, changes and writes in one step that no other process can come between. */
  update(name: string, change: (state: RateLimitState) => Partial<RateLimitState>): RateLimitState;
}

export const NO_LIMIT: RateLimitState = {
  sentAt: 0,
  blockedUntil: 0,
  blockedAt: 0,
  quotaRemaining: null,
  quotaTotal: null,
  quotaResetsAt: 0,
  clockSkewMs: 0,
};

export function blockedFor(state: RateLimitState, now: number): number {
  return now < state.blockedAt - CLOCK_SLACK_MS ? 0 : Math.max(0, state.blockedUntil - now);
}

/** RateLimitStore for the one request that has to be made before there is a database. */
export function rateLimitsInMemory(): RateLimitStore {
  const states = new Map<string, RateLimitState>();
  const read = (name: string): RateLimitState => states.get(name) ?? NO_LIMIT;
  return {
    read,
    update(name, change) {
      states.set(name, { ...read(name), ...change(read(name)) });
      return read(name);
    },
  };
}
