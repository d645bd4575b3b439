import { formatCount, formatHours, formatRange, formatShare } from '../../core/format.js';
import type { Digest, Figures } from './shapes.js';

export interface Figure {
  label: string;
  value: string;
  /** Against the period before, such as `↑ 4%`. */
  change: string | undefined;
}

function changeOf(by: number, unit: string): string {
  const size = Math.round(Math.abs(by));
  if (size === 0) return by === 0 ? 'no change' : 'about the same';
  return `${by > 0 ? '↑' : '↓'} ${formatCount(size)}${unit}`;
}

/** Rounded as it is shown, so that the change agrees with the two shares beside it. */
const shareOf = (figures: Figures): number => Math.round((100 * figures.matched_seconds) / figures.duration_seconds);

/** The big figures, and the sentence that says what they are compared with. `span` is `week`, `month` or `time`. */
export function headlineOf(
  { totals, previous, finished_days: finished, user }: Digest,
  span: string,
): { figures: Figure[]; caption: string } {
  const days = previous && formatRange({ start: previous.start_date, end: previous.end_date });
  const earlier = span === 'time' ? (days ?? '') : `the ${span} before`;
  const before = previous && previous.duration_seconds > 0 ? previous : undefined;
  const had = before && `${formatHours(before.duration_seconds)} h`;
  if (totals.duration_seconds === 0) {
    return { figures: [], caption: `No time was tracked${had ? `, against ${had} in ${earlier}` : ''}.` };
  }

  const now = finished ?? totals;
  const figures = [
    {
      label: 'Hours',
      value: formatHours(totals.duration_seconds),
      change: before && changeOf(100 * (now.duration_seconds / before.duration_seconds - 1), '%'),
    },
    {
      label: 'Matched',
      value: formatShare(totals.matched_seconds, totals.duration_seconds),
      change: before && now.duration_seconds > 0 ? changeOf(shareOf(now) - shareOf(before), ' pt') : undefined,
    },
    {
      label: 'People',
      value: formatCount(totals.people),
      change: before && changeOf(now.people - before.people, ''),
    },
  ];
  const caption = before
    ? `Against ${earlier}: ${had ?? ''}, ${formatShare(before.matched_seconds, before.duration_seconds)} matched.${finished ? ' Changes count finished days only.' : ''}`
    : previous
      ? `No time was tracked in ${earlier}.`
      : '';
  return { figures: user ? figures.slice(0, 2) : figures, caption };
}
