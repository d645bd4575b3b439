import { dayInZone, type Day } from '../../../core/days.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { kindOf } from '../budget.js';
import type { Measured } from '../measure.js';
import { dayOfReaching } from '../standing.js';
import { findAlert, saveAlert, switchName, type Alert, type State, type Threshold } from './sql.js';

function thresholdOf({ budget, standing }: Measured, percent: number): Threshold {
  const { id, entity, setAt, size, per, startDay } = budget;
  return {
    // An entity's key changes when its database is renamed.
    subject: setAt === null && entity?.remote_id ? `${entity.system}:${entity.remote_id}` : id,
    terms: `${size} ${per === 'month' ? standing.start_date : (startDay ?? '')}`,
    percent,
    kind: kindOf(budget),
  };
}

/** `crossedOn` is undefined while the budget is below the threshold. `since` is the day from which it is watched. */
function nextState(before: State | undefined, crossedOn: Day | undefined, since: Day): State {
  if (before === 'done') return 'done';
  if (crossedOn === undefined) return 'waiting';
  // Once it has been seen below, a crossing is news even if entries for old days caused it.
  return before === undefined && crossedOn < since ? 'done' : 'due';
}

/** Records which thresholds a whole figure has crossed, and gives the alert that is due. Call it in a transaction. */
export function noteCrossings(
  { db, clock, mirror, settings }: Services,
  measured: Measured,
  switchedOnAt: Partial<Record<string, number>>,
): (Alert & { percent: number }) | undefined {
  const { budget, standing } = measured;
  const { today, timeZone } = mirror.knownCalendar();
  let due: (Alert & { percent: number }) | undefined;
  let isOvertaken = false;
  for (const percent of settings.BUDGET_ALERT_PERCENTS.toReversed()) {
    const threshold = thresholdOf(measured, percent);
    const since = dayInZone(Math.max(switchedOnAt[switchName(threshold)] ?? clock.now(), budget.setAt ?? 0), timeZone);
    const crossedOn =
      standing.percent >= percent ? dayOfReaching(standing.burn_up ?? [], budget.size, percent) : undefined;
    const before = findAlert(db, threshold);
    // Nobody needs to hear of 80% in the same minute as of 100%.
    const state = isOvertaken ? 'done' : nextState(before?.state, crossedOn, since);
    const alert = before?.state === state ? before : saveAlert(db, threshold, state, today, clock.now());
    if (state === 'due') due = { ...alert, percent };
    isOvertaken ||= crossedOn !== undefined;
  }
  return due;
}
