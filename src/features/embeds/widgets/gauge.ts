import type { TimeUnit } from '../../../core/buckets.js';
import type { Day } from '../../../core/days.js';
import { formatRoundHours } from '../../../core/format.js';
import type { ReadyView } from '../view.js';

/** What the ring and the burn-up chart draw, alike for an estimate and for a budget. */
export interface Gauge {
  /** Null without a goal. */
  percent: number | null;
  isWhole: boolean;
  goalName: 'Estimate' | 'Budget';
  /** In the unit of `steps`. */
  goal: number | null;
  /** `120 h` */
  goalText: string | undefined;
  unit: TimeUnit;
  /** The running total. */
  steps: { start_date: Day; end_date: Day; used: number }[];
}

export function gaugeOf({ figure, trust, budgetWords }: ReadyView): Gauge | undefined {
  if (figure.widget === 'budget') {
    const { percent, unit, burn_up: steps, budget } = figure;
    const goal = {
      goalName: 'Budget',
      goal: 'cents' in budget ? budget.cents : budget.duration_seconds,
      goalText: budgetWords?.size,
    } as const;
    return { percent, isWhole: trust.complete, ...goal, unit, steps };
  }
  if (figure.widget !== 'entity') return undefined;
  const { estimate_hours: hours, buckets, unit } = figure;
  let used = 0;
  return {
    percent: figure.percent_of_estimate,
    isWhole: trust.complete && !figure.has_other_time,
    goalName: 'Estimate',
    goal: hours && hours * 3600,
    goalText: hours ? formatRoundHours(hours) : undefined,
    unit,
    steps: buckets.map(({ start_date, end_date, duration_seconds: seconds }) => ({
      start_date,
      end_date,
      used: (used += seconds),
    })),
  };
}
