import { SECOND, type Clock } from './clock.js';

export interface Progress {
  /** Days of the range that are fresh, out of `total`. */
  done: number;
  total: number;
}

/** How long a caller will wait for outside services, shared by all the steps of one call. */
export interface Wait {
  /** On the `performance.now()` scale. */
  deadline: number;
  /** When the first step began, by the app's clock. What is fetched since is fresh for all the others, whatever the TTL. */
  question?: { askedAt?: number } | undefined;
  /** Nobody asked for this, so it leaves part of the quota alone and does not hurry to retry a failure. */
  background?: boolean | undefined;
  /** Leaves part of the quota alone even though somebody asked. */
  leavesReserve?: boolean | undefined;
  /** With `background`: how many more requests to leave, for background work that is more urgent. */
  spare?: number | undefined;
  /** Ends the wait; a fetch goes on. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Told when a rate limit is being sat out. */
  onPause?: ((seconds: number) => void) | undefined;
}

export function waitFor(seconds: number, options: Omit<Wait, 'deadline'> = {}): Wait {
  return { question: {}, ...options, deadline: performance.now() + seconds * SECOND };
}

export function timeLeft(wait: Wait): number {
  return Math.max(0, wait.deadline - performance.now());
}

/** How a request made during this wait treats the quota. */
export function quotaUseOf({ background, leavesReserve, spare }: Wait): {
  background: boolean;
  spare: number | undefined;
} {
  return { background: background === true || leavesReserve === true, spare };
}

export function askedAt({ question = {} }: Wait, clock: Clock): number {
  return (question.askedAt = Math.min(question.askedAt ?? Infinity, clock.now()));
}
