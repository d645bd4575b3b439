import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { isRecent, SECOND } from '../core/clock.js';
import { AppError, systemCode, toAppError } from '../core/errors.js';
import type { Runtime } from '../core/runtime.js';
import { failClaims, findClaims, readFailure, releaseClaims, renewClaims, takeClaims, type Claim } from './claims.js';
import type { Database } from './database.js';

// These pace other processes and real I/O, so they run on real timers and not on the injected clock.
const POLL_MS = 50;
const HEARTBEAT_MS = 4 * SECOND;
const CLAIM_LIFE_MS = 20 * SECOND;

export interface SharedTask {
  /** The subjects that still need doing, such as `day:2026-10-05`. Asked again after every wait. */
  pending(): string[];
  /** Does the subjects that nobody else had claimed. It goes on after the caller has stopped waiting. */
  run(subjects: string[]): Promise<void>;
  waitMs: number;
  /** A failure younger than this is reported again instead of retried. */
  retryAfterMs?: number;
  /** Background work stops short of the quota, which is no reason for a person waiting on it to give up. */
  background?: boolean | undefined;
  /** A reason not to start, or to stop waiting, given how long the caller still has. */
  obstacle?(remainingMs: number): AppError | undefined;
  onWait?: ((pending: string[]) => void) | undefined;
  /** Ends the wait, never the work. */
  signal?: AbortSignal | undefined;
}

export interface Outcome {
  /** Whether anything needed doing. */
  waited: boolean;
  /** Empty on success. Without a `failure`, the work is still going on. */
  unfinished: string[];
  failure?: AppError;
}

/** Lets callers in any number of processes do each piece of work once, and wait for one another. */
export interface SharedTasks {
  ensure(task: SharedTask): Promise<Outcome>;
  /** Runs `work` once no other caller is running work under this subject. Closing the app waits for it. */
  exclusively<T>(subject: string, work: () => Promise<T>): Promise<T>;
  /** Whether a live process, this one included, is working on the subject now. */
  isUnderWay(subject: string): boolean;
  /** Resolves when this process has no work running. */
  idle(): Promise<void>;
}

function hasEnded(owner: string): boolean {
  const [host, pid] = owner.split(' ');
  if (host !== hostname()) return false;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return systemCode(error) === 'ESRCH';
  }
}

export function createSharedTasks(db: Database, { clock, log, closing }: Runtime): SharedTasks {
  const self = `${hostname()} ${process.pid} ${randomUUID()}`;
  const running = new Map<string, Promise<void>>();
  const sleepers = new Set<() => void>();

  function isHeld({ owner, seenAt, failure }: Claim): boolean {
    if (failure !== null) return false;
    if (owner.startsWith(self)) return running.has(owner);
    const now = clock.now();
    return isRecent(seenAt, now - CLAIM_LIFE_MS, now) && !hasEnded(owner);
  }

  function unheld(subjects: string[]): string[] {
    const held = new Set(findClaims(db, subjects).flatMap((claim) => (isHeld(claim) ? claim.subject : [])));
    return subjects.filter((subject) => !held.has(subject));
  }

  function failureSince(subjects: string[], since: number): AppError | undefined {
    const failed = findClaims(db, subjects).find(
      ({ failure, seenAt }) => failure !== null && isRecent(seenAt, since, clock.now()),
    );
    return failed?.failure ? readFailure(failed.failure) : undefined;
  }

  /** If the claims cannot be written they expire by themselves. */
  function tryTo(write: () => void): void {
    try {
      write();
    } catch (error) {
      log.warn({ err: error }, 'could not update claims');
    }
  }

  async function perform(task: SharedTask, subjects: string[], owner: string): Promise<AppError | undefined> {
    const heartbeat = setInterval(() => tryTo(() => renewClaims(db, owner, clock.now())), HEARTBEAT_MS);
    try {
      await task.run(subjects);
      releaseClaims(db, owner);
      return undefined;
    } catch (error) {
      const failure = closing.aborted ? shuttingDown() : toAppError(error);
      if (failure.code === 'INTERNAL_ERROR') log.error({ err: error }, 'shared work failed');
      const ours = closing.aborted || (task.background && failure.code === 'RATE_LIMITED');
      tryTo(() => (ours ? releaseClaims(db, owner) : failClaims(db, owner, failure, clock.now())));
      return failure;
    } finally {
      clearInterval(heartbeat);
    }
  }

  function start(
    task: SharedTask,
    pending: () => string[],
    onEnd: (subjects: string[], failure?: AppError) => void,
  ): void {
    const owner = `${self} ${randomUUID()}`;
    const subjects = db.write(() => {
      const free = unheld(pending());
      takeClaims(db, free, owner, clock.now());
      return free;
    });
    if (subjects.length === 0) return;
    const job = perform(task, subjects, owner).then((failure) => {
      running.delete(owner);
      onEnd(subjects, failure);
      for (const wake of sleepers) wake();
    });
    running.set(owner, job);
  }

  function nap(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, ms);
      sleepers.add(wake);
    });
  }

  async function ensure(task: SharedTask): Promise<Outcome> {
    const deadline = performance.now() + task.waitMs;
    // What our own run has done is done, even if the clock has jumped and `pending` disagrees.
    const done = new Set<string>();
    const pending = (): string[] => task.pending().filter((subject) => !done.has(subject));
    const own: { failure?: AppError } = {};

    for (let waited = false; ; waited = true) {
      if (closing.aborted) throw shuttingDown();
      task.signal?.throwIfAborted();
      const lookedAt = performance.now();
      const unfinished = pending();
      if (unfinished.length === 0) return { waited, unfinished };

      const remainingMs = deadline - performance.now();
      const since = waited ? -Infinity : task.retryAfterMs ? clock.now() - task.retryAfterMs : Infinity;
      const failure = own.failure ?? failureSince(unfinished, since) ?? task.obstacle?.(remainingMs);
      if (failure) return { waited: true, unfinished, failure };

      try {
        if (unheld(unfinished).length > 0) {
          start(task, pending, (subjects, error) => {
            if (error) own.failure = error;
            else for (const subject of subjects) done.add(subject);
          });
        }
      } catch (error) {
        return { waited: true, unfinished, failure: toAppError(error) };
      }
      if (remainingMs <= 0) return { waited: true, unfinished };
      task.onWait?.(unfinished);
      // Where looking is costly, as with thousands of days or entities, it is done less often.
      await nap(Math.min(Math.max(POLL_MS, 20 * (performance.now() - lookedAt)), remainingMs));
    }
  }

  async function exclusively<T>(subject: string, work: () => Promise<T>): Promise<T> {
    const own: { result?: Promise<T> } = {};
    const { failure } = await ensure({
      pending: () => [subject],
      // A failure is this caller's alone. Left with the claim, it would be handed to those who wait their turn.
      async run() {
        own.result = work();
        await Promise.allSettled([own.result]);
      },
      waitMs: Infinity,
    });
    if (!own.result) throw toAppError(failure);
    return own.result;
  }

  return {
    ensure,
    exclusively,
    isUnderWay: (subject) => unheld([subject]).length === 0,
    async idle() {
      while (running.size > 0) await Promise.all(running.values());
    },
  };
}

function shuttingDown(): AppError {
  return new AppError('INCOMPLETE_RANGE', 'hourbridge is shutting down. Ask again shortly.', { retryAfterSeconds: 5 });
}
