import { quoted } from '../../../core/names.js';
import type { Wait } from '../../../core/wait.js';
import { lostClientRates } from '../../../store/rates.js';
import type { Freshness } from '../../mirror/freshness.js';
import type { Days, SelectContext } from '../days.js';

/** Fetches the amounts that a range lacks, and says how far they can then be trusted. */
export async function withAmounts(
  { db, mirror }: SelectContext,
  { range, freshness }: Days,
  wait: Wait,
  allowPartial: boolean | undefined,
): Promise<Freshness> {
  const state = await mirror.ensureAmounts(range, wait, allowPartial);
  const lost = lostClientRates(db, range);
  const notes = lost.map(
    ({ former, client }) =>
      `The client ${quoted(former)} has a rate, but its work is now under ${quoted(client)}, which has none. ` +
      'Set a rate for that name, or remove the old one.',
  );
  return {
    ...freshness,
    complete: freshness.complete && state.complete && !lost.some(({ isRenamed }) => isRenamed),
    stale: freshness.stale || state.stale,
    warnings: [...freshness.warnings, ...state.warnings, ...notes],
  };
}
