import type { LimitsView } from '../../connectors/limits.js';
import { DAY, HOUR } from '../../core/clock.js';
import { plural } from '../../core/text.js';

const MAX_SKEW_MS = HOUR;

/** Says so when this machine's clock was far from Toggl's at its latest reply. "Today" is then the wrong day. */
export function clockProblem(limits: LimitsView | undefined): string | undefined {
  const skewMs = limits?.clockSkewMs ?? 0;
  if (Math.abs(skewMs) <= MAX_SKEW_MS) return undefined;
  const [size, unit] = Math.abs(skewMs) < 2 * DAY ? [HOUR, 'hour'] : [DAY, 'day'];
  const gap = `${plural(Math.round(Math.abs(skewMs) / size), unit)} ${skewMs > 0 ? 'behind' : 'ahead of'}`;
  return `This machine's clock is about ${gap} Toggl's. Nothing is written or sent until it is set right.`;
}
