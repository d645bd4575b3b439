import { z } from 'zod';
import { AppError } from '../../../core/errors.js';
import { entityTable, tableSchema } from '../../../engine/reports/compact.js';
import { ENTITY_ORDERS, entityListSchema } from '../../../engine/reports/entity-list.js';
import { QUERIES } from '../../../engine/reports/queries.js';
import {
  amountsInput,
  compactInput,
  count,
  flag,
  MAX_PAGE_SIZE,
  pageInput,
  selectionInput,
  text,
} from '../../../surfaces/operations/inputs.js';
import { defineOperation, type Page } from '../../../surfaces/operations/operation.js';
import { metadataOf, select } from '../../../surfaces/operations/reporting.js';

const DEFAULT_PAGE_SIZE = 50;

const { include_descendants: _, matched: __, overhead: ___, ...filters } = selectionInput;
const output = entityListSchema.extend({ table: tableSchema.optional() });

export const findEntities = defineOperation({
  name: 'find_entities',
  title: 'Find work',
  description:
    'Searches the work that has tracked time. Gives period and all-time hours, own and with descendants, and the ' +
    'estimate. Rows overlap, so do not add them up.',
  input: z.strictObject({
    ...filters,
    search: text.optional().describe('Words of the title'),
    entity: text.optional().describe('Only this and the work below it'),
    assignee: text.optional().describe('By name or email'),
    over_estimate: flag.optional().describe('Only work past its estimate, or only the rest'),
    active: flag.optional().describe('Only work with time in the period, or only the rest'),
    order: z
      .enum(ENTITY_ORDERS, `must be one of ${ENTITY_ORDERS.join(', ')}`)
      .default('period')
      .describe('Largest first'),
    ...amountsInput,
    ...compactInput,
    limit: count(MAX_PAGE_SIZE).default(DEFAULT_PAGE_SIZE).describe(`Default ${DEFAULT_PAGE_SIZE}`),
    cursor: pageInput.cursor,
  }),
  output,
  access: 'read',
  personal: true,
  route: { method: 'GET', path: '/api/v1/entities' },
  tool: true,
  unlisted: ['toggl_task', 'exclude_toggl_project', 'exclude_client', 'exclude_tag'],
  async run(input, context) {
    const {
      search,
      database,
      type,
      state,
      done,
      assignee,
      over_estimate,
      active,
      order,
      compact,
      limit,
      cursor,
      ...rest
    } = input;
    if ((assignee ?? over_estimate) !== undefined && context.caller.person !== undefined) {
      throw new AppError(
        'FORBIDDEN',
        "You may see one person's time only, so no assignees and nothing of what is over its estimate.",
      );
    }
    const { selection, freshness, history } = await select({ ...rest, include_descendants: true }, context, {
      looksBack: true,
    });
    const query = {
      selection: { ...selection, range: history ?? selection.range },
      period: selection.range,
      filters: { search, database, type, state, done, assignee, over_estimate, active },
      order,
      cursor,
    };
    async function first(
      rows: number,
    ): Promise<Page<z.output<typeof output>> & { warnings: string[]; entries: number }> {
      const { list, ...notes } = await context.services.reports.run(QUERIES.listEntities, { ...query, limit: rows });
      return {
        data: compact ? { ...list, rows: [], table: entityTable(list.rows) } : list,
        cursor: list.next_cursor,
        ...notes,
      };
    }
    const { data, warnings, entries } = await first(Math.min(limit, context.maxRows ?? limit));
    const metadata = metadataOf({ ...freshness, warnings: [...freshness.warnings, ...warnings] }, entries);
    return { data, metadata, paging: { totalRows: data.total_rows, first } };
  },
});
