import type { Range } from '../../core/days.js';
import { asRangeInput } from '../../core/periods.js';
import type { Wait } from '../../core/wait.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import type { Database } from '../../store/database.js';
import type { Services } from '../../surfaces/operations/services.js';
import { QUERIES } from './queries.js';
import type { Difference } from './shapes.js';
import type { Closing } from './sql/closings.js';

interface CompareOptions {
  wait: Wait;
  /** Whoever passes true has checked the caller's right to it. */
  amounts: boolean;
  showsEntities: boolean;
}

// Attention compares whole months at every visit. A result is kept until any process writes to the database.
const kept = new WeakMap<Database, { revision: string; results: Map<string, Difference[]> }>();

function resultsOf(db: Database): Map<string, Difference[]> {
  const [revision, last] = [db.revision(), kept.get(db)];
  const results = last?.revision === revision ? last.results : new Map<string, Difference[]>();
  kept.set(db, { revision, results });
  return results;
}

/** Brings a range up to date, and sets closings of it against it. A record can be read during an outage, so it may be partial. */
export async function compareClosings(
  { db, reports }: Services,
  range: Range,
  closings: Closing[],
  { wait, amounts, showsEntities }: CompareOptions,
): Promise<{ differences: Difference[]; freshness: Freshness }> {
  // A token that is not an admin's is sure of its owner's time, and a closing of that alone can be complete.
  const [person, other] = new Set(closings.map(({ scope }) => scope.plain.userIds?.[0]));
  const isOfOne = other === undefined && closings.every(({ scope }) => scope.plain.userIds?.length === 1);
  const { selection, freshness } = await reports.select(
    { ...asRangeInput(range), user_id: isOfOne ? String(person) : undefined, amounts, allow_partial: true },
    { wait, showsEntities },
  );
  const query = { selection, closings, missingDays: freshness.missing_days };
  const [results, key] = [resultsOf(db), JSON.stringify([closings.map(({ id }) => id), amounts, query.missingDays])];
  const differences = results.get(key) ?? (await reports.run(QUERIES.differences, query));
  results.set(key, differences);
  return { differences, freshness };
}
