import type { Freshness } from '../../engine/mirror/freshness.js';
import type { Download } from '../../surfaces/operations/operation.js';
import { toDownload } from '../../surfaces/operations/reporting.js';
import type { Statement } from './shapes.js';
import { fileNameOf } from './wording.js';

/** A record cannot go out of date: it says when it was made. */
export function ofRecord(source: Freshness['source'], days: Pick<Freshness, 'start_date' | 'end_date'>): Freshness {
  const { start_date, end_date } = days;
  return {
    source,
    start_date,
    end_date,
    fetched_at: null,
    complete: true,
    stale: false,
    missing_days: [],
    warnings: [],
  };
}

export async function workbookDownload(statement: Statement, freshness: Freshness): Promise<Download> {
  const { toWorkbook } = await import('./workbook.js');
  return toDownload(fileNameOf(statement), 'xlsx', await toWorkbook(statement), freshness);
}
