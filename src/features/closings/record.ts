import { AppError } from '../../core/errors.js';
import { asRangeInput, type RangeInput } from '../../core/periods.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import type { Selected } from '../../engine/reports/select.js';
import { entitiesById } from '../../store/entities.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { select } from '../../surfaces/operations/reporting.js';
import type { BilledEntry } from './billed.js';
import { QUERIES } from './queries.js';
import type { Filters } from './shapes.js';
import type { Closing } from './sql/closings.js';

const AMOUNTS_IN_DOUBT =
  'Its amounts are in doubt. Someone who may see money finds the cause in a report with amounts.';

/** `outcome` is a sentence's start, such as `Nothing was closed`. */
export function requireSure({ complete, stale, warnings }: Freshness, outcome: string): void {
  if (complete && !stale) return;
  const message = `${outcome}, because the data is ${complete ? 'stale' : 'incomplete'}.`;
  throw new AppError('INCOMPLETE_RANGE', [message, ...warnings].join(' '));
}

/** Amounts are recorded whoever closes, so this goes round the check of the caller's right to them. */
async function selectAmounts(
  { selection }: Selected,
  filters: Filters,
  { services, caller, wait }: Context,
): Promise<Selected> {
  const priced = await services.reports.select(
    { ...filters, ...asRangeInput(selection.range), amounts: true },
    { wait },
  );
  const { freshness } = priced;
  // Warnings about amounts tell of rates.
  requireSure(caller.seesMoney ? freshness : { ...freshness, warnings: [AMOUNTS_IN_DOUBT] }, 'Nothing was closed');
  return priced;
}

/** All that a closing of these days would keep. Throws unless the data is whole and fresh. */
export async function takeRecord(
  days: RangeInput,
  given: Filters,
  context: Context,
): Promise<Pick<Closing, 'range' | 'filters' | 'scope'> & { entries: BilledEntry[]; freshness: Freshness }> {
  const { db, mirror, reports } = context.services;
  const selected = await select({ ...days, ...given }, context);
  requireSure(selected.freshness, 'Nothing was closed');
  await mirror.requireRightClock(context.wait);

  const [entity] = selected.entityId === undefined ? [] : entitiesById(db, [selected.entityId]);
  if (given.entity !== undefined && !entity) {
    throw new AppError('NOT_FOUND', ['Nothing was closed.', ...selected.freshness.warnings].join(' '));
  }
  const { user } = selected.freshness.resolved ?? {};
  const filters = { ...given, ...(user && { user_id: user.email ?? user.id }), ...(entity && { entity: entity.key }) };

  const { selection } = await selectAmounts(selected, filters, context);
  const subject = entity && { entity, withDescendants: given.include_descendants === true };
  const { entries, scope } = await reports.run(QUERIES.snapshot, { selection, subject });
  return { range: selection.range, filters, scope, entries, freshness: selected.freshness };
}
