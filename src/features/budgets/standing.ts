import { sumOf } from '../../core/collections.js';
import { addDays, daysBetween, earlierOf, isWithin, lengthOf, type Day, type Range } from '../../core/days.js';
import { asRangeInput, MAX_RANGE_DAYS } from '../../core/periods.js';
import type { Settings } from '../../core/settings/index.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import { sumTotals, type Total } from '../../engine/reports/measures.js';
import { noMoney, toAmounts } from '../../engine/reports/money/sums.js';
import type { Budget } from './budget.js';
import { doubtsAbout } from './doubts.js';
import type { Use } from './queries.js';
import { toNamedBudget, toQuantity, type Standing } from './shapes.js';

export const PACE_DAYS = 28;
/** A total that runs out within this many days is at risk, whatever share of it is left. */
const SOON_DAYS = 14;

/** The days against which budgets are measured. */
export interface Frame {
  /** Today, or the earlier day that was asked for. */
  day: Day;
  /** Those that count: the month, or the history. */
  counted: Range;
  pace: Range;
  /** The last day of the month of `day`. */
  monthEnd: Day;
  freshness: Freshness;
}

type BurnUp = NonNullable<Standing['burn_up']>;

/** The first day on which the running total came to a share of the budget. */
export function dayOfReaching(burnUp: BurnUp, size: number, percent: number): Day | undefined {
  return burnUp.find(({ used }) => 100 * used >= size * percent)?.day;
}

function uncountedIn(days: Total[], currency: string): Standing['uncounted'] {
  const { amounts, unrated_seconds } = toAmounts(sumTotals(days).money ?? noMoney());
  const others = amounts.filter((one) => one.currency !== currency && one.billable_cents !== 0);
  return {
    unrated_seconds,
    other_currencies: others.map((one) => ({ cents: one.billable_cents, currency: one.currency })),
  };
}

interface Pace {
  used: number;
  days: number;
}

/** Four weeks would dilute the pace of work that began in them. Only the history shows when that was, so only a total knows. */
function paceOf({ per }: Budget, { days }: Use, range: Range, valueIn: (total: Total) => number): Pace {
  const age = per === 'total' && days[0] ? lengthOf({ start: days[0].day, end: range.end }) : PACE_DAYS;
  return {
    used: sumOf(days, (one) => (isWithin(range, one.day) ? valueIn(one) : 0)),
    days: Math.max(7, Math.min(age, PACE_DAYS)),
  };
}

function runOutDay({ per, entity }: Budget, left: number, pace: Pace, { day, monthEnd }: Frame): Day | null {
  if (left <= 0 || pace.used <= 0 || entity?.done) return null;
  const days = Math.ceil((left * pace.days) / pace.used);
  return days <= (per === 'month' ? daysBetween(day, monthEnd) : MAX_RANGE_DAYS) ? addDays(day, days) : null;
}

export function standingOf(budget: Budget, use: Use, frame: Frame, settings: Settings): Standing {
  const { size, currency, per, startDay } = budget;
  const { counted, freshness } = frame;
  const valueIn = ({ seconds, money }: Total): number =>
    currency === null ? seconds : (money?.currencies[currency]?.[0] ?? 0);

  const start = startDay ?? counted.start;
  const days = use.days.filter(({ day }) => isWithin({ start, end: counted.end }, day));
  let used = 0;
  const burnUp = days.map((one) => ({ day: one.day, used: (used += valueIn(one)) }));
  const pace = paceOf(budget, use, frame.pace, valueIn);

  const uncounted = currency === null ? undefined : uncountedIn(days, currency);
  const doubts = doubtsAbout(budget, use, uncounted, settings.HOURBRIDGE_HISTORY_START);
  const complete = freshness.complete && !doubts.some(({ isShort }) => isShort);

  const percent = Math.floor((100 * used) / size);
  const hasBegun = start <= frame.day;
  const runsOut = complete && hasBegun ? runOutDay(budget, size - used, pace, frame) : null;
  const isSoon = runsOut !== null && (per === 'month' || daysBetween(frame.day, runsOut) <= SOON_DAYS);
  const isAtRisk = !budget.entity?.done && (isSoon || percent >= Math.min(100, ...settings.BUDGET_ALERT_PERCENTS));
  return {
    ...toNamedBudget(budget, use.label),
    ...asRangeInput({ start: earlierOf(start, counted.end), end: counted.end }),
    used: toQuantity(used, currency),
    left: toQuantity(size - used, currency),
    percent,
    weekly_pace: toQuantity(Math.round((7 * pace.used) / pace.days), currency),
    status: used > size ? 'over' : isAtRisk ? 'at_risk' : complete ? 'on_track' : 'unknown',
    runs_out_on: runsOut,
    reached_on: used >= size ? (dayOfReaching(burnUp, size, 100) ?? null) : null,
    last_used_on: days.at(-1)?.day ?? null,
    ...(uncounted && { uncounted }),
    complete,
    stale: freshness.stale,
    warnings: doubts.map(({ text }) => text),
    burn_up: burnUp,
  };
}
