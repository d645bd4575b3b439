import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { entryTable, tableSchema, type Table } from '../../../engine/reports/compact.js';
import { entryListSchema, type EntryList } from '../../../engine/reports/entry-list.js';
import { QUERIES } from '../../../engine/reports/queries.js';
import { listPeople } from '../../../store/people.js';
import { amountsInput, compactInput, pageInput, selectionInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Page } from '../../../surfaces/operations/operation.js';
import { metadataOf, select, toDownload, warningOf } from '../../../surfaces/operations/reporting.js';

const DEFAULT_PAGE_SIZE = 100;

export const listTimeEntries = defineOperation({
  name: 'list_time_entries',
  title: 'List time entries',
  description: 'The single entries behind any total, in order of time, a page at a time.',
  input: z.strictObject({
    ...selectionInput,
    order: z.enum(['oldest', 'newest']).default('oldest').describe('Which come first'),
    ...amountsInput,
    ...compactInput,
    ...pageInput,
  }),
  output: entryListSchema.extend({ table: tableSchema.optional() }),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/entries' },
  tool: true,

  async run(input, context) {
    const { order, limit = DEFAULT_PAGE_SIZE, cursor } = input;
    const { selection, freshness } = await select(input, context);
    async function first(rows: number): Promise<Page<EntryList & { table?: Table }>> {
      const data = await context.services.reports.run(QUERIES.pageOfEntries, { selection, order, limit: rows, cursor });
      const table = input.compact && entryTable(data.entries, listPeople(context.services.db));
      return { data: table ? { ...data, entries: [], table } : data, cursor: data.next_cursor };
    }
    const { data } = await first(Math.min(limit, context.maxRows ?? limit));
    const { entries } = data.totals;
    return { data, metadata: metadataOf(freshness, entries), paging: { totalRows: entries, first } };
  },

  download: {
    formats: ['csv'],
    async run(input, format, context) {
      if (input.limit ?? input.cursor) {
        throw new AppError('INVALID_PARAMS', 'The CSV holds every selected entry, so it takes no limit or cursor.');
      }
      const { selection, freshness } = await select(input, context);
      const { streamEntriesCsv } = await import('../../../engine/reports/exports/csv.js');
      const query = {
        selection,
        newestFirst: input.order === 'newest',
        warning: warningOf(freshness),
        links: context.services.linker.catchUp(),
      };
      return toDownload('entries', format, streamEntriesCsv(context.services.db, query), freshness);
    },
  },
});
