import { DAY } from '../../../core/clock.js';
import type { Day } from '../../../core/days.js';
import type { Database } from '../../../store/database.js';
import { forgetChecks } from '../../../store/days.js';
import { metaSlot, type Slot } from '../../../store/meta.js';
import type { MirrorContext } from '../context.js';

// Whether Toggl's probes may be believed. Neither has been seen on live Toggl, so each has to keep earning it.

/** After a reply that was refused or made no sense, which cost a request or two. */
const PAUSE_MS = DAY;
/** After a change was missed, which cost a wrong total. */
const DISTRUST_MS = 90 * DAY;

interface Trust {
  /** A reply has shown that Toggl orders entries by their last change, and not by date as it otherwise does. */
  isOrderProven?: boolean;
  stopped?: { reason: string; at: number; until: number };
}

type Context = Pick<MirrorContext, 'db' | 'clock' | 'log'>;

const slotOf = (db: Database): Slot<Trust> => metaSlot(db, 'probes');

/** Why days are read instead of checked, while that is so. */
export function checksStopped({ db, clock }: Context): Trust['stopped'] {
  const stopped = slotOf(db).get()?.stopped;
  return stopped && clock.now() < stopped.until && clock.now() > stopped.until - 2 * DISTRUST_MS ? stopped : undefined;
}

export const isOrderProven = (db: Database): boolean => slotOf(db).get()?.isOrderProven === true;

export function noteOrderProven(db: Database): void {
  if (!isOrderProven(db)) slotOf(db).set({ ...slotOf(db).get(), isOrderProven: true });
}

function stop({ db, clock, log }: Context, reason: string, ms: number): void {
  log.warn({ reason }, 'reading days instead of checking them');
  slotOf(db).set({ stopped: { reason, at: clock.now(), until: clock.now() + ms } });
}

export function pauseChecks(context: Context, reason: string): void {
  stop(context, reason, PAUSE_MS);
}

/** The days that were only checked may be wrong too, so they expire. */
export function distrustChecks(context: Context, day: Day): void {
  context.db.write(() => {
    stop(context, `A full read found a change on ${day} that the checks had missed.`, DISTRUST_MS);
    forgetChecks(context.db);
  });
}
