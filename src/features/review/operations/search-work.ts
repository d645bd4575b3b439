import { z } from 'zod';
import { hasLevel } from '../../../core/callers.js';
import { count, rangeInput, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { select } from '../../../surfaces/operations/reporting.js';
import { QUERIES } from '../queries.js';
import { workSchema } from '../shapes.js';

export const searchWork = defineOperation({
  name: 'search_work',
  title: 'Search for work to assign to',
  description: 'Searches all that the review of a period could suggest, whether or not it has time yet.',
  input: z.strictObject({
    ...rangeInput,
    search: text.describe('Words of its title or of what it is part of, or its id'),
    limit: count(100).default(10).describe('Default 10'),
  }),
  output: z.array(workSchema),
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/review/work' },
  async run({ search, limit, ...range }, context) {
    const { reports } = context.services;
    const { selection } = await select({ ...range, allow_partial: true }, context);
    const { grounds, warnings } = await reports.prepareSuggestions(
      selection,
      context.wait,
      hasLevel(context.caller, 'write'),
    );
    const query = { selection: { ...selection, range: grounds.range }, grounds, search, limit };
    return { data: await reports.run(QUERIES.findWork, query), metadata: { warnings } };
  },
});
