import { addDays, toRanges, type Day } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import type { Wait } from '../../core/wait.js';
import { LIMITED_VIEW, type Freshness } from '../../engine/mirror/freshness.js';
import { ALL_DAYS, storedDays } from '../../store/days.js';
import { neverCheckedIds } from '../../store/entities.js';
import { timeTaken, type TimeTaken } from './sql/state-changes.js';
import { changesIn, type Changes } from './changes.js';
import type { Period } from './period.js';
import type { DigestServices } from './services.js';

/** Longer than any piece of the demo's work lasts. */
const DEMO_LOOK_BACK_DAYS = 35;

/** All that a period's digests need from outside, read once for the team's and everybody's own. */
export interface Material extends Period {
  freshness: Freshness;
  changes: (Changes & { since: Day; time: TimeTaken[] }) | undefined;
}

interface GatherOptions {
  wait: Wait;
  /** Fail unless every day is fresh. */
  strict?: boolean;
  /** What was read before this time is read again, however young. */
  dueAt?: number | undefined;
}

/** How far back the stored days reach without a gap. Toggl is not asked for more: that could cost the hour's quota. */
async function knownSince(
  { db, mirror }: DigestServices,
  start: Day,
  { warnings }: Freshness,
  wait: Wait,
): Promise<Day> {
  const { kind, defaultRange } = mirror.source;
  if (kind !== 'api') {
    const first = defaultRange?.start ?? addDays(start, -DEMO_LOOK_BACK_DAYS);
    if (first < start) await mirror.ensure({ start: first, end: start }, wait);
    return first;
  }
  const isLimited = warnings.includes(LIMITED_VIEW);
  const days = storedDays(db, { ...ALL_DAYS, end: start }).filter(({ limited }) => isLimited || !limited);
  return toRanges(days.map(({ day }) => day)).at(-1)?.start ?? start;
}

export async function gather(services: DigestServices, period: Period, options: GatherOptions): Promise<Material> {
  const { db, clock, mirror, catalog, reports } = services;
  const { wait, strict = false, dueAt = 0 } = options;
  const { range, previous = range } = period;
  const freshSince = Math.max(clock.now() - mirror.ttlMs, dueAt - 1);

  // Both periods as one range, so that they share their requests.
  if (strict) await mirror.ensure({ start: previous.start, end: range.end }, wait, { strict, freshSince });
  const selected = await reports.select({ start_date: previous.start, end_date: range.end }, { wait });
  const freshness = { ...selected.freshness, start_date: range.start };
  if (strict && freshness.stale) throw new AppError('INCOMPLETE_RANGE', freshness.warnings.join(' '));

  const changes = await changesIn(services, range, freshSince, wait);
  if (!changes) return { ...period, freshness, changes };
  const since = await knownSince(services, range.start, freshness, wait);
  // Children worked on before these two periods count too, and no report need have looked them up yet.
  const warnings = await catalog.refresh(() => neverCheckedIds(db), wait);
  freshness.warnings = [...new Set([...freshness.warnings, ...warnings])];
  const keys = changes.changes.map(({ key }) => key);
  return {
    ...period,
    freshness,
    changes: { ...changes, since, time: timeTaken(db, keys, { start: since, end: range.end }) },
  };
}
