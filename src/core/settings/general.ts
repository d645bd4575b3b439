import { z } from 'zod';
import { isTimeZone } from '../days.js';
import { MAX_RANGE_DAYS, WEEKDAYS } from '../periods.js';
import { day, decimal, flag, origin, text, token, whole } from './values.js';

const YEAR_IN_SECONDS = 366 * 86_400;

const weekday = text
  .transform((value) => {
    const word = value.toLowerCase();
    return /^[0-7]$/.test(word) ? +word % 7 : WEEKDAYS.findIndex((name) => name === word || name.slice(0, 3) === word);
  })
  .refine((index) => index >= 0, 'a weekday such as monday, or a number from 0 (Sunday) to 6');

export const generalSettings = {
  TOGGL_API_TOKEN: token.optional(),
  TOGGL_WORKSPACE_ID: whole(1, Number.MAX_SAFE_INTEGER).optional(),
  TOGGL_BASE_URL: origin.default('https://api.track.toggl.com'),
  TOGGL_REQUESTS_PER_SECOND: decimal(0.001, 1_000_000).default(1),
  TOGGL_BACKOFF_SECONDS: decimal(0, 3600).default(60),
  TOGGL_WINDOW_DAYS: whole(1, 366).default(364),
  TOGGL_WEBHOOK_SECRET: token.optional(),

  HOURBRIDGE_DB: text.optional(),
  HOURBRIDGE_CACHE_TTL_SECONDS: decimal(0, 10 * YEAR_IN_SECONDS).default(3600),
  HOURBRIDGE_WAIT_SECONDS: decimal(0, 86_400).default(20),
  HOURBRIDGE_REFRESH_DAYS: whole(0, MAX_RANGE_DAYS).default(14),
  HOURBRIDGE_HISTORY_START: day.optional(),
  HOURBRIDGE_TIMEZONE: text.refine(isTimeZone, 'a time zone such as Europe/Berlin').optional(),
  HOURBRIDGE_WEEK_START: weekday.optional(),
  HOURBRIDGE_BARE_IDS: flag.default(true),
  HOURBRIDGE_MATCH_TITLES: flag.default(true),
  HOURBRIDGE_ALLOW_WRITES: flag.default(false),
  LOG_LEVEL: text
    .toLowerCase()
    .pipe(
      z.enum(
        ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'],
        'trace, debug, info, warn, error, fatal or silent',
      ),
    )
    .default('info'),
};
