import type { LimitsView } from '../../connectors/limits.js';
import { DAY, HOUR } from '../../core/clock.js';
import { plural } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { latestTogglTime } from '../../store/days.js';

const MAX_SKEW_MS = HOUR;

/** Says so when this machine's clock was far from Toggl's at its latest reply. "Today" is then the wrong day. */
export function clockProblem(limits: LimitsView | undefined): string | undefined {
  return describeSkew(limits?.clockSkewMs ?? 0);
}

/** While Toggl cannot be asked, a stored day that it gave in the future shows a clock that has been set back. */
export function clockSetBack(db: Database, now: number): string | undefined {
  return describeSkew(Math.max(0, (latestTogglTime(db) ?? 0) - now));
}

function describeSkew(skewMs: number): string | undefined {
  if (Math.abs(skewMs) <= MAX_SKEW_MS) return undefined;
  const [size, unit] = Math.abs(skewMs) < 2 * DAY ? [HOUR, 'hour'] : [DAY, 'day'];
  const gap = `${plural(Math.round(Math.abs(skewMs) / size), unit)} ${skewMs > 0 ? 'behind' : 'ahead of'}`;
  return `This machine's clock is about ${gap} Toggl's. Nothing is written or sent until it is set right.`;
}
