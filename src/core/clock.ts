import { setTimeout } from 'node:timers/promises';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** How far ahead a stored time may be before it is taken to mean that the clock was set back. */
export const CLOCK_SLACK_MS = 5 * SECOND;

/** Time, deliberate waits and randomness, so that a test of a TTL or a backoff need not sit through it. */
export interface Clock {
  /** Milliseconds since the Unix epoch. */
  now(): number;
  /** Rejects when the signal aborts. */
  sleep(ms: number, signal?: AbortSignal): Promise<void>;
  /** In [0, 1). For jitter only, never for secrets. */
  random(): number;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  sleep: (ms, signal) => setTimeout(ms, undefined, { signal }),
  random: () => Math.random(),
};

/** `2026-10-12T08:00:00Z` */
export function isoSeconds(ms: number): string {
  return `${new Date(ms).toISOString().slice(0, 19)}Z`;
}

/** Whether a stored time is after `since`. One from the future means the clock was set back, and proves nothing. */
export function isRecent(at: number | null | undefined, since: number, now: number): boolean {
  return typeof at === 'number' && at > since && at <= now + CLOCK_SLACK_MS;
}
