import { formatDay, formatHours } from '../../core/format.js';
import { formatMoney } from '../../core/money.js';
import { currencyOf, toQuantity, valueOf, type NamedBudget, type Quantity, type Standing } from './shapes.js';

export const STATUS_NAMES: Record<Standing['status'], string> = {
  over: 'Over',
  at_risk: 'At risk',
  unknown: 'Not known',
  on_track: 'On track',
};

/** `12.50 h`, `€1,200.00` */
export function formatQuantity(quantity: Quantity): string {
  return 'cents' in quantity
    ? formatMoney(quantity.cents, quantity.currency)
    : `${formatHours(quantity.duration_seconds)} h`;
}

/** For the size of a budget, which is mostly a round number: `120 h`, `€1,200`. */
export const formatRound = (quantity: Quantity): string => formatQuantity(quantity).replace(/\.00\b/, '');

/** A figure that may be short never stands without its sign. */
export const usedText = ({ used, complete }: Pick<Standing, 'used' | 'complete'>): string =>
  `${complete ? '' : '≥ '}${formatQuantity(used)}`;

export const percentText = ({ percent, complete }: Standing): string => `${complete ? '' : '≥ '}${percent}%`;

/** What is left, or by how much it is overrun. */
export function balanceOf({ left, complete }: Pick<Standing, 'left' | 'complete'>): { isOver: boolean; text: string } {
  const isOver = valueOf(left) < 0;
  const sign = complete ? '' : isOver ? '≥ ' : '≤ ';
  return { isOver, text: sign + formatQuantity(toQuantity(Math.abs(valueOf(left)), currencyOf(left))) };
}

export function balanceText(standing: Pick<Standing, 'left' | 'complete'>): string {
  const { isOver, text } = balanceOf(standing);
  return `${text} ${isOver ? 'over' : 'left'}`;
}

/** `120 h a month`, `€9,000 from 1 Oct 2026` */
export function termsText({ budget, per, counts_from: from, is_estimate: isEstimate }: NamedBudget): string {
  const span = per === 'month' ? 'a month' : from ? `from ${formatDay(from)}` : isEstimate ? 'estimated' : 'in total';
  return `${formatRound(budget)} ${span}`;
}

export function scopeText({ entity, client }: NamedBudget): string {
  return entity ? 'Entity' : client === null ? 'Toggl project' : 'Client';
}

/** `120 h a month for the client Example Books` */
export function describeBudget(budget: NamedBudget): string {
  const what = budget.entity ? '' : budget.client === null ? 'the project ' : 'the client ';
  return `${termsText(budget)} for ${what}${budget.name}`;
}

/** When it runs or ran out, or why there is no such day. */
export function outlookOf(standing: Standing): { label: string; text: string } {
  const { reached_on: reached, runs_out_on: runsOut, complete, entity, per, weekly_pace: pace } = standing;
  if (reached) return { label: 'Ran out', text: `${complete ? '' : 'By '}${formatDay(reached)}` };
  const label = 'Runs out';
  if (runsOut) return { label, text: formatDay(runsOut) };
  if (!complete) return { label, text: 'Not known' };
  if (entity?.done) return { label, text: 'Work is done' };
  return { label, text: per === 'month' ? 'Lasts the month' : valueOf(pace) > 0 ? 'Not for years' : 'No recent use' };
}

/** `runs out on 9 Nov 2026`. Undefined when there is no such day. */
export function outlookText({
  reached_on: reached,
  runs_out_on: runsOut,
  complete,
}: Pick<Standing, 'reached_on' | 'runs_out_on' | 'complete'>): string | undefined {
  if (reached) return `ran out ${complete ? 'on' : 'by'} ${formatDay(reached)}`;
  return runsOut ? `runs out on ${formatDay(runsOut)}` : undefined;
}

export const monthText = ({ per, start_date: start }: Standing): string =>
  per === 'month' ? ` for ${formatDay(start, 'month')}` : '';

/** For mail and chat. Whoever reads those has shown no right to see money, so they get its percentage alone. */
export function publicSummary(standing: Standing): string {
  const share = `${standing.complete ? '' : 'At least '}${standing.percent}%`;
  if (currencyOf(standing.budget) !== null) return `${share} of the money budget${monthText(standing)}`;
  const size = `${formatRound(standing.budget)}${standing.is_estimate ? ' estimated' : ''}`;
  return [`${share} of ${size}${monthText(standing)}`, balanceText(standing), outlookText(standing)]
    .filter(Boolean)
    .join(', ');
}
