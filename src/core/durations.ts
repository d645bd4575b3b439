import { plural } from './text.js';

/** Hours to two decimals, for display only. Sum seconds first: rounded hours do not add up. */
export function toHours(seconds: number): number {
  return Math.round(seconds / 36) / 100;
}

export interface Duration {
  duration_seconds: number;
  duration_hours: number;
}

export function toDuration(seconds: number): Duration {
  return { duration_seconds: seconds, duration_hours: toHours(seconds) };
}

/** `7:30:00` */
export function formatClock(seconds: number): string {
  const pad = (value: number): string => String(value).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}`;
}

/** A wait in words, rounded up: `45 seconds`, `12 minutes`. */
export function describeWait(seconds: number): string {
  if (seconds > 5400) return plural(Math.round(seconds / 3600), 'hour');
  return seconds < 120 ? plural(Math.ceil(seconds), 'second') : plural(Math.ceil(seconds / 60), 'minute');
}
