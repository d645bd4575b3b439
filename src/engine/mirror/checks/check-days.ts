import type { Call } from '../../../connectors/client.js';
import { reserveOf } from '../../../connectors/limits.js';
import { MAX_WINDOW_DAYS, UnusableProbe } from '../../../connectors/toggl/probes.js';
import { FIRST_DAY } from '../../../connectors/toggl/whole-days.js';
import { SECOND } from '../../../core/clock.js';
import { sumOf } from '../../../core/collections.js';
import {
  daysBetween,
  eachDay,
  isWithin,
  laterOf,
  spanOfDays,
  toRanges,
  widen,
  type Day,
  type Range,
} from '../../../core/days.js';
import { AppError } from '../../../core/errors.js';
import { compareText } from '../../../core/text.js';
import { doubtedDays, markChecked, storedDays, type StoredDay } from '../../../store/days.js';
import type { Placement } from '../../../store/entries.js';
import { currentTurn, daysWithEventsAfter } from '../../../store/entry-events.js';
import type { Probes } from '../../sources/source.js';
import { pageSizeOf, type MirrorContext } from '../context.js';
import { beginFetch, type Reading } from '../read-days.js';
import { fetchedSince } from '../replace-days.js';
import { confirmedAmounts, markPriced } from './amounts.js';
import { applyAndCompare, type Probed } from './compare.js';
import { latestChanges, OVERLAP_MS } from './latest-changes.js';
import { daysWithLostNames } from './names.js';
import { daySums, placementsChangedAfter, type DaySum } from './sql.js';
import { checksStopped, isOrderProven, noteOrderProven, pauseChecks } from './trust.js';

/** A check costs two requests a window, and then the days that differ. It pays where reading would cost more pages than this. */
const MIN_PAGES = 3;
const MARGIN_DAYS = 1;
/** What is left for the days that differ, and for lists of names. */
const FOLLOW_UP_REQUESTS = 4;

interface Window {
  days: Day[];
  range: Range;
  since: number;
  pages: number;
}

/** The days worth checking, in windows that Toggl takes in one request. */
function planWindows(context: MirrorContext, due: Day[]): Window[] {
  const { db, settings, source, roster } = context;
  if (!source.probes || roster.known()?.admin === false || due.length === 0 || checksStopped(context)) return [];
  const length = Math.min(settings.TOGGL_WINDOW_DAYS, MAX_WINDOW_DAYS - 2 * MARGIN_DAYS);
  if (length === 1) return [];
  const [wanted, span] = [new Set(due), spanOfDays(due)];
  for (const day of doubtedDays(db, span)) wanted.delete(day);
  const groups: StoredDay[][] = [];
  for (const row of storedDays(db, span)) {
    if (!wanted.has(row.day) || row.togglAt === null || row.limited || row.held) continue;
    const open = groups.at(-1);
    if (open?.[0] && daysBetween(open[0].day, row.day) < length) open.push(row);
    else groups.push([row]);
  }
  return groups
    .map((rows) => {
      const days = rows.map(({ day }) => day);
      const { start, end } = widen(spanOfDays(days), MARGIN_DAYS);
      return {
        days,
        range: { start: laterOf(start, FIRST_DAY), end },
        since: Math.min(...rows.map(({ togglAt }) => togglAt ?? 0)),
        pages: sumOf(rows, ({ entries }) => entries) / pageSizeOf(context),
      };
    })
    .filter(({ pages }) => pages > MIN_PAGES);
}

export function isWorthChecking(context: MirrorContext, due: Day[]): boolean {
  return planWindows(context, due).length > 0;
}

/** As many windows as the quota has room for. Nothing of a check counts until it is through. */
function takeGroup({ source }: MirrorContext, windows: Window[], { background, spare = 0 }: Call): Window[] {
  const quota = source.limits?.().quota;
  const room = quota ? quota.remaining - (background ? reserveOf(quota.total) + spare : 0) : Infinity;
  const group = windows.splice(0, Math.max(1, Math.floor((room - FOLLOW_UP_REQUESTS) / 2)));
  return group.sort((a, b) => compareText(a.range.start, b.range.start));
}

/**
 * The totals come first, so that whatever changes between the two probes is among the latest changes. The other way
 * round, a new entry could hide a deleted one of its length.
 */
async function probe({ db, clock }: MirrorContext, probes: Probes, windows: Window[], call: Call): Promise<Probed[]> {
  const totalled: Omit<Probed & Window, 'changes'>[] = [];
  for (const window of windows) {
    const { seconds, cents, date = clock.now() } = await probes.dailyTotals(window.range, call);
    totalled.push({ ...window, totals: seconds, cents, totalledAt: date });
  }
  const probed: Probed[] = [];
  for (const window of totalled) {
    const changes = await latestChanges(db, probes.latestChanges(window.range, call), window.since, window.pages / 2);
    if (changes) probed.push({ ...window, changes });
    if (changes?.order === 'proven') noteOrderProven(db);
  }
  if (!isOrderProven(db) && probed.some(({ changes }) => changes.order === 'unproven')) {
    throw new UnusableProbe('Nothing in its replies shows that Toggl orders entries by their last change.');
  }
  return probed;
}

/**
 * Of the days that differ, those in a stretch that Toggl calls empty next to a due day that is not being checked, and those
 * that run into such a stretch, since the totals may cut its days elsewhere. They are read with that day, and judged with it.
 */
