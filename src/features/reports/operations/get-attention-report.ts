import { z } from 'zod';
import { attentionSchema } from '../../../engine/reports/attention.js';
import { QUERIES } from '../../../engine/reports/queries.js';
import { hasEntries, stillToReview } from '../../../engine/reports/sql/selection.js';
import { attentionSectionSchema, otherSections } from '../../../surfaces/operations/attention-sections.js';
import { count, FINER_FILTERS, selectionInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { metadataOf, select } from '../../../surfaces/operations/reporting.js';

export const getAttentionReport = defineOperation({
  name: 'get_attention_report',
  title: 'What needs attention',
  description:
    'References to nothing or to the wrong database, ambiguous ids, time on finished work, work over its estimate, overlapping entries, ' +
    'entries over 12 hours, and the largest unmatched activities with likely candidates.',
  input: z.strictObject({
    ...selectionInput,
    limit: count(1000).default(10).describe('Items in each list. Default 10'),
  }),
  output: attentionSchema.extend({ sections: z.array(attentionSectionSchema).optional() }),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/reports/attention' },
  tool: true,
  unlisted: [...FINER_FILTERS, 'type', 'matched', 'billable'],
  overflow: { advice: 'counts has the full lengths. To see the rest, ask for one user_id or a shorter period.' },

  async run(input, context) {
    const { reports, db } = context.services;
    const selected = await select(input, context);
    const { freshness, ...prepared } = await reports.prepareAttention(selected, context.wait);
    const open = stillToReview(selected.selection);
    const hasOpen = open && reports.read(() => hasEntries(db, open));
    const { grounds, warnings = [] } = hasOpen ? await reports.prepareSuggestions(open, context.wait) : {};
    const { report, entries } = await reports.run(QUERIES.findAttention, {
      ...prepared,
      grounds,
      selection: selected.selection,
      limit: input.limit,
    });
    const others = await otherSections(context, selected.selection, input.limit, freshness);
    return {
      data: { ...report, ...(others.sections.length > 0 && { sections: others.sections }) },
      metadata: metadataOf({ ...others.freshness, warnings: [...others.freshness.warnings, ...warnings] }, entries),
    };
  },
});
