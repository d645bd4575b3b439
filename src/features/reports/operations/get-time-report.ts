import { z } from 'zod';
import { sumOf } from '../../../core/collections.js';
import { DIMENSIONS, isEntityDimension } from '../../../core/dimensions.js';
import type { Freshness } from '../../../engine/mirror/freshness.js';
import { summaryTable, tableSchema } from '../../../engine/reports/compact.js';
import type { SummaryFileQuery } from '../../../engine/reports/exports/summary-file.js';
import { QUERIES } from '../../../engine/reports/queries.js';
import { summarySchema, type Summary, type SummaryQuery } from '../../../engine/reports/summary.js';
import { overviewOfDays } from '../../../store/days.js';
import { listPeople } from '../../../store/people.js';
import {
  amountsInput,
  compactInput,
  groupByInput,
  pageInput,
  selectionInput,
} from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Context, type Page } from '../../../surfaces/operations/operation.js';
import { metadataOf, select, toDownload, warningOf } from '../../../surfaces/operations/reporting.js';

/** With more entries than this, the CSV is streamed. */
const CSV_IN_MEMORY = 2000;

const input = z.strictObject({
  ...selectionInput,
  group_by: groupByInput.prefault('user,entity').describe(`A comma list of ${DIMENSIONS.join(', ')}`),
  order: z.enum(['longest', 'natural']).default('longest').describe('natural sorts by the groups, so days by date'),
  compare: z.enum(['previous'], 'must be previous').optional().describe('Adds the period before to each row'),
  ...amountsInput,
  ...compactInput,
  ...pageInput,
});

async function prepare(
  given: z.output<typeof input>,
  context: Context,
): Promise<{ query: SummaryQuery; freshness: Freshness }> {
  const { group_by: groupBy, order, limit, cursor } = given;
  const showsEntities = groupBy.some(
    (name) =>
      isEntityDimension(name) ||
      ['database', 'type', 'project', 'state', 'done', 'matched_by', 'overhead'].includes(name),
  );
  const { selection, freshness, comparison } = await select(given, context, {
    showsEntities,
    showsBillable: groupBy.includes('billable'),
  });
  const { weekStart } = context.services.mirror.knownCalendar();
  return { query: { selection, groupBy, weekStart, order, comparison, limit, cursor }, freshness };
}

const output = summarySchema.extend({ table: tableSchema.optional() });

async function summaryOf(
  query: SummaryQuery,
  isCompact: boolean | undefined,
  { services }: Context,
): Promise<z.output<typeof output>> {
  const summary = await services.reports.run(QUERIES.summarize, query);
  return isCompact
    ? { ...summary, rows: [], table: summaryTable(summary, query.groupBy, listPeople(services.db)) }
    : summary;
}

export const getTimeReport = defineOperation({
  name: 'get_time_report',
  title: 'Time report',
  description:
    "Exact totals of the team's tracked time for any period, filtered and grouped as needed. " +
    'Start here for any question about hours, with the coarsest group_by that answers it and compact true. ' +
    'By feature is group_by root. Rows by tag overlap, and a range may cut its first and last week short.',
  input,
  output,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/reports/summary' },
  tool: true,

  async run(given, context) {
    const { query, freshness } = await prepare(given, context);
    async function first(limit: number | undefined): Promise<Page<Summary>> {
      const data = await summaryOf({ ...query, limit }, given.compact, context);
      return { data, cursor: data.next_cursor };
    }
    const { maxRows } = context;
    const { data } = await first(maxRows === undefined ? query.limit : Math.min(query.limit ?? maxRows, maxRows));
    const paging = { totalRows: data.total_rows, first };
    return { data, metadata: metadataOf(freshness, data.totals.entries), paging };
  },

  async encode(given, context) {
    const { query, freshness } = await prepare(given, context);
    if (given.compact) {
      const data = await summaryOf(query, true, context);
      return { data: [Buffer.from(JSON.stringify(data))], metadata: metadataOf(freshness, data.totals.entries) };
    }
    const { json, entries } = await context.services.reports.run(QUERIES.summaryJson, query);
    return { data: json, metadata: metadataOf(freshness, entries) };
  },

  download: {
    formats: ['csv', 'xlsx', 'md'],
    async run(given, format, context) {
      const { query, freshness } = await prepare(given, context);
      const { db, reports } = context.services;
      const isWhole = (query.limit ?? query.cursor) === undefined;
      const ranges = [query.selection.range, query.comparison?.previous ?? []].flat();
      if (format === 'csv' && isWhole && sumOf(ranges, (range) => overviewOfDays(db, range).entries) > CSV_IN_MEMORY) {
        const { streamSummaryCsv } = await import('../../../engine/reports/exports/long-csv.js');
        return toDownload('report', format, await streamSummaryCsv(reports, query, warningOf(freshness)), freshness);
      }
      const body = await reports.run(QUERIES.summaryFile, {
        ...query,
        format: format as SummaryFileQuery['format'],
        fetchedAt: freshness.fetched_at,
        warning: warningOf(freshness),
      });
      return toDownload('report', format, body, freshness);
    },
  },
});
