import type { VNode } from 'preact';
import { formatCount, formatHours, formatShare } from '../../core/format.js';
import type { EntityReport } from '../../engine/reports/entity-report.js';
import type { Entity } from '../../engine/reports/shapes.js';

export function State({ entity: { state, done, found } }: { entity: Entity }): VNode | null {
  if (found === false) return <span class="badge bad">Not found</span>;
  return state ? (
    <span class={done ? 'badge good' : 'badge'} title={state}>
      {state}
    </span>
  ) : null;
}

/** `Task #456`. A Todoist id means nothing to people. */
export function referenceOf({ system, type, id }: Entity): string {
  return system === 'todoist' ? 'Todoist' : `${type ?? ''} #${id}`.trim();
}

interface EstimateProps {
  data: EntityReport;
  /** Whose time is counted, as the start of a sentence. */
  subject: string;
  /** False while days are missing. */
  isWhole: boolean;
}

/** An estimate is for the whole of the work, so it is set against the whole history and not against the period. */
export function EstimateBar({ data, subject, isWhole }: EstimateProps): VNode | null {
  const { estimate_hours: hours } = data.entity;
  if (!hours) return null;
  const [spent, estimate] = [data.stored_totals.duration_seconds, Math.round(hours * 3600)];
  return (
    <div class={spent > estimate ? 'estimate-bar over' : 'estimate-bar'}>
      <p>
        <strong>
          {!isWhole && 'At least '}
          {formatHours(spent)} of {formatCount(hours)} estimated hours
        </strong>
        <span class={spent > estimate ? 'badge bad' : 'badge'}>
          {spent > estimate ? `${formatHours(spent - estimate)} over` : formatShare(spent, estimate)}
        </span>
      </p>
      <progress max={estimate} value={Math.min(spent, estimate)} aria-label="Share of the estimate used" />
      <p class="hint">
        {subject} on it and under it, {isWhole ? 'over the whole history' : 'in the days fetched so far'}, whatever the
        period.
      </p>
    </div>
  );
}