function leftForLater(probed: Probed[], due: ReadonlySet<Day>, differing: Day[]): Set<Day> {
  const checked = new Set(probed.flatMap(({ days }) => days));
  const blank = probed.flatMap(({ days, totals }) => days.filter((day) => !totals.get(day)));
  const goesOn = (range: Range): boolean => eachDay(widen(range, 1)).some((day) => due.has(day) && !checked.has(day));
  const atEdges = toRanges(blank.sort()).filter(goesOn).flatMap(eachDay);
  const stretches = toRanges([...new Set([...atEdges, ...differing])].sort()).filter((range) =>
    atEdges.some((day) => isWithin(range, day)),
  );
  return new Set(differing.filter((day) => stretches.some((range) => isWithin(range, day))));
}

/** Why the probes cannot be right, if a day that they called changed turns out to be as it was stored. */
function contradiction(
  { db }: MirrorContext,
  probed: Probed[],
  before: Map<Day, DaySum>,
  differing: Day[],
): string | undefined {
  if (differing.length === 0) return undefined;
  const isRead = new Set(differing);
  for (const { day, held } of storedDays(db, spanOfDays(differing))) if (held) isRead.delete(day);
  const after = daySums(db, spanOfDays(differing));
  const listed = new Set(probed.flatMap(({ changes }) => changes.entries.map(({ id }) => id)));
  for (const { days, totals, changes } of probed) {
    // A total above the entries may be a running timer. One below them could hide a deletion on another day.
    const isShort = ({ day, seconds, entries }: DaySum): boolean =>
      seconds === before.get(day)?.seconds && (totals.get(day) ?? 0) < seconds - entries;
    const short = days.find((day) => isRead.has(day) && [after.get(day)].some((sum) => sum && isShort(sum)));
    if (short) return `Toggl's total for ${short} is less than its entries.`;
    const isLeftOut = ({ id, day, updatedAt }: Placement): boolean =>
      isRead.has(day) && !listed.has(id) && updatedAt * SECOND < (changes.asOf ?? 0) - OVERLAP_MS;
    if (placementsChangedAfter(db, spanOfDays(days), changes.after).some(isLeftOut))
      return 'Toggl did not order the entries by their last change.';
  }
  return undefined;
}

async function check(
  context: MirrorContext,
  probes: Probes,
  { windows, due }: { windows: Window[]; due: ReadonlySet<Day> },
  reading: Reading,
  read: (days: Day[]) => Promise<void>,
): Promise<Day[]> {
  const { db } = context;
  const fetchNow = beginFetch(context, reading);
  const probed = await probe(context, probes, windows, reading.call).catch((error: unknown) => {
    if (!(error instanceof UnusableProbe || (error instanceof AppError && error.code === 'API_ERROR'))) throw error;
    // A fault that may pass says nothing against the probes, though these days are read all the same.
    if (!(error instanceof AppError) || error.retryAfterSeconds === undefined) pauseChecks(context, error.message);
    return [];
  });
  if (probed.length === 0) return [];

  const span = spanOfDays(probed.flatMap((window) => window.days));
  const priced = new Set(
    db.write(() => probed.flatMap((window) => [...confirmedAmounts(db, window, fetchNow().beganAt)])),
  );
  const compared = db.write(() => applyAndCompare(context, probed, fetchNow()));
  const leftOver = leftForLater(probed, due, compared);
  const days = probed.flatMap((window) => window.days).filter((day) => !leftOver.has(day));
  const differing = compared.filter((day) => !leftOver.has(day));
  const lostNames = await daysWithLostNames(context, probes, probed, reading.call);
  const before = differing.length > 0 ? daySums(db, spanOfDays(differing)) : new Map<Day, DaySum>();
  const toRead = new Set([...differing, ...lostNames.days]);
  await read([...toRead].sort());
  lostNames.settle();

  const fetch = fetchNow();
  const problem = contradiction(context, probed, before, differing);
  if (problem) {
    // A webhook event that came meanwhile would explain it too.
    if (currentTurn(db) === fetch.turn) pauseChecks(context, problem);
    return [...toRead];
  }
  const told = db.write(() => {
    for (const day of fetchedSince(db, span, fetch)) toRead.add(day);
    // An event that came after the comparison may be a late one, which brings back a deleted entry.
    const touched = daysWithEventsAfter(db, fetch.turn).filter((day) => days.includes(day) && !toRead.has(day));
    for (const { days: own, changes } of probed) {
      const agreed = own.filter((day) => !toRead.has(day) && !leftOver.has(day) && !touched.includes(day));
      markChecked(db, agreed, fetch.beganAt, changes.asOf ?? fetch.beganAt);
      markPriced(
        db,
        agreed.filter((day) => priced.has(day)),
        fetch.beganAt,
      );
    }
    return touched;
  });
  await read(told);
  return days;
}

/**
 * Renews stored days by asking Toggl what has changed, and reads only those that differ. Gives the days that it has
 * dealt with, which are none where a check would not pay or cannot be trusted.
 */
export async function checkDays(
  context: MirrorContext,
  due: Day[],
  reading: Reading,
  read: (days: Day[]) => Promise<void>,
): Promise<Day[]> {
  const { probes } = context.source;
  const windows = planWindows(context, due).sort((a, b) => a.since - b.since);
  if (!probes || windows.length === 0) return [];
  // Days that were never fetched come first: without them there is no answer at all.
  const stored = new Set(storedDays(context.db, spanOfDays(due)).map(({ day }) => day));
  const missing = due.filter((day) => !stored.has(day));
  await read(missing);
  const done = missing;
  while (windows.length > 0 && !checksStopped(context)) {
    const group = {
      windows: takeGroup(context, windows, reading.call),
      due: new Set(due.filter((day) => !done.includes(day))),
    };
    done.push(...(await check(context, probes, group, reading, read)));
  }
  return done;
}
