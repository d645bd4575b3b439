import { TZDateMini } from '@date-fns/tz/date/mini';
import { z } from 'zod';
import { DAY, isoSeconds } from './clock.js';
import { isDay, type Day } from './days.js';
import { AppError } from './errors.js';

interface ExpiryInput {
  expires_at?: string | undefined;
  expires_in_days?: number | undefined;
}

const instant = z.iso.datetime({ offset: true });

function endOf(day: Day, timeZone: string): number {
  const [year = 0, month = 1, date = 1] = day.split('-').map(Number);
  return new TZDateMini(year, month - 1, date + 1, timeZone).getTime();
}

/** When a link stops working, or null for never. A day lasts to its end in `timeZone`. */
export function expiryOf(input: ExpiryInput, now: number, timeZone: string): number | null {
  const { expires_at: given, expires_in_days: days } = input;
  if (given === undefined) return days === undefined ? null : now + days * DAY;
  if (days !== undefined) throw new AppError('INVALID_PARAMS', 'Give either expires_at or expires_in_days, not both.');

  if (!isDay(given) && !instant.safeParse(given).success) {
    throw new AppError(
      'INVALID_DATE_FORMAT',
      'expires_at must be a day (2027-03-31) or a time with its zone (2027-03-31T18:00:00Z), ' +
        `not ${JSON.stringify(given.slice(0, 40))}.`,
    );
  }
  const at = isDay(given) ? endOf(given, timeZone) : Date.parse(given);
  if (at <= now) throw new AppError('INVALID_PARAMS', `expires_at is in the past: it is now ${isoSeconds(now)}.`);
  return at;
}
