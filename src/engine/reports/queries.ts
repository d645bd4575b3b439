import { entityRows } from '../../features/fibery-app/entity-rows.js';
import type { Database } from '../../store/database.js';
import type { Selection } from './sql/selection.js';
import { entityIdsIn } from './sql/totals.js';
import { tallyHours } from '../../features/writeback/tallies.js';
import { aggregate } from './aggregated.js';
import { findAttention } from './attention.js';
import { reportOnEntity } from './entity-report.js';
import { pageOfEntries } from './entry-list.js';
import { summaryFile } from './exports/summary-file.js';
import { summarize, type SummaryQuery } from './summary.js';

/** A report that is already JSON. Thousands of rows would take long to copy between threads, and then to encode. */
const encoded = (data: unknown, entries: number): { json: Uint8Array; entries: number } => ({
  json: Buffer.from(JSON.stringify(data)),
  entries,
});

/** The reads that can be long. Each takes and gives plain data, so that it can run on a worker thread. */
const QUERIES = {
  aggregate,
  entityRows,
  findAttention,
  pageOfEntries,
  reportOnEntity,
  summarize,
  summaryFile,
  tallyHours,
  summaryJson(db: Database, query: SummaryQuery) {
    const summary = summarize(db, query);
    return encoded(summary, summary.totals.entries);
  },
  aggregatedJson(db: Database, query: { selection: Selection }) {
    const { report, entries } = aggregate(db, query);
    return encoded(report, entries);
  },
  entityIds: (db: Database, { selection }: { selection: Selection }) => entityIdsIn(db, selection.range),
};

export type QueryName = keyof typeof QUERIES;
export type QueryOf<Name extends QueryName> = Parameters<(typeof QUERIES)[Name]>[1];
export type ResultOf<Name extends QueryName> = Awaited<ReturnType<(typeof QUERIES)[Name]>>;

/** A query that goes on after its reading, to render a file, does so outside the transaction. */
export async function runQuery<Name extends QueryName>(
  db: Database,
  name: Name,
  query: QueryOf<Name>,
): Promise<ResultOf<Name>> {
  const { result } = db.read(() => ({ result: QUERIES[name](db, query as never) }));
  return (await result) as ResultOf<Name>;
}
