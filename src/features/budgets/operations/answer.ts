import { z } from 'zod';
import { parseDay, type Day } from '../../../core/days.js';
import { quoted } from '../../../core/names.js';
import type { Freshness } from '../../../engine/mirror/freshness.js';
import type { Metadata } from '../../../engine/reports/shapes.js';
import type { Standing } from '../shapes.js';

export const endInput = {
  end_date: z.string().optional().describe('As things stood at the end of this day, YYYY-MM-DD. Default: now'),
};

export const endDayOf = (given: string | undefined): Day | undefined =>
  given === undefined ? undefined : parseDay(given, 'end_date');

/** An answer is no surer than the least sure of its budgets. */
export function metadataFor(
  standings: readonly Standing[],
  freshness: Freshness | undefined,
  notes: readonly string[],
): Partial<Metadata> {
  const own = standings.flatMap(({ name, warnings }) => warnings.map((warning) => `${quoted(name)}: ${warning}`));
  return {
    ...freshness,
    complete: (freshness?.complete ?? true) && standings.every(({ complete }) => complete),
    stale: freshness?.stale ?? false,
    warnings: [...new Set([...(freshness?.warnings ?? []), ...notes, ...own])],
  };
}
