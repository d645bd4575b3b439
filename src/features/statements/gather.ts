import { isoSeconds } from '../../core/clock.js';
import { requireMoney } from '../../core/callers.js';
import { dayInZone } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { advice, listed, quoted } from '../../core/names.js';
import { asRangeInput } from '../../core/periods.js';
import { foldText } from '../../core/text.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import type { SelectionInput } from '../../engine/reports/selection-input.js';
import type { Context } from '../../surfaces/operations/operation.js';
import { select } from '../../surfaces/operations/reporting.js';
import { loadBilling, type BilledEntry } from '../closings/index.js';
import { composeStatement } from './compose.js';
import { ofRecord } from './download.js';
import { roundingIn } from './rounding.js';
import type { Statement, StatementInput } from './shapes.js';

interface Material {
  client: string;
  entries: BilledEntry[];
  asOf: number;
  freshness: Freshness;
}

async function fromLiveData(input: SelectionInput, context: Context): Promise<Material> {
  const { client, start_date: start, end_date: end, period } = input;
  const { services } = context;
  if (client === undefined) throw new AppError('INVALID_PARAMS', 'client is required: a statement is for one client.');
  const hasRange = (period ?? start ?? end ?? services.mirror.source.defaultRange) !== undefined;
  const { selection, freshness } = await select(hasRange ? input : { ...input, period: 'last-month' }, context, {
    showsBillable: true,
  });
  // Rates have a say in which time is billable, whether or not its amounts are shown. This costs no request.
  const entries = await (await loadBilling()).billedEntries(services, { ...selection, amounts: true });
  const asOf = freshness.fetched_at === null ? services.clock.now() : Date.parse(freshness.fetched_at);
  return { client: entries[0]?.entry.client ?? client, entries, asOf, freshness };
}

async function fromClosing(id: string, input: SelectionInput, { services, caller }: Context): Promise<Material> {
  const { client: asked, billable, amounts, ...rest } = input;
  if (caller.person !== undefined) {
    throw new AppError('FORBIDDEN', "A closing concerns the whole team, and you may see one person's time only.");
  }
  const [extra] = Object.keys(rest);
  if (extra)
    throw new AppError(
      'INVALID_PARAMS',
      `${extra} cannot be given with closing, which has its own period and filters.`,
    );

  const closing = await (await loadBilling()).readClosing(services, id);
  const clients = [...new Set(closing.entries.flatMap(({ entry }) => entry.client ?? []))].sort();
  if (clients.length === 0) throw new AppError('INVALID_PARAMS', `Closing ${closing.id} has no time for any client.`);
  if (asked === undefined && clients.length > 1) {
    throw new AppError(
      'INVALID_PARAMS',
      `client is required: closing ${closing.id} has ${listed(clients.map(quoted))}.`,
    );
  }
  const isAsked = (name: string | null): boolean => name !== null && foldText(name) === foldText(asked ?? name);
  const client = clients.find(isAsked);
  if (client === undefined) {
    const message = `Closing ${closing.id} recorded no client ${quoted(asked ?? '')}. ${advice(asked ?? '', clients)}`;
    throw new AppError('INVALID_PARAMS', message);
  }
  const { kind } = services.mirror.source;
  return {
    client,
    entries: closing.entries.filter(
      ({ entry }) => isAsked(entry.client) && entry.billable === (billable ?? entry.billable),
    ),
    asOf: closing.createdAt,
    freshness: ofRecord(kind === 'api' ? 'cache' : kind, asRangeInput(closing.range)),
  };
}

/** Warnings may name other clients, so the statement itself says only that there is doubt. */
function doubtOf({ complete, stale }: Freshness): string | null {
  if (!complete) return 'This statement is incomplete. Some time or amounts may be missing.';
  return stale ? 'This statement may be out of date.' : null;
}

export async function gatherStatement(
  input: StatementInput,
  context: Context,
): Promise<{ statement: Statement; freshness: Freshness }> {
  const { closing, level, entries: withEntries = false, round, round_minutes, round_per, ...selection } = input;
  const withMoney = input.amounts === true;
  if (withMoney) requireMoney(context.caller);
  const rounding = roundingIn(input);
  const { client, entries, asOf, freshness } = await (closing === undefined
    ? fromLiveData(selection, context)
    : fromClosing(closing, selection, context));
  const statement = {
    client,
    start_date: freshness.start_date,
    end_date: freshness.end_date,
    as_of: isoSeconds(asOf),
    as_of_day: dayInZone(asOf, context.services.mirror.knownCalendar().timeZone),
    closing: closing ?? null,
    level,
    rounding,
    ...composeStatement(entries, { level, rounding, withMoney, withEntries }),
    doubt: doubtOf(freshness),
  };
  return { statement, freshness };
}
