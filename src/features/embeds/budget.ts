import type { Day } from '../../core/days.js';
import { bucketsOf, unitFor, type TimeUnit } from '../../core/buckets.js';
import { loadBudgets, type Quantity, type Standing } from '../budgets/index.js';
import { MAX_DAYS } from './buckets.js';

/** Each field is copied by name, as in the other figures. A budget in money gives no hours, which would tell the rate. */
export interface BudgetFigure {
  widget: 'budget';
  per: Standing['per'];
  budget: Quantity;
  used: Quantity;
  left: Quantity;
  percent: number;
  runs_out_on: Day | null;
  reached_on: Day | null;
  unit: TimeUnit;
  /** The running total at the end of each step, in seconds or cents. */
  burn_up: { start_date: Day; end_date: Day; used: number }[];
}

/** The figure in the words of the Budgets page. */
export interface BudgetWords {
  used: string;
  size: string;
  balance: string;
  outlook: string | undefined;
}

export async function budgetFigureOf(
  standing: Standing,
  weekStart: number,
): Promise<{ figure: BudgetFigure; words: BudgetWords }> {
  const { formatQuantity, formatRound, balanceText, outlookText } = await loadBudgets();
  const { per, budget, used, left, percent, runs_out_on, reached_on, burn_up: days = [], end_date: end } = standing;
  const start = per === 'month' ? standing.start_date : (days[0]?.day ?? end);
  const unit = unitFor({ start, end }, MAX_DAYS);
  const steps = Array.from(
    bucketsOf(unit, { range: { start, end }, weekStart, missing: [] }).values(),
    ({ range }) => ({
      start_date: range.start,
      end_date: range.end,
      used: days.findLast(({ day }) => day <= range.end)?.used ?? 0,
    }),
  );
  return {
    figure: { widget: 'budget', per, budget, used, left, percent, runs_out_on, reached_on, unit, burn_up: steps },
    words: {
      used: formatQuantity(used),
      size: formatRound(budget),
      balance: balanceText(standing),
      outlook: outlookText(standing),
    },
  };
}
