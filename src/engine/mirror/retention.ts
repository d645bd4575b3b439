import type { Call } from '../../connectors/client.js';
import { DAY, isRecent } from '../../core/clock.js';
import { addDays, dayAt, daysBetween, earlierOf, type Day, type Range } from '../../core/days.js';
import type { Database } from '../../store/database.js';
import { storedDays, type StoredDay } from '../../store/days.js';
import { metaSlot, type Slot } from '../../store/meta.js';
import type { MirrorContext } from './context.js';

// Some plans show entries only so far back, and answer for earlier days as if they were empty.

interface Retention {
  days: number | null;
  fetchedAt: number;
}

const slotOf = (db: Database): Slot<Retention> => metaSlot(db, 'retention');

/** The latest day that the plan is known to hide, at least in some zone. With `current`, only if that was learnt within a day. */
export function lastHiddenDay({ db, clock }: Pick<MirrorContext, 'db' | 'clock'>, current = false): Day | undefined {
  const [known, now] = [slotOf(db).get(), clock.now()];
  if (!known?.days || (current && !isRecent(known.fetchedAt, now - DAY, now))) return undefined;
  return addDays(dayAt(now), 1 - known.days);
}

/** Costs at most a request a day. */
export async function learnRetention({ db, source, clock }: MirrorContext, call: Call): Promise<void> {
  if (!source.probes || isRecent(slotOf(db).get()?.fetchedAt, clock.now() - DAY, clock.now())) return;
  slotOf(db).set({ days: await source.probes.retentionDays(call), fetchedAt: clock.now() });
}

/** The stored days of a range that must never be replaced. */
export function retainedDays(context: Pick<MirrorContext, 'db' | 'clock'>, range: Range, current = false): Day[] {
  const last = lastHiddenDay(context, current);
  return last === undefined
    ? []
    : storedDays(context.db, { ...range, end: earlierOf(range.end, last) }).map(({ day }) => day);
}

/** Whether a day was already hidden when it was read as empty, so that nothing is known of it. */
export function blindness({
  db,
}: Pick<MirrorContext, 'db'>): (day: Pick<StoredDay, 'day' | 'readAt' | 'entries'>) => boolean {
  const days = slotOf(db).get()?.days;
  return ({ day, readAt, entries }) => Boolean(days) && entries === 0 && daysBetween(day, dayAt(readAt)) > (days ?? 0);
}

export const isRetentionKnown = (db: Database): boolean => slotOf(db).get() !== undefined;
