import { z } from 'zod';
import type { Range } from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { expiryOf } from '../../../core/expiry.js';
import { checkRangeInput, MAX_RANGE_DAYS } from '../../../core/periods.js';
import type { Metadata } from '../../../engine/reports/shapes.js';
import { count, filterInput, flag, id, rangeInput, text } from '../../../surfaces/operations/inputs.js';
import { defineOperation, execute, type Context } from '../../../surfaces/operations/operation.js';
import { baseUrl, reachWarnings } from '../../../surfaces/operations/publishing.js';
import { select } from '../../../surfaces/operations/reporting.js';
import { loadBudgets } from '../../budgets/index.js';
import { getEntityTime } from '../../reports/index.js';
import { addressesOf, hasRows } from '../addresses.js';
import { DEFAULT_ROWS, publish, WIDGETS, type EmbedQuery, type Widget } from '../embed.js';
import { MAX_NAME_LENGTH } from '../public-text.js';
import { embedSchema, toEmbedShape } from './embed-shape.js';

const MAX_ROWS = 200;
/** An estimate is for the whole of the work. */
const ENTITY_PERIOD = 'all-time';

/** The query as it is kept: with its range spelt out, so that no later default can change what was published. */
function fixQuery(widget: Widget, given: EmbedQuery, sourceRange: Range | undefined): EmbedQuery {
  const { budget, amounts, ...others } = given;
  if (widget === 'budget') {
    if (budget !== undefined && Object.keys(others).length === 0) return { budget, ...(amounts && { amounts }) };
    throw new AppError(
      'INVALID_PARAMS',
      "The budget widget needs budget, a budget's id or an entity, and takes no period or filter.",
    );
  }
  if ((budget ?? amounts) !== undefined)
    throw new AppError('INVALID_PARAMS', 'budget and amounts go with the budget widget.');
  checkRangeInput(given);
  const hasRange = (given.start_date ?? given.period) !== undefined;
  const range = sourceRange
    ? { start_date: sourceRange.start, end_date: sourceRange.end }
    : { period: widget === 'entity' ? ENTITY_PERIOD : 'this-week' };
  const query = hasRange ? given : { ...given, ...range };
  if (widget !== 'entity') return query;

  if (given.entity === undefined) {
    throw new AppError('INVALID_PARAMS', 'The entity widget needs entity: a title, a key, a reference or a URL.');
  }
  if (given.include_descendants === false) {
    throw new AppError('INVALID_PARAMS', 'The entity widget always counts descendants, as the estimate does.');
  }
  return { ...query, include_descendants: true };
}

/** Runs the query once, so that its author and not a viewer meets a fault in it. */
async function tryOut(
  widget: Widget,
  query: EmbedQuery,
  context: Context,
): Promise<Pick<Metadata, 'warnings' | 'resolved'> & { budget?: string }> {
  if (widget === 'budget') {
    const { getBudget } = await loadBudgets();
    const { data, metadata } = await execute(getBudget, { id: query.budget, amounts: query.amounts }, context);
    return { warnings: metadata?.warnings ?? [], budget: data.id };
  }
  const input = { ...query, allow_partial: true };
  if (widget !== 'entity') return (await select(input, context, { showsEntities: widget === 'entities' })).freshness;
  const { data, metadata } = await execute(getEntityTime, input, context);
  const { entity, stored_totals: all, totals_with_descendants: counted } = data;
  const warnings = [
    ...(metadata?.warnings ?? []),
    ...(entity.estimate_hours ? [] : [`${entity.key} has no estimate, so the widget shows its hours alone.`]),
    ...(all.duration_seconds > counted.duration_seconds
      ? [`The range and filters count ${counted.duration_hours} of the ${all.duration_hours} hours on ${entity.key}.`]
      : []),
  ];
  return { warnings, resolved: metadata?.resolved };
}

export const createEmbed = defineOperation({
  name: 'create_embed',
  title: 'Publish a widget',
  description:
    'Publishes one widget of one report at a secret address, as a page, an image, data and a badge. ' +
    'Anyone who has the address can see it, with no key. The addresses are given only once.',
  input: z.strictObject({
    widget: z.enum(WIDGETS, `must be one of ${WIDGETS.join(', ')}`).describe('What to show'),
    ...rangeInput,
    ...filterInput,
    budget: id.optional().describe("For the budget widget: a budget's id, or an entity for its budget or estimate"),
    amounts: flag.optional().describe('For the budget widget: publish a budget in money'),
    title: text.trim().min(1, 'must not be empty').max(MAX_NAME_LENGTH).optional().describe('The heading'),
    limit: count(MAX_ROWS)
      .refine((rows) => rows >= 2, 'must leave a row for the rest, so at least 2')
      .optional()
      .describe(`Rows of people or entities; the rest are summed. Default ${DEFAULT_ROWS}`),
    expires_at: text.optional().describe('The last day it works, or a time such as 2027-03-31T18:00:00Z'),
    expires_in_days: count(MAX_RANGE_DAYS).optional().describe('Instead of expires_at. Default: it never expires'),
  }),
  output: embedSchema.extend({
    url: z.string(),
    iframe: z.string(),
    image_url: z.string(),
    data_url: z.string(),
    badge_url: z.string(),
    badge_markdown: z.string(),
  }),
  access: 'write',
  changes: { where: 'store', destructive: false, idempotent: false },
  route: { method: 'POST', path: '/api/v1/embeds' },

  async run({ widget, title, limit, expires_at, expires_in_days, ...given }, context) {
    const { db, clock, mirror, settings } = context.services;
    const query = fixQuery(widget, given, mirror.source.defaultRange);
    if (limit !== undefined && !hasRows(widget)) {
      throw new AppError('INVALID_PARAMS', 'limit goes with the people and entities widgets.');
    }
    const { timeZone } = await mirror.calendar(context.wait);
    const expiresAt = expiryOf({ expires_at, expires_in_days }, clock.now(), timeZone);
    const { warnings, budget, resolved: { user, entity } = {} } = await tryOut(widget, query, context);
    // A name may come to fit someone else, and a title may change.
    const pinned = {
      ...query,
      ...(user && { user_id: user.email ?? user.id }),
      ...(entity && { entity: entity.key }),
      ...(budget && { budget }),
    };

    const { embed, token } = publish(db, {
      widget,
      title: title ?? null,
      limit: hasRows(widget) ? (limit ?? DEFAULT_ROWS) : null,
      query: pinned,
      createdAt: clock.now(),
      expiresAt,
    });
    const base = baseUrl(settings, context.caller.origin);
    return {
      data: { ...toEmbedShape(embed, clock.now()), ...addressesOf(embed, base, token) },
      metadata: { warnings: [...reachWarnings(context.services, base, 'embed'), ...warnings] },
    };
  },
});
