import { MINUTE } from '../../core/clock.js';
import { toAppError } from '../../core/errors.js';
import { isAllTime } from '../../core/periods.js';
import { plural } from '../../core/text.js';
import { waitFor, type Wait } from '../../core/wait.js';
import type { DigestServices } from './services.js';
import type { SendResult } from './shapes.js';
import { DIGEST } from './sql/deliveries.js';
import {
  advance,
  arm,
  backoffMs,
  hasFallenDue,
  storedTimetable,
  type Mailing,
  type Run,
  type Timetable,
} from './timetable.js';

/** Long enough to read two weeks of a large team, and short enough that a spent quota is reported, not sat out. */
export const SEND_WAIT_SECONDS = 300;
/** Asking again costs nothing while Toggl is known to be closed: the mirror rests after a failure. */
const HOURS_RETRY_MS = 1 * MINUTE;

export interface ScheduledMailing extends Mailing {
  /** It must throw, having sent nothing, unless its figures are whole and fresh. It is then tried again. */
  send(run: Pick<Run, 'period' | 'dueAt' | 'subscriptions'>, wait: Wait): Promise<SendResult[]>;
}

/** Writes only on a change, since any write empties the server's cache of answers. */
function update({ db, clock }: DigestServices, mailing: Mailing, change: (timetable: Timetable) => Timetable): void {
  const slot = storedTimetable(db, mailing.topic);
  db.write(() => {
    const before = slot.get();
    const after = change(arm(before, mailing, clock.now()));
    if (JSON.stringify(after) !== JSON.stringify(before)) slot.set(after);
  });
}

/** Sends, and returns what is left of the run. */
async function attempt({ clock, log }: DigestServices, mailing: ScheduledMailing, run: Run): Promise<Run | undefined> {
  const { topic } = mailing;
  const results = await mailing.send(run, waitFor(SEND_WAIT_SECONDS, { background: true }));
  for (const { channel, outcome, error } of results) {
    if (outcome === 'sent') log.info({ ...run.period.range, channel }, `${topic} sent`);
    else if (error) log.warn({ ...run.period.range, channel, outcome }, error);
  }

  const failed = results.filter(({ outcome }) => outcome === 'failed');
  if (failed.length === 0) return undefined;
  const channels = [...new Set(failed.map(({ channel }) => channel))].join(', ');
  const history = `hourbridge digest history${topic === DIGEST ? '' : ` --topic ${topic}`}`;
  const reason = `${plural(failed.length, 'delivery', 'deliveries')} failed (${channels}). \`${history}\` says why.`;
  const failures = run.failures + 1;
  return { ...run, failures, retryAt: clock.now() + backoffMs(failures), reason };
}

/** One look at the clock: opens a run that has fallen due, and tries an open one whose time has come. */
export async function tick(services: DigestServices, mailing: ScheduledMailing): Promise<void> {
  const { clock, mirror, closing } = services;
  // The schedule counts from the first start even if Toggl, which knows the zone, is down then.
  update(services, mailing, (timetable) => timetable);
  const wait = waitFor(SEND_WAIT_SECONDS, { background: true });
  const calendar = await mirror.calendar(wait);
  const armed = storedTimetable(services.db, mailing.topic).get();
  if (armed && hasFallenDue(armed, mailing, calendar.timeZone, clock.now())) {
    // A clock that is ahead would open a run for days to come, and skip the real one. Toggl's reply shows the time.
    await mirror.roster.ensure(mirror.ttlMs, wait);
    await mirror.requireRightClock(wait);
    if (isAllTime(mailing.period)) calendar.historyStart = (await mirror.history.range(wait)).start;
  }

  const taken: { run?: Run } = {};
  update(services, mailing, (stored) => {
    const timetable = advance(stored, mailing, calendar, clock.now());
    if (!timetable.run || timetable.run.retryAt > clock.now()) return timetable;
    // Moving the time on before trying keeps a second server from doubling the tries.
    taken.run = timetable.run;
    return { ...timetable, run: { ...taken.run, retryAt: clock.now() + HOURS_RETRY_MS } };
  });
  const { run } = taken;
  if (!run) return;

  const leave = (rest: Run | undefined): void =>
    update(services, mailing, (timetable) =>
      timetable.run?.dueAt === run.dueAt ? { ...timetable, run: rest } : timetable,
    );
  try {
    leave(await attempt(services, mailing, run));
  } catch (error) {
    const reason = `It needs whole and fresh hours. ${toAppError(error).message}`;
    if (!closing.aborted) leave({ ...run, retryAt: clock.now() + HOURS_RETRY_MS, reason });
    throw error;
  }
}
