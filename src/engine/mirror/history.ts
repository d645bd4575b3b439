import { HOUR, isoSeconds, isRecent, type Clock } from '../../core/clock.js';
import { sumOf } from '../../core/collections.js';
import { addDays, toRanges, type Day, type Range } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import type { Wait } from '../../core/wait.js';
import type { Database } from '../../store/database.js';
import { storedDays, type StoredDay } from '../../store/days.js';
import { metaSlot } from '../../store/meta.js';
import { LIMITED_VIEW, type Freshness } from './freshness.js';
import type { Mirror } from './mirror.js';

/** People still correct their entries this far back. */
const RECENT_DAYS = 14;
/** Background work leaves an older day alone for this many TTLs, and gets round all of them in about a week of hours. */
const REST_TTLS = 24;
const TURNS = 7 * 24;
const PAGE = 1000;
const DAY_ENDS_EVERYWHERE = 36 * HOUR;

/** Neighbouring days from the one fetched longest ago, for as long as they are due and fit the budget. */
function oldestStretch(
  days: StoredDay[],
  isDue: (day: StoredDay) => boolean,
  budget: { entries: number; days: number },
): Range | undefined {
  const first = days
    .filter(isDue)
    .reduce<StoredDay | undefined>((a, b) => (a && a.fetchedAt <= b.fetchedAt ? a : b), undefined);
  if (!first) return undefined;
  const range = { start: first.day, end: first.day };
  let entries = first.entries;
  for (const day of days.slice(days.indexOf(first) + 1).slice(0, budget.days - 1)) {
    if (!isDue(day) || (entries += day.entries) > budget.entries) break;
    range.end = day.day;
  }
  return range;
}

interface HistoryOptions {
  db: Database;
  mirror: Mirror;
  clock: Clock;
}

async function renewOldDays({ db, mirror, clock }: HistoryOptions, old: Range, wait: Wait): Promise<void> {
  const now = clock.now();
  const renewedAt = metaSlot<number>(db, 'history-renewed');
  if (isRecent(renewedAt.get(), now - mirror.ttlMs, now)) return;

  const days = storedDays(db, old);
  const share = sumOf(days, ({ entries }) => entries) / TURNS;
  const freshSince = now - mirror.ttlMs * (wait.background ? REST_TTLS : 1);
  // Someone who asks is worth five requests; a schedule, one or what the week's round needs.
  const budget = wait.background
    ? { entries: Math.max(PAGE, share), days: Math.max(31, Math.ceil(days.length / TURNS)) }
    : { entries: 5 * PAGE, days: 5 * 364 };
  const stretch = oldestStretch(days, ({ fetchedAt }) => !isRecent(fetchedAt, freshSince, now), budget);
  if (!stretch) return;
  renewedAt.set(now);
  await mirror.ensure(stretch, wait, { freshSince });
}

/**
 * Makes every day from `start` to today present, without reading all of them each time: days never fetched are
 * fetched, recent ones are kept to the TTL, and one stretch of the older ones is renewed per TTL. It throws unless the
 * result is whole and the whole team's, because its callers overwrite other systems' figures with it.
 * `stale` in the result speaks of the recent days only.
 */
export async function ensureHistory(options: HistoryOptions, start: Day, wait: Wait): Promise<Freshness> {
  const { db, mirror } = options;
  const { today } = await mirror.calendar(wait);
  if (start > today) throw new AppError('INVALID_DATE_RANGE', `The history starts on ${start}, which is after today.`);
  const range = await mirror.resolveRange({ start_date: start, end_date: today }, wait);

  await mirror.ensure(range, wait, { freshSince: 0 });
  const firstRecent = addDays(today, 1 - RECENT_DAYS);
  const recent = await mirror.ensure({ start: start > firstRecent ? start : firstRecent, end: today }, wait);
  const old = { start, end: addDays(firstRecent, -1) };
  // A report on this year also stores the days to come, as empty. Those must not pass for history.
  const premature = storedDays(db, old).filter(
    ({ day, fetchedAt }) => fetchedAt < Date.parse(day) + DAY_ENDS_EVERYWHERE,
  );
  for (const stretch of toRanges(premature.map(({ day }) => day))) {
    await mirror.ensure(stretch, wait, { freshSince: Date.parse(stretch.end) + DAY_ENDS_EVERYWHERE, strict: true });
  }
  if (!recent.stale) await renewOldDays(options, old, wait);

  const days = storedDays(db, range);
  if (recent.warnings.includes(LIMITED_VIEW) || days.some(({ limited }) => limited)) {
    throw new AppError('SERVICE_NOT_INITIALIZED', LIMITED_VIEW);
  }
  return { ...recent, start_date: start, fetched_at: isoSeconds(Math.min(...days.map(({ fetchedAt }) => fetchedAt))) };
}
