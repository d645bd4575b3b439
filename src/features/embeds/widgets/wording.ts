import type { Day } from '../../../core/days.js';
import type { TimeUnit } from '../../../core/buckets.js';
import { toHours } from '../../../core/durations.js';
import { formatDay, formatHours, formatRange, formatTime } from '../../../core/format.js';
import type { Bucket } from '../buckets.js';
import type { BlankView, ReadyView, View } from '../view.js';
import { gaugeOf, type Gauge } from './gauge.js';

export const PLACEHOLDERS: Record<BlankView['state'], { heading: string; detail: string; short: string }> = {
  loading: { heading: 'Fetching the hours…', detail: 'This should take only a moment.', short: 'loading…' },
  unavailable: { heading: 'The hours cannot be read now', detail: 'Try again later.', short: 'unavailable' },
  gone: { heading: 'This embed is not available', detail: 'Ask whoever shared it for a new link.', short: 'not found' },
};

export function rangeText({ start_date: start, end_date: end }: { start_date: Day; end_date: Day }): string {
  return formatRange({ start, end });
}

export function tickText(day: Day, unit: TimeUnit, count: number): string {
  return formatDay(day, unit === 'month' ? 'month' : count > 1 && count <= 7 ? 'weekdayOnly' : 'short');
}

/** Without the unit. A total that may be short never stands without its sign. */
export function totalText({ totals, trust, budgetWords }: ReadyView): string {
  return `${trust.complete ? '' : '≥ '}${totals ? formatHours(totals.duration_seconds) : (budgetWords?.used ?? '')}`;
}

/** What follows the total. Money brings its own sign. */
export const unitText = ({ totals }: ReadyView): string => (totals ? ' h' : '');

export function bucketText({ complete, duration_seconds: seconds }: Bucket): string {
  if (complete) return `${formatHours(seconds)} h`;
  return seconds > 0 ? `at least ${formatHours(seconds)} h` : 'not known yet';
}

export function scopeText({ trust, filtered, figure }: ReadyView): string {
  const range = figure.widget === 'entity' ? `Counts ${rangeText(trust)}, with subtasks` : rangeText(trust);
  const step = figure.widget === 'timeline' && figure.unit !== 'day' && `by ${figure.unit}`;
  return [range, step, filtered && 'filtered'].filter(Boolean).join(' · ');
}

export function noticeText({ trust, figure }: ReadyView): string {
  const leavesOut = figure.widget === 'entity' && figure.has_other_time;
  return [...trust.warnings, ...(leavesOut ? ['It has more time than is counted here.'] : [])].join(' ');
}

export function asOfText({ trust: { fetched_at: at, source } }: ReadyView): string {
  if (source === 'file') return 'From an export';
  return at ? `As of ${formatTime(at)}` : '';
}

/** Undefined if there is something to draw. */
export function emptyText({ totals, trust }: ReadyView): string | undefined {
  if (totals?.duration_seconds !== 0) return undefined;
  return trust.complete ? 'No time tracked in this period' : 'No time found so far';
}

export function goalText({ goalText: goal, goalName }: Gauge): string {
  return goal === undefined ? 'No estimate' : `of ${goal} ${goalName === 'Budget' ? 'budgeted' : 'estimated'}`;
}

/** For an entity, never "hours left": days outside the range may hold time that was never fetched. */
export function standingLines({ totals, figure, budgetWords }: ReadyView): string[] {
  if (budgetWords) {
    const { balance, outlook } = budgetWords;
    return [balance, ...(outlook ? [outlook.charAt(0).toUpperCase() + outlook.slice(1)] : [])];
  }
  if (figure.widget !== 'entity') return [];
  const { estimate_hours: estimate, state } = figure;
  const over = estimate === null ? 0 : (totals?.duration_seconds ?? 0) - Math.round(estimate * 3600);
  return [[toHours(over) > 0 && `${formatHours(over)} h over`, state].filter(Boolean).join(' · ')];
}

/** All that a picture shows, for those who cannot see it. */
export function describeView(view: View): string {
  if (view.state !== 'ready') return PLACEHOLDERS[view.state].heading;
  const { figure, trust } = view;
  const gauge = gaugeOf(view);
  const parts = [
    `${totalText(view)}${view.totals ? ' hours' : ''}, ${scopeText(view)}`,
    trust.source === 'demo' && 'Demo data',
    ...(gauge ? [goalText(gauge), ...standingLines(view)] : []),
    noticeText(view).replace(/\.$/, ''),
    ...('rows' in figure ? figure.rows.map((row) => `${row.name}: ${formatHours(row.duration_seconds)} h`) : []),
    ...('buckets' in figure ? figure.buckets.map((bucket) => `${rangeText(bucket)}: ${bucketText(bucket)}`) : []),
  ];
  return parts.filter(Boolean).join('; ');
}
