import type { Database } from '../../store/database.js';
import type { Services } from '../../surfaces/operations/services.js';

// The demo's closing needs a month of entries, linked and priced. Most commands never look at it, so it is made on first need.
const demos = new WeakMap<Database, Promise<void> | undefined>();

export function planDemo({ db }: Services): Promise<void> {
  demos.set(db, undefined);
  return Promise.resolve();
}

/** The database, once it holds every closing. */
export async function readyDatabase(services: Services): Promise<Database> {
  const { db } = services;
  if (demos.has(db)) {
    const filled = demos.get(db) ?? import('./demo.js').then(({ closeLastMonth }) => closeLastMonth(services));
    demos.set(db, filled);
    await filled;
  }
  return db;
}
