import { sumOf } from '../../../core/collections.js';
import type { Range } from '../../../core/days.js';
import { formatDay, formatHours, formatRange } from '../../../core/format.js';
import { asRangeInput } from '../../../core/periods.js';
import { plural } from '../../../core/text.js';
import type { Notice } from '../../digest/index.js';
import type { TimesheetDay } from '../shapes.js';

/** The reminder's name in the ledger, the log and `status`. */
export const TOPIC = 'reminder';

/** A day that is a few minutes short is not worth a mail. */
const SMALLEST_GAP_SECONDS = 15 * 60;
const MAX_DAYS_LISTED = 14;

export interface Outstanding {
  userId: string;
  days: TimesheetDay[];
  unreviewedSeconds: number;
}

/** Undefined when there is nothing to remind this person of. */
export function reminderOf(
  { userId, days, unreviewedSeconds }: Outstanding,
  range: Range,
  publicUrl: string,
): Notice | undefined {
  const gaps = days.filter(({ missing_seconds: seconds }) => seconds > 0);
  const hasGaps = gaps.some(({ missing_seconds: seconds }) => seconds >= SMALLEST_GAP_SECONDS);
  if (!hasGaps && unreviewedSeconds === 0) return undefined;

  const query = new URLSearchParams({ ...asRangeInput(range), user_id: userId }).toString();
  const [asks, lines, links]: [string[], string[], Notice['links']] = [[], [], []];
  if (hasGaps) {
    const missing = formatHours(sumOf(gaps, (gap) => gap.missing_seconds));
    const lineOf = ({ day, expected_seconds: expected, missing_seconds: short }: TimesheetDay): string =>
      `${formatDay(day, 'weekday')}: ${formatHours(expected - short)} of ${formatHours(expected)} hours`;
    asks.push(`${missing} hours missing`);
    lines.push(
      `${missing} hours are missing. Please add them in Toggl.`,
      ...gaps.slice(0, MAX_DAYS_LISTED).map(lineOf),
    );
    if (gaps.length > MAX_DAYS_LISTED) lines.push(`And ${plural(gaps.length - MAX_DAYS_LISTED, 'more day')}.`);
    links.push({ text: 'See your timesheet', url: `${publicUrl}/people?${query}` });
  }
  if (unreviewedSeconds > 0) {
    const hours = formatHours(unreviewedSeconds);
    asks.push(`${hours} hours to review`);
    lines.push(`${hours} hours are not yet linked to work or marked as overhead.`);
    links.push({ text: 'Review your time', url: `${publicUrl}/review?${query}` });
  }
  return { title: `Your time, ${formatRange(range)}: ${asks.join(', ')}`, lines, links };
}
