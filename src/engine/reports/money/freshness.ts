import { quoted } from '../../../core/names.js';
import type { Wait } from '../../../core/wait.js';
import { hasBillableWithoutAmount, lacksBillableTime, lostClientRates } from '../../../store/rates.js';
import { LIMITED_VIEW, type Freshness } from '../../mirror/freshness.js';
import type { Days, SelectContext } from '../days.js';

const MAY_BE_HIDDEN =
  "Some billable time has no amount from Toggl, which may be hiding it from a token that is not an admin's.";
const NONE_BILLABLE =
  "No time in these days is marked billable, so no billing rate applies. On Toggl's Free plan, which has no such mark, " +
  'set the rates with --include-non-billable.';

/** Fetches the amounts that a range lacks, and says how far they can then be trusted. `visible` is whom the caller sees. */
export async function withAmounts(
  { db, mirror }: SelectContext,
  { range, freshness }: Days,
  wait: Wait,
  { allowPartial, visible }: { allowPartial: boolean | undefined; visible: number[] | undefined },
): Promise<Freshness> {
  const state = await mirror.ensureAmounts(range, wait, allowPartial);
  const time = { range, userIds: visible };
  // A project that was moved cannot be told from a renamed client, whose other projects may not have been read since.
  const doubts = lostClientRates(db, time).map(
    ({ former, client }) =>
      `The client ${quoted(former)} has a rate, but its work is now under ${quoted(client)}, which has none. ` +
      'Set a rate for that name, or remove the old one.',
  );
  if (freshness.warnings.includes(LIMITED_VIEW) && hasBillableWithoutAmount(db, time)) doubts.push(MAY_BE_HIDDEN);
  const notes = lacksBillableTime(db, time) ? [NONE_BILLABLE] : [];
  return {
    ...freshness,
    complete: freshness.complete && state.complete && doubts.length === 0,
    stale: freshness.stale || state.stale,
    warnings: [...freshness.warnings, ...state.warnings, ...doubts, ...notes],
  };
}
