// What `loadBilling` gives to other features.
import type { Selection } from '../../engine/reports/sql/selection.js';
import type { Services } from '../../surfaces/operations/services.js';
import type { BilledEntry } from './billed.js';
import { QUERIES } from './queries.js';
import { closingById, recordOf, type Closing } from './sql/closings.js';
import { readyDatabase } from './stored.js';

export { listClosings } from './operations/list-closings.js';
export { requireSure } from './record.js';
export { nameOfClosing } from './wording.js';

/** The entries of a selection in the form in which a closing would record them. */
export function billedEntries({ reports }: Services, selection: Selection): Promise<BilledEntry[]> {
  return reports.run(QUERIES.billedEntries, { selection });
}

/** It holds money and the whole team's time, so check the caller first. */
export async function readClosing(services: Services, id: string): Promise<Closing & { entries: BilledEntry[] }> {
  const db = await readyDatabase(services);
  return db.read(() => {
    const closing = closingById(db, id);
    return { ...closing, entries: recordOf(db, closing.id) };
  });
}
