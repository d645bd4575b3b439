import type { Database } from './database.js';

/** One named JSON value, for state too small to deserve a table. */
export interface Slot<T> {
  get(): T | undefined;
  set(value: T): void;
}

export function metaSlot<T>(db: Database, name: string): Slot<T> {
  return {
    get() {
      const [value] = db.column<string>('SELECT value FROM meta WHERE name = ?', name);
      return value === undefined ? undefined : (JSON.parse(value) as T);
    },
    set: (value) => void db.run('REPLACE INTO meta (name, value) VALUES (?, ?)', name, JSON.stringify(value)),
  };
}
