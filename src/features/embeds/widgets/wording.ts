import type { Day } from '../../../core/days.js';
import { toHours } from '../../../core/durations.js';
import type { Bucket, Unit } from '../buckets.js';
import type { Progress } from '../figures.js';
import type { BlankView, ReadyView, View } from '../view.js';

export const BLANKS: Record<BlankView['state'], { heading: string; detail: string; short: string }> = {
  loading: { heading: 'Fetching the hours…', detail: 'This should take only a moment.', short: 'loading…' },
  unavailable: { heading: 'The hours cannot be read now', detail: 'Try again later.', short: 'unavailable' },
  gone: { heading: 'This embed is not available', detail: 'Ask whoever shared it for a new link.', short: 'not found' },
};

const dates = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat('en-GB', { ...options, timeZone: 'UTC' });
const FULL_DAY = dates({ day: 'numeric', month: 'short', year: 'numeric' });
const SHORT_DAY = dates({ day: 'numeric', month: 'short' });
const WEEKDAY = dates({ weekday: 'short' });
const MONTH = dates({ month: 'short', year: 'numeric' });
const HOURS = new Intl.NumberFormat('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 2 });

export function hoursText(hours: number): string {
  return HOURS.format(hours);
}

/** For estimates and axes, which are round numbers. */
export function roundHoursText(hours: number): string {
  return `${hours.toLocaleString('en-US')} h`;
}

export function rangeText({ start_date, end_date }: { start_date: Day; end_date: Day }): string {
  return FULL_DAY.formatRange(new Date(start_date), new Date(end_date));
}

export function tickText(day: Day, unit: Unit, count: number): string {
  return (unit === 'month' ? MONTH : count > 1 && count <= 7 ? WEEKDAY : SHORT_DAY).format(new Date(day));
}

/** Without the unit. A total that may be short never stands without its sign. */
export function totalText({ totals, trust }: ReadyView): string {
  return `${trust.complete ? '' : '≥ '}${hoursText(totals.duration_hours)}`;
}

export function bucketText({ complete, duration_seconds: seconds, duration_hours: hours }: Bucket): string {
  if (complete) return `${hoursText(hours)} h`;
  return seconds > 0 ? `at least ${hoursText(hours)} h` : 'not known yet';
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
  return at ? `As of ${FULL_DAY.format(new Date(at))}, ${at.slice(11, 16)} UTC` : '';
}

/** Undefined if there is something to draw. */
export function emptyText({ totals, trust }: ReadyView): string | undefined {
  if (totals.duration_seconds > 0) return undefined;
  return trust.complete ? 'No time tracked in this period' : 'No time found so far';
}

export function estimateText({ estimate_hours: estimate }: Progress): string {
  return estimate === null ? 'No estimate' : `of ${roundHoursText(estimate)} estimated`;
}

/** The state and any overrun. Never "hours left": days outside the range may hold time that was never fetched. */
export function standingText({ totals }: ReadyView, { estimate_hours: estimate, state }: Progress): string {
  const over = estimate === null ? 0 : toHours(totals.duration_seconds - Math.round(estimate * 3600));
  return [over > 0 && `${hoursText(over)} h over`, state].filter(Boolean).join(' · ');
}

/** All that a picture shows, for those who cannot see it. */
export function describeView(view: View): string {
  if (view.state !== 'ready') return BLANKS[view.state].heading;
  const { figure, trust } = view;
  const parts = [
    `${totalText(view)} hours, ${scopeText(view)}`,
    trust.source === 'demo' && 'Demo data',
    ...(figure.widget === 'entity' ? [estimateText(figure), standingText(view, figure)] : []),
    noticeText(view).replace(/\.$/, ''),
    ...('rows' in figure ? figure.rows.map((row) => `${row.name}: ${hoursText(row.duration_hours)} h`) : []),
    ...('buckets' in figure ? figure.buckets.map((bucket) => `${rangeText(bucket)}: ${bucketText(bucket)}`) : []),
  ];
  return parts.filter(Boolean).join('; ');
}
