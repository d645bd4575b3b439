import { z } from 'zod';
import { DIMENSIONS, isEntityDimension } from '../../../core/dimensions.js';
import type { Freshness } from '../../../engine/mirror/freshness.js';
import type { SummaryFileQuery } from '../../../engine/reports/exports/summary-file.js';
import { QUERIES } from '../../../engine/reports/queries.js';
import { summarySchema, type Summary, type SummaryQuery } from '../../../engine/reports/summary.js';
import { groupByInput, pageInput, selectionInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Context, type Page } from '../../../surfaces/operations/operation.js';
import { metadataOf, select, toDownload, warningOf } from '../../../surfaces/operations/reporting.js';

const input = z.strictObject({
  ...selectionInput,
  group_by: groupByInput.prefault('user,entity').describe(`A comma list of ${DIMENSIONS.join(', ')}`),
  order: z.enum(['longest', 'natural']).default('longest').describe('natural sorts by the groups, so days by date'),
  ...pageInput,
});

async function prepare(
  given: z.output<typeof input>,
  context: Context,
): Promise<{ query: SummaryQuery; freshness: Freshness }> {
  const { group_by: groupBy, order, limit, cursor } = given;
  const showsEntities = groupBy.some(
    (name) => isEntityDimension(name) || ['database', 'type', 'project'].includes(name),
  );
  const { selection, freshness } = await select(given, context, { showsEntities });
  const { weekStart } = context.services.mirror.knownCalendar();
  return { query: { selection, groupBy, weekStart, order, limit, cursor }, freshness };
}

export const getTimeReport = defineOperation({
  name: 'get_time_report',
  title: 'Time report',
  description:
    "Exact totals of the team's tracked time for any period, filtered and grouped as needed. " +
    'Start here for any question about hours, with the coarsest group_by that answers it.',
  input,
  output: summarySchema,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/reports/summary' },
  tool: true,

  async run(given, context) {
    const { query, freshness } = await prepare(given, context);
    async function first(limit: number | undefined): Promise<Page<Summary>> {
      const data = await context.services.reports.run(QUERIES.summarize, { ...query, limit });
      return { data, cursor: data.next_cursor };
    }
    const { maxRows } = context;
    const { data } = await first(maxRows === undefined ? query.limit : Math.min(query.limit ?? maxRows, maxRows));
    const paging = { totalRows: data.total_rows, first };
    return { data, metadata: metadataOf(freshness, data.totals.entries), paging };
  },

  async encode(given, context) {
    const { query, freshness } = await prepare(given, context);
    const { json, entries } = await context.services.reports.run(QUERIES.summaryJson, query);
    return { data: json, metadata: metadataOf(freshness, entries) };
  },

  download: {
    formats: ['csv', 'xlsx', 'md'],
    async run(given, format, context) {
      const { query, freshness } = await prepare(given, context);
      const body = await context.services.reports.run(QUERIES.summaryFile, {
        ...query,
        format: format as SummaryFileQuery['format'],
        fetchedAt: freshness.fetched_at,
        warning: warningOf(freshness),
      });
      return toDownload('report', format, body, freshness);
    },
  },
});
