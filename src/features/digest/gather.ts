import type { Caller } from '../../core/callers.js';
import { addDays, earlierOf, type Day, type Range } from '../../core/days.js';
import { asRangeInput } from '../../core/periods.js';
import type { Wait } from '../../core/wait.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import type { AttentionQuery } from '../../engine/reports/attention.js';
import { timeBelow, type TimeBelow } from '../../engine/reports/sql/all-time.js';
import { findEntity } from '../../store/entities.js';
import type { Stamps } from '../../store/stamps.js';
import { collect, type DigestSection } from '../../surfaces/feature.js';
import { changesIn, type Changes } from './changes.js';
import type { Period } from './period.js';
import type { DigestServices } from './services.js';

/** All that a period's digests need from outside, read once for the team's and everybody's own. */
export interface Material extends Period {
  /** Of the whole digest, and of the period's own hours. */
  freshness: Freshness;
  periodFreshness: Freshness;
  attention: Pick<AttentionQuery, 'history' | 'unknownIds'>;
  stamps: Stamps | undefined;
  /** What other features add to the team's digest. */
  otherSections(): Promise<DigestSection[]>;
  changes: (Changes & { since: Day; time: (TimeBelow & { key: string })[] }) | undefined;
}

interface GatherOptions {
  wait: Wait;
  /** Left out when the digest is to be sent. */
  caller?: Caller;
  /** Fail unless every day is fresh. */
  strict?: boolean;
  /** What was read before this time is read again, however young. */
  dueAt?: number | undefined;
}

/** The comparison is background work: it comes after the period, and the digest goes without it rather than wait for quota. */
async function fetchPrevious(
  { mirror, reports }: DigestServices,
  previous: Range,
  freshSince: number,
  wait: Wait,
): Promise<Freshness> {
  const modest = { ...wait, leavesReserve: true };
  const fetched = await mirror.ensure(previous, modest, { freshSince, allowPartial: true });
  if (!fetched.complete || fetched.stale) return fetched;
  return (await reports.select({ ...asRangeInput(previous), allow_partial: true }, { wait: modest })).freshness;
}

export async function gather(services: DigestServices, period: Period, options: GatherOptions): Promise<Material> {
  const { db, clock, mirror, reports } = services;
  const { wait, caller, strict = false, dueAt = 0 } = options;
  const { range } = period;
  const freshSince = mirror.source.kind === 'file' ? 0 : Math.max(clock.now() - mirror.ttlMs, dueAt - 1);

  if (strict) await mirror.ensure(range, wait, { strict, freshSince });
  const selected = await reports.select(asRangeInput(range), { wait });
  const periodFreshness = selected.freshness;
  if (strict) await mirror.requireNoDoubt(wait);

  const before = period.previous && (await fetchPrevious(services, period.previous, freshSince, wait));
  const previous = before?.missing_days.length === 0 ? period.previous : undefined;
  const notes = !before
    ? []
    : previous
      ? before.warnings
      : ['There is no comparison, because the period before could not be fetched.'];
  const own = {
    ...periodFreshness,
    stale: periodFreshness.stale || (previous !== undefined && before?.stale === true),
    warnings: [...new Set([...periodFreshness.warnings, ...notes])],
  };

  // The demo's changes come from the entities that it has looked up, so its history comes first.
  if (mirror.source.kind === 'demo') await reports.lookBack(wait);
  const changes = await changesIn(services, range, freshSince, wait);
  const { freshness, ...attention } = await reports.prepareAttention(
    { ...selected, freshness: own },
    wait,
    Boolean(changes?.changes.length),
  );
  if (strict) await mirror.requireNoDoubt(wait);

  const otherSections = (): Promise<DigestSection[]> =>
    collect(services.features, (feature) => feature.digestSections?.(services, { range, wait, caller }));
  const { stamps } = selected.selection;
  const material = { ...period, previous, periodFreshness, freshness, attention, stamps, otherSections };
  if (!changes) return { ...material, changes };
  // The hours count from the start of the history, or from as far back as it has no gap.
  const covered = freshness.history?.covered.find(({ end_date: end }) => end >= addDays(range.start, -1));
  const since = earlierOf(covered?.start_date ?? range.start, range.start);
  const keys = new Map(changes.changes.map(({ key }) => [findEntity(db, key)?.id ?? 0, key]));
  const time = reports
    .read(() => timeBelow(db, [...keys.keys()], { range: { start: since, end: range.end } }))
    .map((row) => ({
      ...row,
      key: keys.get(row.entityId) ?? '',
    }));
  return { ...material, changes: { ...changes, since, time } };
}
