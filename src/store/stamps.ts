import { AppError } from '../core/errors.js';
import type { Database } from './database.js';
import { metaSlot } from './meta.js';

/** The settings that derived data must have been built under: by the name of a `meta` value, its `signature`. */
export type Stamps = Record<string, string>;

/** Another process on the same database has rebuilt the links, or asked Fibery again, under its own settings. */
export class SettingsConflict extends AppError {
  constructor() {
    const message =
      'Another hourbridge process is using this database with other settings for references or Fibery. ' +
      'Ask again, and give all processes the same settings.';
    super('INCOMPLETE_RANGE', message, { retryAfterSeconds: 5 });
  }
}

/** Call it inside the transaction that relies on them. */
export function requireStamps(db: Database, stamps: Stamps): void {
  for (const [name, signature] of Object.entries(stamps)) {
    if (metaSlot<{ signature: string }>(db, name).get()?.signature !== signature) throw new SettingsConflict();
  }
}
