import { z } from 'zod';
import { hasLevel } from '../../../core/callers.js';
import { hasEntries, stillToReview } from '../../../engine/reports/sql/selection.js';
import { count, filterInput, pageInput, selectionInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Page } from '../../../surfaces/operations/operation.js';
import { metadataOf, select } from '../../../surfaces/operations/reporting.js';
import { QUERIES } from '../queries.js';
import { entryIdsInput, reviewSchema, type Review } from '../shapes.js';

const DEFAULT_PAGE_SIZE = 100;
export const MAX_ITEMS = 1000;
const NO_CANDIDATES =
  'Only Fibery work that already has time is suggested. Set FIBERY_MATCH_DATABASES to offer the rest.';

export const getReview = defineOperation({
  name: 'get_review',
  title: 'Time to review',
  description: 'Time that is neither linked nor overhead, by person and description, with suggestions for assign_time.',
  input: z.strictObject({
    ...selectionInput,
    entry_ids: entryIdsInput.optional().describe('Only these entries, each as an item of its own'),
    limit: count(MAX_ITEMS).default(DEFAULT_PAGE_SIZE).describe('Items per page'),
    cursor: pageInput.cursor,
  }),
  output: reviewSchema,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/review' },
  tool: true,
  unlisted: [...Object.keys(filterInput).filter((name) => name !== 'user_id'), 'allow_partial', 'entry_ids'],

  async run({ entry_ids: entryIds, limit, cursor, ...input }, context) {
    const { reports, db, fibery, settings } = context.services;
    const { selection, freshness } = await select(input, context);
    const open = stillToReview(selection);
    const hasOpen = open && reports.read(() => hasEntries(db, open));
    const { grounds, warnings = [] } = hasOpen
      ? await reports.prepareSuggestions(selection, context.wait, hasLevel(context.caller, 'write'))
      : {};
    if (hasOpen && fibery && settings.FIBERY_MATCH_DATABASES.length === 0 && hasLevel(context.caller, 'admin'))
      warnings.push(NO_CANDIDATES);

    const query = {
      selection: { ...selection, range: grounds?.range ?? selection.range },
      period: selection.range,
      ...{ grounds, entryIds, cursor },
    };
    async function first(rows: number): Promise<Page<Review> & { entries: number }> {
      const { review, entries } = await reports.run(QUERIES.reviewItems, { ...query, limit: rows });
      return { data: review, cursor: review.next_cursor, entries };
    }
    const { data, entries } = await first(Math.min(limit, context.maxRows ?? limit));
    const metadata = metadataOf({ ...freshness, warnings: [...freshness.warnings, ...warnings] }, entries);
    return { data, metadata, paging: { totalRows: data.total_rows, first } };
  },
});
