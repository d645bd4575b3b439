import { MAX_WINDOW_DAYS } from '../../../connectors/toggl/probes.js';
import { FIRST_DAY } from '../../../connectors/toggl/whole-days.js';
import { isRecent, MINUTE } from '../../../core/clock.js';
import { addDays, daysBetween, earlierOf, laterOf, type Day, type Range } from '../../../core/days.js';
import type { AppError } from '../../../core/errors.js';
import { cacheTtlMs } from '../../../core/settings/index.js';
import { quotaUseOf, timeLeft, type Wait } from '../../../core/wait.js';
import { storedDays } from '../../../store/days.js';
import { firstDayWithEntries } from '../../../store/entries.js';
import { metaSlot, type Slot } from '../../../store/meta.js';
import type { MirrorContext } from '../context.js';
import { StillFetching } from '../freshness.js';

/** So many years in a row without an entry are taken for the time before the workspace. */
const EMPTY_YEARS = 3;

/** How far the search for the first entry has come. It is stored after every request, so a spent quota loses nothing. */
interface Search {
  /** The earliest day on which an entry was found. */
  first: Day | null;
  foundAt: number;
  /** Every day from this one on has been searched. */
  from: Day;
  /** A server goes round the years before the start, one per TTL. The next is the one before this day. */
  round?: Day;
  /** When the year before `first` was last searched, since someone may add an entry there. */
  lookedAt: number;
}

/** A token that is not an admin's sees less, so each has a search of its own. */
const slotOf = ({ db, source }: MirrorContext): Slot<Search> => metaSlot(db, `history-start:${source.id}`);

function isSettled(search: Search | undefined, start: Day): search is Search {
  return (
    search !== undefined &&
    (search.from <= FIRST_DAY || daysBetween(search.from, start) >= EMPTY_YEARS * MAX_WINDOW_DAYS - 1)
  );
}

const yearBefore = (day: Day): Range => ({
  start: laterOf(addDays(day, -MAX_WINDOW_DAYS), FIRST_DAY),
  end: laterOf(addDays(day, -1), FIRST_DAY),
});

/** Where the history starts as far as is known, and whether the search for that is over. It costs no request. */
export function knownStart(context: MirrorContext, today: Day): { start: Day; isFinal: boolean } {
  const { db, source, settings } = context;
  const span = source.span?.();
  const given = source.kind === 'demo' ? undefined : settings.HOURBRIDGE_HISTORY_START;
  if (given || source.kind !== 'api')
    return { start: earlierOf(given ?? span?.start ?? today, span?.end ?? today), isFinal: true };
  const search = slotOf(context).get();
  // Once the day that the search found is stored, the store knows better whether it still has entries.
  const found =
    search?.first &&
    storedDays(db, { start: search.first, end: search.first }).every(({ fetchedAt }) => fetchedAt < search.foundAt)
      ? search.first
      : today;
  const start = [found, firstDayWithEntries(db) ?? today].reduce(earlierOf, today);
  return { start, isFinal: isSettled(search, start) };
}

/**
 * Toggl answers for a year at a time, so this goes back a year a request until some have been empty. After that it looks
 * at the year before the start once per TTL, and with `further` at one more of the years that Toggl could have.
 */
export async function searchStart(
  context: MirrorContext,
  today: Day,
  freshSince: number,
  wait: Wait,
  further = false,
): Promise<AppError | undefined> {
  const { source, settings, sharedTasks, clock } = context;
  const { probes } = source;
  if (!probes || settings.HOURBRIDGE_HISTORY_START) return undefined;
  const slot = slotOf(context);
  const call = quotaUseOf(wait);

  const known = (): ReturnType<typeof knownStart> => knownStart(context, today);
  /** With no entry at all, today itself is still to be searched. */
  const edge = (): Day => (known().start === today ? addDays(today, 1) : known().start);
  const update = (changes: Partial<Search>): void =>
    slot.set({ first: null, foundAt: 0, from: edge(), lookedAt: clock.now(), ...slot.get(), ...changes });

  /** Whether the year before a day has an entry that is earlier than any known. */
  async function lookBefore(day: Day): Promise<boolean> {
    const first = await probes?.firstDay(yearBefore(day), call);
    if (first === undefined || first >= known().start) return false;
    update({ first, foundAt: clock.now(), from: first });
    return true;
  }

  async function run(): Promise<void> {
    if (known().isFinal) {
      await lookBefore(edge());
      const { round = FIRST_DAY } = slot.get() ?? {};
      const day = round > FIRST_DAY && round < known().start ? round : yearBefore(edge()).start;
      const isRoundDue = further && day > FIRST_DAY;
      if (isRoundDue) await lookBefore(day);
      update({ lookedAt: clock.now(), ...(isRoundDue && { round: yearBefore(day).start }) });
    }
    while (!known().isFinal) {
      const from = earlierOf(slot.get()?.from ?? edge(), edge());
      if (!(await lookBefore(from))) update({ from: yearBefore(from).start, lookedAt: clock.now() });
    }
  }

  const isDue = (): boolean => !known().isFinal || !isRecent(slot.get()?.lookedAt, freshSince, clock.now());
  const { unfinished, failure } = await sharedTasks.ensure({
    pending: () => (isDue() ? [`history-start:${source.id}`] : []),
    run,
    waitMs: timeLeft(wait),
    retryAfterMs: wait.background ? Math.min(cacheTtlMs(settings), 5 * MINUTE) : 0,
    obstacle: (remainingMs) => source.obstacle?.(remainingMs, call.background, call.spare),
    background: call.background,
    signal: wait.signal,
  });
  if (unfinished.length === 0) return undefined;
  return (
    failure ??
    new StillFetching('INCOMPLETE_RANGE', 'The search for the first entry in Toggl is still going on.', {
      retryAfterSeconds: 5,
    })
  );
}
