import type { VNode } from 'preact';
import type { TimeUnit } from '../../core/buckets.js';
import type { Day } from '../../core/days.js';
import { formatDay, formatHours } from '../../core/format.js';
import type { TimesheetDay } from '../timesheet/index.js';

const REASONS: Partial<Record<TimesheetDay['status'], string>> = {
  not_fetched: 'Not fetched',
  unknown: 'Not known yet whether time is missing',
  open: 'Not over yet',
  before_first_entry: 'Before the first entry',
  after_last_entry: 'After the last entry',
};

/** The two lines of a column's heading, and the `label` that each cell carries on a phone instead. */
export function labelsOf(start: Day, unit: TimeUnit): { above: string; below: string; label: string } {
  const [date, month] = [formatDay(start, 'short'), formatDay(start, 'month')];
  if (unit === 'day')
    return { above: formatDay(start, 'weekdayOnly'), below: date, label: formatDay(start, 'weekdayAndDate') };
  if (unit === 'week') return { above: 'From', below: date, label: date };
  return { above: start.slice(0, 4), below: month.replace(/ \d+$/, ''), label: month };
}

interface CellProps {
  label: string;
  /** The address of the entries behind the figure. */
  entries: string;
}

export function DayCell({
  day,
  label,
  entries,
  showsGaps,
}: CellProps & { day: TimesheetDay; showsGaps: boolean }): VNode {
  const { duration_seconds: seconds, expected_seconds: expected, status, day_off: dayOff } = day;
  const missing = showsGaps ? day.missing_seconds : 0;
  const isInDoubt = status === 'not_fetched' || (showsGaps && status === 'unknown');
  const isOff = showsGaps && status === 'day_off';
  const about = showsGaps
    ? [expected > 0 && `${formatHours(expected)} expected`, dayOff, REASONS[status]]
    : [isInDoubt && REASONS[status]];
  const tone = missing > 0 ? ' gap' : isInDoubt ? ' doubt' : isOff ? ' off' : '';
  return (
    <td class={`cell${tone}`} data-label={label} title={about.filter(Boolean).join(' · ') || undefined}>
      {seconds > 0 || missing > 0 ? (
        <a href={entries}>
          {formatHours(seconds) + (isInDoubt ? '?' : '')}
          {missing > 0 && <small> −{formatHours(missing)}</small>}
        </a>
      ) : (
        <span>{isInDoubt ? '?' : isOff ? 'Off' : '–'}</span>
      )}
    </td>
  );
}

export function TotalCell({
  seconds,
  label,
  entries,
  isPartial,
}: CellProps & { seconds: number; isPartial: boolean }): VNode {
  const mark = isPartial ? '?' : '';
  return (
    <td class="cell" data-label={label}>
      {seconds > 0 ? <a href={entries}>{formatHours(seconds) + mark}</a> : <span>{mark || '–'}</span>}
    </td>
  );
}
