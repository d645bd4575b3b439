import type { Database } from '../../store/database.js';
import { aggregate } from './aggregated.js';
import { findAttention } from './attention.js';
import { toBytes, type Encoded } from './encoded.js';
import { listEntities } from './entity-list.js';
import { reportOnEntity } from './entity-report.js';
import { pageOfEntries } from './entry-list.js';
import { summaryFile } from './exports/summary-file.js';
import { checkFilters, unknownNames } from './filter-warnings.js';
import { defineQueries } from './query.js';
import { estimatedEntities } from './sql/attention.js';
import type { Selection } from './sql/selection.js';
import { entityIdsIn } from './sql/totals.js';
import { summarize, summaryJson } from './summary.js';
import { entityTitled } from './work.js';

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
  summaryJson,
  aggregatedJson(db: Database, query: { selection: Selection }): Encoded {
    const { report, entries } = aggregate(db, query);
    return { json: toBytes([JSON.stringify(report)]), entries };
  },
  entityIds: (db: Database, { selection }: { selection: Selection }) => entityIdsIn(db, selection.range),
});
