import { z } from 'zod';
import { selectionInput } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { select } from '../../../surfaces/operations/reporting.js';
import { QUERIES } from '../queries.js';
import { evaluationSchema } from '../replay.js';

export const evaluateSuggestions = defineOperation({
  name: 'evaluate_suggestions',
  title: 'Measure the suggestions',
  description:
    "Replays the team's referenced entries week by week with the references hidden, and sums the time for which the " +
    'first suggestion, and one of the first three, was right. The default period is last-90-days.',
  input: z.strictObject(selectionInput),
  output: evaluationSchema,
  access: 'read',
  route: { method: 'GET', path: '/api/v1/review/evaluation' },
  async run(input, context) {
    const { reports, mirror } = context.services;
    const hasRange = (input.period ?? input.start_date ?? mirror.source.defaultRange) !== undefined;
    const { selection, freshness } = await select(hasRange ? input : { ...input, period: 'last-90-days' }, context);
    const { grounds, warnings } = await reports.prepareSuggestions(selection, context.wait);
    const data = await reports.run(QUERIES.replay, { selection, grounds, weekStart: mirror.knownCalendar().weekStart });
    return { data, metadata: { ...freshness, warnings: [...freshness.warnings, ...warnings] } };
  },
});
