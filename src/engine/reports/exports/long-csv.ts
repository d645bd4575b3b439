import { writeFileSync } from 'node:fs';
import type { Database } from '../../../store/database.js';
import { openNamelessFile } from '../../../store/nameless-file.js';
import { defineQueries } from '../query.js';
import type { Reader } from '../reader.js';
import { streamSummary, type SummaryQuery } from '../summary.js';
import type { Cell } from './column.js';
import { toCsv } from './csv.js';
import { summaryLayout } from './table.js';

const ROWS_PER_WRITE = 500;

/** Writes to a file and not to the caller, so that a slow download holds neither a worker nor a transaction. */
function writeSummaryCsv(
  db: Database,
  query: SummaryQuery & { warning: string | undefined; descriptor: number },
): void {
  const { totals, rows } = streamSummary(db, query);
  const { headings, cellsOf, whenEmpty } = summaryLayout(query.groupBy, totals, query.warning);
  let [lines, isEmpty]: [Cell[][], boolean] = [[headings], true];
  for (const row of rows) {
    isEmpty = false;
    if (lines.push(cellsOf(row)) < ROWS_PER_WRITE) continue;
    writeFileSync(query.descriptor, toCsv(lines));
    lines = [];
  }
  writeFileSync(query.descriptor, toCsv(isEmpty ? [...lines, ...whenEmpty] : lines));
}

export const QUERIES = defineQueries(import.meta.url, { writeSummaryCsv });

/** A report of any length as CSV. */
export async function streamSummaryCsv(
  reader: Reader,
  query: SummaryQuery,
  warning: string | undefined,
): Promise<AsyncIterable<string>> {
  const file = await openNamelessFile();
  try {
    await reader.run(QUERIES.writeSummaryCsv, { ...query, warning, descriptor: file.fd });
    return file.createReadStream({ start: 0, encoding: 'utf8' });
  } catch (error) {
    await file.close();
    throw error;
  }
}
