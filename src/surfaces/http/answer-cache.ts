import { setImmediate } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../core/callers.js';
import { MINUTE } from '../../core/clock.js';
import type { Services } from '../operations/services.js';
import type { Metadata } from '../../engine/reports/shapes.js';

const MAX_BYTES = 32 * 1024 * 1024;

export interface Answer {
  body: Buffer;
  /** Decides whether and for how long the answer may be reused. */
  metadata: Partial<Metadata> | undefined;
}

/** Finished answers, kept only until any process writes to the database, a day expires or the date may have changed. */
export interface AnswerCache<T extends Answer> {
  /** `key` must hold everything that the answer depends on, the caller's rights included: see `answerKey`. */
  find(key: string): Promise<T | undefined>;
  make(key: string, produce: () => Promise<T>): Promise<T>;
}

/** Callers share an answer only if all their rights are the same. A right added to `Caller` must be named here to compile. */
export function answerKey({ level, person, writesFor, seesMoney }: Caller, url: string): string {
  const rights: Record<Exclude<keyof Caller, 'origin' | 'keyId' | 'member'>, unknown> = {
    level,
    person,
    writesFor,
    seesMoney,
  };
  return `${JSON.stringify(rights)} ${url}`;
}

export function createAnswerCache<T extends Answer>({ db, clock, mirror, events }: Services): AnswerCache<T> {
  const answers = new LRUCache<string, { answer: T; revision: string; from: number; until: number }>({
    maxSize: MAX_BYTES,
    sizeCalculation: ({ answer }, key) => answer.body.length + key.length + 1000,
  });

  // Asking SQLite costs more than the rest of a repeated answer, so requests that arrive together ask once, after the last.
  let asking: Promise<string> | undefined;
  function revisionSoon(): Promise<string> {
    return (asking ??= setImmediate().then(() => {
      asking = undefined;
      return db.revision();
    }));
  }

  return {
    async find(key) {
      const kept = answers.get(key);
      const isUnchanged = kept !== undefined && kept.revision === (await revisionSoon());
      const now = clock.now();
      const isHit = isUnchanged && now >= kept.from && now < kept.until;
      events.emit('cacheLookup', 'answers', isHit);
      return isHit ? kept.answer : undefined;
    },

    async make(key, produce) {
      // Taken first: if anything is written while the answer is being made, it is never found again.
      const [revision, from] = [db.revision(), clock.now()];
      const answer = await produce();
      const { fetched_at: fetchedAt, source, complete, stale, warnings } = answer.metadata ?? {};
      if (fetchedAt && source !== 'api' && complete && !stale && !warnings?.length) {
        const expiresAt = source === 'file' ? Infinity : Date.parse(fetchedAt) + mirror.ttlMs;
        // Midnight falls on a whole minute in every zone.
        const until = Math.min(expiresAt, from - (from % MINUTE) + MINUTE);
        answers.set(key, { answer, revision, from, until });
      }
      return answer;
    },
  };
}
