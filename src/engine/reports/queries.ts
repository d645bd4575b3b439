import type { Database } from '../../store/database.js';
import { aggregate } from './aggregated.js';
import { findAttention } from './attention.js';
import { listEntities } from './entity-list.js';
import { reportOnEntity } from './entity-report.js';
import { pageOfEntries } from './entry-list.js';
import { summaryFile } from './exports/summary-file.js';
import { checkFilters, unknownNames } from './filter-warnings.js';
import { defineQueries } from './query.js';
import { estimatedEntities } from './sql/attention.js';
import type { Selection } from './sql/selection.js';
import { entityIdsIn } from './sql/totals.js';
import { summarize, type SummaryQuery } from './summary.js';
import { entityTitled } from './work.js';

/** Memory that the threads share is not copied, which for a large report would hold up the server. */
const SHARED_FROM = 1_000_000;

/** A report that is already JSON. Thousands of rows would take long to copy between threads, and then to encode. */
function encoded(data: unknown, entries: number): { json: Uint8Array; entries: number } {
  const text = JSON.stringify(data);
  if (text.length < SHARED_FROM) return { json: Buffer.from(text), entries };
  const json = Buffer.from(new SharedArrayBuffer(Buffer.byteLength(text)));
  json.write(text);
  return { json, entries };
}

export const QUERIES = defineQueries(import.meta.url, {
  aggregate,
  checkFilters,
  entityTitled,
  estimatedEntities,
  findAttention,
  listEntities,
  pageOfEntries,
  reportOnEntity,
  summarize,
  summaryFile,
  unknownNames,
  summaryJson(db: Database, query: SummaryQuery) {
    const summary = summarize(db, query);
    return encoded(summary, summary.totals.entries);
  },
  aggregatedJson(db: Database, query: { selection: Selection }) {
    const { report, entries } = aggregate(db, query);
    return encoded(report, entries);
  },
  entityIds: (db: Database, { selection }: { selection: Selection }) => entityIdsIn(db, selection.range),
});
