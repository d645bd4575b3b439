import { NO_LIMIT, type RateLimitStore, type RateLimitState } from '../core/rate-limit-state.js';
import type { Database } from './database.js';

export function storedRateLimits(db: Database): RateLimitStore {
  function read(name: string): RateLimitState {
    const [state] = db.column<string>('SELECT state FROM gates WHERE name = ?', name);
    return state === undefined ? NO_LIMIT : { ...NO_LIMIT, ...(JSON.parse(state) as Partial<RateLimitState>) };
  }

  return {
    read,
    update: (name, change) =>
      db.write(() => {
        const before = read(name);
        const after = { ...before, ...change(before) };
        db.run('REPLACE INTO gates (name, state) VALUES (?, ?)', name, JSON.stringify(after));
        return after;
      }),
  };
}
