import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { truncate } from '../../../core/text.js';
import { entityReportSchema } from '../../../engine/reports/entity-report.js';
import { QUERIES } from '../../../engine/reports/queries.js';
import { amountsInput, FINER_FILTERS, selectionInput, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation } from '../../../surfaces/operations/operation.js';
import { metadataOf, select } from '../../../surfaces/operations/reporting.js';

export const getEntityTime = defineOperation({
  name: 'get_entity_time',
  title: 'Time on one entity',
  description:
    "The period's time on one entity, by person and day, own and with descendants. stored_totals is for all time.",
  input: z.strictObject({
    ...selectionInput,
    ...amountsInput,
    entity: text.describe('A title, a key (fibery:scrum/task/456), a reference (#456 [Scrum] [Task]) or a URL'),
  }),
  output: entityReportSchema,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/entities/{entity*}' },
  tool: true,
  unlisted: [...FINER_FILTERS, 'database', 'type', 'project', 'matched', 'search'],
  overflow: {
    advice:
      'The totals are whole. For every row, call get_time_report with this entity and group_by user or day, ' +
      'or with include_descendants and group_by entity.',
  },

  async run(input, context) {
    const withDescendants = input.include_descendants ?? false;
    const asked = { ...input, include_descendants: withDescendants };
    const {
      selection,
      freshness,
      entityId,
      history = selection.range,
    } = await select(asked, context, { looksBack: true });
    const data =
      entityId &&
      (await context.services.reports.run(QUERIES.reportOnEntity, { selection, entityId, history, withDescendants }));
    // A key limited to one person learns nothing of work that person has not touched.
    const isKnown =
      data &&
      (data.stored_totals.entries + data.totals_with_descendants.entries > 0 ||
        (data.entity.found && context.caller.person === undefined));
    if (!isKnown) {
      const wasAsked = context.services.catalog.planners.some(({ system }) => data && system === data.entity.system);
      if (data && data.entity.found === null && wasAsked && freshness.warnings.length > 0) {
        throw new AppError('API_ERROR', `${data.entity.key} could not be looked up. ${freshness.warnings.join(' ')}`);
      }
      const given = JSON.stringify(truncate(input.entity, 80));
      throw new AppError(
        'NOT_FOUND',
        `No entry ${freshness.complete ? '' : 'fetched so far '}refers to ${given}. Check the key.`,
      );
    }
    const { entries } = withDescendants ? data.totals_with_descendants : data.totals;
    return { data, metadata: metadataOf(freshness, entries) };
  },
});
