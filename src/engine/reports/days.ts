import { comparisonFor, type Comparison } from '../../core/comparison.js';
import { describeRange, type Range } from '../../core/days.js';
import type { System } from '../../core/entities.js';
import { checkRangeInput, isAllTime } from '../../core/periods.js';
import type { Runtime } from '../../core/runtime.js';
import type { Settings } from '../../core/settings/index.js';
import type { Wait } from '../../core/wait.js';
import type { Database } from '../../store/database.js';
import { mayHaveUnchecked } from '../../store/entities.js';
import { rollUpMonths } from '../../store/month-totals.js';
import { withCatalog, type Catalog } from '../catalog/catalog.js';
import type { Linker } from '../catalog/linker.js';
import type { Planner } from '../catalog/planner.js';
import { withHistory, type Freshness } from '../mirror/freshness.js';
import type { Mirror } from '../mirror/mirror.js';
import type { Reader } from './reader.js';
import type { SelectionInput } from './selection-input.js';
import { entitiesWithTime } from './sql/all-time.js';

// The days that a question needs: its own, those before it, and the history.

export interface SelectContext extends Runtime {
  db: Database;
  settings: Settings;
  mirror: Mirror;
  catalog: Catalog;
  linker: Linker;
  reader: Reader;
}

export interface Days {
  range: Range;
  freshness: Freshness;
}

export async function lookBack(context: SelectContext, wait: Wait, system?: System): Promise<Days> {
  const { db, mirror, catalog, reader, clock } = context;
  const { range, freshness } = await mirror.history.ensure(wait);
  // A child that was worked on long ago counts towards its parent too.
  const isDue = ({ system: own }: Planner): boolean =>
    mayHaveUnchecked(db, { ...range, system: own, since: clock.now() - mirror.ttlMs, now: clock.now() });
  const idsOf = (): number[] => (catalog.planners.some(isDue) ? entitiesWithTime(db, range, system) : []);
  const state = await catalog.refresh(() => reader.read(idsOf), wait);
  await rollUpMonths(db, range, context.closing);
  return { range, freshness: withCatalog(freshness, state) };
}

export async function fetchRange({ mirror }: SelectContext, input: SelectionInput, wait: Wait): Promise<Days> {
  checkRangeInput(input);
  if (isAllTime(input.period)) return mirror.history.ensure(wait);
  const range = await mirror.resolveRange(input, wait);
  return { range, freshness: await mirror.ensure(range, wait, { allowPartial: input.allow_partial }) };
}

/** Fetches the period before. Where there is none, or days of it are missing, a warning stands in its place. */
export async function fetchComparison(
  { mirror }: SelectContext,
  input: SelectionInput,
  { range, freshness }: Days,
  wait: Wait,
): Promise<{ comparison?: Comparison; freshness: Freshness }> {
  const without = (why: string): { freshness: Freshness } => ({
    freshness: { ...freshness, warnings: [...freshness.warnings, `There is no comparison, because ${why}.`] },
  });
  if (isAllTime(input.period)) return without('nothing comes before all-time');
  const { today } = await mirror.calendar(wait);
  const covered = mirror.source.defaultRange;
  const comparison = comparisonFor(range, today, covered);
  if (range.start >= today) return without('no day of the period is over');
  if (!comparison)
    return without(covered ? `the export covers only ${describeRange(covered)}` : 'the period before is out of reach');
  const before = await mirror.ensure(comparison.previous, wait, { allowPartial: input.allow_partial });
  if (!before.complete || !freshness.complete) return without('days are missing');
  const both = withHistory(freshness, before);
  if (comparison.current.end !== range.end) {
    both.warnings.push(
      `The comparison counts finished days only, and as many on each side: ${describeRange(comparison.current)} against ${describeRange(comparison.previous)}.`,
    );
  }
  return { comparison, freshness: both };
}
