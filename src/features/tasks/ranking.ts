import type { Task } from '../../connectors/todoist/shapes.js';
import { MINUTE } from '../../core/clock.js';
import { sumOf } from '../../core/collections.js';
import { dayInZone, daysBetween } from '../../core/days.js';
import { compareText, plural } from '../../core/text.js';
import type { Weights } from './settings.js';
import { instantOf, whenDue } from './due.js';

const NOW_MS = 15 * MINUTE;

/** In the order of the API's numbers, 1 to 4. The app shows them as p4 to p1. */
export const PRIORITIES = ['none', 'low', 'medium', 'high'] as const;

export interface Score {
  points: number;
  reasons: { reason: string; points: number }[];
}

export interface Moment {
  now: number;
  zone: string;
}

function describeDeadline(daysLeft: number): string {
  if (daysLeft === 0) return 'deadline today';
  return daysLeft > 0 ? `deadline in ${plural(daysLeft, 'day')}` : `deadline ${plural(-daysLeft, 'day')} ago`;
}

export function isOverdue({ due }: Task, { now, zone }: Moment): boolean {
  const when = due && whenDue(due, zone);
  return when !== null && (when.at === null ? when.day < dayInZone(now, zone) : when.at < now);
}

/** Every rule that holds adds its points. */
export function score(task: Task, weights: Weights, { now, zone }: Moment): Score {
  const { due, deadline, priority } = task;
  const today = dayInZone(now, zone);
  const when = due && whenDue(due, zone);
  const level = PRIORITIES[priority - 1] ?? 'none';
  const daysLeft = deadline ? daysBetween(today, deadline.date) : weights.deadline_days;
  const rules: [holds: boolean, reason: string, points: number][] = [
    [isOverdue(task, { now, zone }), 'overdue', weights.overdue],
    [Math.abs((when?.at ?? Infinity) - now) <= NOW_MS, 'due within 15 minutes', weights.now],
    [when?.at === null && when.day === today, 'due today', weights.today],
    [when === null, 'no date', weights.no_date],
    [!due?.is_recurring, 'not recurring', weights.not_recurring],
    [true, level === 'none' ? 'no priority' : `${level} priority`, weights[`priority_${level}`]],
    [true, describeDeadline(daysLeft), weights.deadline * Math.max(weights.deadline_days - daysLeft, 0)],
  ];
  const reasons = rules.flatMap(([holds, reason, points]) => (holds && points > 0 ? { reason, points } : []));
  return { points: sumOf(reasons, ({ points }) => points), reasons };
}

/** Earliest first, with no date last; then as in Todoist. */
export function byDue(zone: string): (a: Task, b: Task) => number {
  const at = ({ due }: Task): number => (due ? instantOf(due.date, zone) : Number.MAX_SAFE_INTEGER);
  return (a, b) => at(a) - at(b) || (a.child_order ?? 0) - (b.child_order ?? 0) || compareText(a.id, b.id);
}

/** Most points first. A title that begins with `* ` is a heading, which nobody can complete. */
export function rank<T extends Task>(tasks: T[], weights: Weights, moment: Moment): (T & Score)[] {
  const earlier = byDue(moment.zone);
  return tasks
    .filter(({ content }) => !content.startsWith('* '))
    .map((task) => ({ ...task, ...score(task, weights, moment) }))
    .sort((a, b) => b.points - a.points || earlier(a, b));
}
