import { OPEN_GATE, type Gates, type GateState } from '../core/rate-limit-state.js';
import type { Database } from './database.js';

export function storedGates(db: Database): Gates {
  function read(name: string): GateState {
    const [state] = db.column<string>('SELECT state FROM gates WHERE name = ?', name);
    return state === undefined ? OPEN_GATE : { ...OPEN_GATE, ...(JSON.parse(state) as Partial<GateState>) };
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
