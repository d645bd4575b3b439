import { z } from 'zod';
import { aggregatedSchema } from '../../../engine/reports/aggregated.js';
import { QUERIES } from '../../../engine/reports/queries.js';
import { amountsInput, selectionInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { metadataOf, select } from '../../../surfaces/operations/reporting.js';

export const getAggregatedReport = defineOperation({
  name: 'get_aggregated_report',
  title: 'Time per person and entity',
  description: "Each person's time on each entity, and their time that matches none.",
  input: z.strictObject({ ...selectionInput, ...amountsInput }),
  output: aggregatedSchema,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/reports/aggregated' },

  async run(input, context) {
    const { selection, freshness } = await select(input, context);
    const { report, entries } = await context.services.reports.run(QUERIES.aggregate, { selection });
    return { data: report, metadata: metadataOf(freshness, entries) };
  },

  async encode(input, context) {
    const { selection, freshness } = await select(input, context);
    const { json, entries } = await context.services.reports.run(QUERIES.aggregatedJson, { selection });
    return { data: json, metadata: metadataOf(freshness, entries) };
  },
});
