import type { VNode } from 'preact';
import { formatHours, formatRange } from '../../../core/format.js';
import type { ReportData } from './rows.js';

/** Names both ranges, and stands apart from the total, which in a running period covers more days than either. */
export function Comparison({ data: { totals, comparison } }: { data: ReportData }): VNode | null {
  if (!comparison || !totals.previous) return null;
  const [before, now] = [comparison.previous, comparison.current].map(({ start_date: start, end_date: end }) =>
    formatRange({ start, end }),
  );
  const change = comparison.change_percent;
  return (
    <p class="comparison">
      {totals.finished_days && 'Finished days only: '}
      <strong>{formatHours(totals.previous.duration_seconds)}</strong> in {before} →{' '}
      <strong>{formatHours((totals.finished_days ?? totals).duration_seconds)}</strong> in {now}{' '}
      {change !== null && (
        <span class="badge">{change === 0 ? 'steady' : `${change > 0 ? 'up' : 'down'} ${Math.abs(change)}%`}</span>
      )}
    </p>
  );
}
