import type { Call } from '../../connectors/client.js';
import { keptChanging } from '../../connectors/toggl/whole-days.js';
import { spanOfDays, type Day } from '../../core/days.js';
import { cacheTtlMs } from '../../core/settings/index.js';
import { waitFor } from '../../core/wait.js';
import { releaseHeld, storedDays } from '../../store/days.js';
import { startAudit } from './checks/audit.js';
import { checkDays } from './checks/check-days.js';
import type { MirrorContext } from './context.js';
import { dueDays } from './due-days.js';
import { padded } from './padding.js';
import { planReads } from './plan.js';
import { readDays, type Reading } from './read-days.js';
import { learnRetention, retainedDays } from './retention.js';

/** How often days are fetched again because entries moved behind the read. */
const MAX_ROUNDS = 3;

export interface FetchOptions {
  freshSince: number;
  /** `check` leaves the days that cannot be checked. `read` checks none, and `audit` also tests the earlier checks. */
  method?: 'check' | 'read' | 'audit' | undefined;
  /** The days are fresh, and are read for their amounts. */
  forAmounts?: boolean | undefined;
  /** Carry out removals that would otherwise be held. */
  acceptRemovals?: boolean | undefined;
}

/** Brings sorted days up to date in as few requests as it can. */
export async function fetchDays(context: MirrorContext, days: Day[], options: FetchOptions, call: Call): Promise<void> {
  const { db, source, settings, roster, clock } = context;
  const { freshSince, method, acceptRemovals } = options;
  // Admin rights are checked as often as days expire: losing them would shorten every total without an error.
  const { account, problem } = await roster.ensure(cacheTtlMs(settings), waitFor(Infinity, call));
  if (problem) throw problem;
  const span = spanOfDays(days);
  if (retainedDays(context, span).length > 0) await learnRetention(context, call);
  const retained = new Set(retainedDays(context, span));
  if (retained.size > 0) releaseHeld(db, [...retained]);
  const audit = method === 'audit' && account.admin ? startAudit(context) : undefined;
  const reading: Reading = { call, account, freshSince, acceptRemovals, inspect: audit?.inspect };

  async function read(wanted: Day[], pads = false): Promise<void> {
    if (wanted.length === 0) return;
    const stored = new Map(storedDays(db, spanOfDays(wanted)).map((row) => [row.day, row]));

    let isFirst = true;
    for (const range of planReads(wanted, stored, settings.TOGGL_WINDOW_DAYS)) {
      // The padding of an earlier read may have brought it.
      if (!isFirst && pads && dueDays(context, range, freshSince).length === 0) continue;
      isFirst = false;
      await readDays(
        context,
        range,
        pads ? padded(context, range, clock.now() - cacheTtlMs(settings)) : range,
        reading,
      );
    }
  }

  let due = days.filter((day) => !retained.has(day));
  for (let round = 1; due.length > 0; round++) {
    if (round > MAX_ROUNDS) throw keptChanging();
    const checks = round > 1 || method === undefined || method === 'check';
    const checked = new Set(checks ? await checkDays(context, due, reading, read) : []);
    if (method === 'check') return;
    await read(
      due.filter((day) => !checked.has(day)),
      source.kind === 'api' && !audit && !acceptRemovals && !options.forAmounts,
    );
    const suspects = new Set(storedDays(db, span).flatMap(({ day, suspect, held }) => (suspect && !held ? day : [])));
    due = due.filter((day) => suspects.has(day));
  }
  await audit?.conclude(call);
}
