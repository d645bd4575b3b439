import { sumOf } from '../../core/collections.js';
import { toDuration, type Duration } from '../../core/durations.js';
import type { EntityReport } from '../../engine/reports/entity-report.js';
import type { Entity } from '../../engine/reports/shapes.js';
import type { SummaryRow } from '../../engine/reports/summary.js';
import type { Series } from './buckets.js';
import type { BudgetFigure } from './budget.js';
import { publicText } from './public-text.js';

// Everything here goes to strangers, so each field is copied by name and none is spread from a report.

export interface Row extends Duration {
  kind: 'person' | 'entity' | 'others' | 'unmatched';
  name: string;
}

export interface Progress {
  state: string | null;
  estimate_hours: number | null;
  /** Rounded down, so that 100 means reached. */
  percent_of_estimate: number | null;
  /** The range or the filters leave out time that is known to have been spent on it. */
  has_other_time: boolean;
}

/** What one widget shows besides its total. */
export type Figure =
  | { widget: 'total' }
  | { widget: 'people' | 'entities'; rows: Row[] }
  | ({ widget: 'timeline' } & Series)
  | ({ widget: 'entity' } & Progress & Series)
  | BudgetFigure;

export function publicNameOf({ title, label, type, id }: Entity): string {
  return publicText(title) ?? publicText(label) ?? `${publicText(type) ?? 'Item'} #${id}`;
}

/** At most `limit` rows that still add up to the total. */
function capped(rows: Row[], limit: number, many: string): Row[] {
  if (rows.length <= limit) return rows;
  const rest = rows.slice(limit - 1);
  const name = `${rest.length.toLocaleString('en-US')} ${limit > 1 ? 'more ' : ''}${many}`;
  return [
    ...rows.slice(0, limit - 1),
    { kind: 'others', name, ...toDuration(sumOf(rest, (row) => row.duration_seconds)) },
  ];
}

export function peopleRows(summary: SummaryRow[], limit: number): Row[] {
  const rows = summary.map(({ user, duration_seconds: seconds }): Row => {
    return { kind: 'person', name: publicText(user?.name) ?? 'Unnamed person', ...toDuration(seconds) };
  });
  return capped(rows, limit, 'people');
}

/** Unmatched time is one row, the last: its descriptions are not shown. */
export function entityRows(summary: SummaryRow[], limit: number): Row[] {
  const matched = summary.flatMap(({ entity, duration_seconds: seconds }): Row[] =>
    entity ? [{ kind: 'entity', name: publicNameOf(entity), ...toDuration(seconds) }] : [],
  );
  const unmatched = summary.flatMap(({ entity, duration_seconds: seconds }): Row[] =>
    entity ? [] : [{ kind: 'unmatched', name: 'Unmatched time', ...toDuration(seconds) }],
  );
  return [...capped(matched, limit - unmatched.length, 'items'), ...unmatched];
}

export function progressOf({ entity, totals_with_descendants: counted, stored_totals: all }: EntityReport): Progress {
  const estimate = entity.estimate_hours !== null && entity.estimate_hours > 0 ? entity.estimate_hours : null;
  return {
    state: publicText(entity.state) ?? null,
    estimate_hours: estimate,
    percent_of_estimate: estimate && Math.floor((100 * counted.duration_seconds) / Math.round(estimate * 3600)),
    has_other_time: all.duration_seconds > counted.duration_seconds,
  };
}
