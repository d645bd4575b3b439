import { DAY, HOUR, MINUTE } from './clock.js';
import type { Day, Range } from './days.js';
import { toHours } from './durations.js';
import { plural } from './text.js';

const twoDecimals = new Intl.NumberFormat('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const dates = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat('en-GB', { timeZone: 'UTC', ...options });

const DAY_FORMATS = {
  full: dates({ day: 'numeric', month: 'short', year: 'numeric' }),
  short: dates({ day: 'numeric', month: 'short' }),
  weekday: dates({ weekday: 'short', day: 'numeric', month: 'short' }),
  weekdayAndYear: dates({ weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' }),
  weekdayAndDate: dates({ weekday: 'short', day: 'numeric' }),
  weekdayName: dates({ weekday: 'long' }),
  weekdayOnly: dates({ weekday: 'short' }),
  month: dates({ month: 'short', year: 'numeric' }),
};

export const formatCount = (count: number): string => count.toLocaleString('en-US');
export const formatHours = (seconds: number): string => twoDecimals.format(toHours(seconds));

/** For estimates and axes, which are round numbers: `1,200 h`. */
export const formatRoundHours = (hours: number): string => `${formatCount(hours)} h`;

/** Without separators, for a table or a comment that a program may read. */
export const formatPlainHours = (hours: number): string => hours.toFixed(2);

/** Only nothing is 0% and only everything is 100%. */
export function formatShare(part: number, whole: number): string {
  const percent = Math.round((100 * part) / (whole || 1));
  return percent === 0 && part > 0 ? '<1%' : percent === 100 && part < whole ? '>99%' : `${formatCount(percent)}%`;
}

export function formatDay(day: Day, style: keyof typeof DAY_FORMATS = 'full'): string {
  return DAY_FORMATS[style].format(new Date(day));
}

/** `5 – 11 Oct 2026` */
export function formatRange({ start, end }: Range): string {
  return DAY_FORMATS.full.formatRange(new Date(start), new Date(end)).replace(/\s*–\s*/, ' – ');
}

/** `5 Oct 2026, 08:30 UTC`, from an ISO time in UTC. */
export function formatTime(time: string): string {
  return `${formatDay(time.slice(0, 10))}, ${time.slice(11, 16)} UTC`;
}

export function formatAge(ms: number): string {
  if (ms < MINUTE) return 'just now';
  const [size, unit] = ms < HOUR ? [MINUTE, 'minute'] : ms < 2 * DAY ? [HOUR, 'hour'] : [DAY, 'day'];
  return `${plural(Math.floor(ms / size), unit)} ago`;
}

/** `last-30-days` as `Last 30 days`. Undefined for a period that does not move with the calendar. */
export function nameOfPeriod(period: string | undefined): string | undefined {
  const words = period?.trim().toLowerCase().replaceAll('-', ' ');
  return words && /^\D/.test(words) ? words.charAt(0).toUpperCase() + words.slice(1) : undefined;
}

/** Fibery and Todoist supply these addresses, and a `javascript:` one must not become a link. */
export function webAddress(url: string | null): string | undefined {
  const parsed = URL.parse(url ?? '');
  return parsed && ['http:', 'https:'].includes(parsed.protocol) ? parsed.href : undefined;
}

/** `12 Oct 2026, 09:00` */
export function formatTimeIn(ms: number, timeZone: string): string {
  return dates({ timeZone, dateStyle: 'medium', timeStyle: 'short' }).format(ms);
}
