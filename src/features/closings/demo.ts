import { LOCAL_ADMIN } from '../../core/callers.js';
import { addDays } from '../../core/days.js';
import { toDuration } from '../../core/durations.js';
import { smallestCoin } from '../../core/money.js';
import { waitFor } from '../../core/wait.js';
import type { Services } from '../../surfaces/operations/services.js';
import { secondsOf, totalsOf, type BilledEntry } from './billed.js';
import { takeRecord } from './record.js';
import { saveClosing } from './sql/closings.js';

const EXTENDED_SECONDS = 30 * 60;

/** The entry before somebody extended it. */
function shortened(billed: BilledEntry): BilledEntry {
  const { entry, amount } = billed;
  const seconds = secondsOf(billed) - EXTENDED_SECONDS;
  const localStop = new Date(Date.parse(`${entry.start.slice(0, 19)}Z`) + seconds * 1000).toISOString().slice(0, 19);
  const coin = amount ? smallestCoin(amount.currency) : 1;
  return {
    ...billed,
    entry: { ...entry, ...toDuration(seconds), stop: localStop + entry.start.slice(19) },
    amount: amount && { ...amount, cents: Math.round((amount.cents * seconds) / secondsOf(billed) / coin) * coin },
  };
}

/** The demo's entries never change, so it is the record that differs: one entry is shorter in it, and one is not yet there. */
export async function closeLastMonth(services: Services): Promise<void> {
  const context = { services, caller: LOCAL_ADMIN, wait: waitFor(Infinity) };
  const { range, filters, scope, entries: now } = await takeRecord({ period: 'last-month' }, {}, context);
  const billable = now.filter((one) => one.entry.billable && secondsOf(one) > 2 * EXTENDED_SECONDS);
  const [extended, late] = [billable[billable.length >> 1], billable.at(-1)];
  const entries = now.flatMap((one) => (one === late ? [] : one === extended ? shortened(one) : one));
  const createdAt = Math.min(services.clock.now(), Date.parse(`${addDays(range.end, 1)}T15:00:00Z`));
  const closing = { range, filters, scope, createdAt, note: 'Monthly invoices', totals: totalsOf(entries, true) };
  saveClosing(services.db, closing, entries);
}
