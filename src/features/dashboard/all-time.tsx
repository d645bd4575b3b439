import type { VNode } from 'preact';
import { formatCount, formatDay, formatHours } from '../../core/format.js';
import type { ListedEntity } from '../../engine/reports/entity-list.js';
import type { Report } from './report.js';
import type { Work } from './work.js';

interface Props {
  row: ListedEntity | undefined;
  isWhole: boolean;
}

export const isOver = (row: ListedEntity | undefined): boolean => (row?.over_hours ?? 0) > 0;

/** On the Entities page, money takes the place of the all-time columns, unless the rows are sorted by one of them. */
export const showsAllTime = ({ money, view }: Report): boolean =>
  !money || ['all_time', 'over_estimate', 'estimate'].includes(view.params.order ?? '');

export function allTimeOf({ row, isWhole }: Props): string {
  return row ? `${isWhole ? '' : '≥ '}${formatHours(row.all_time_with_descendants.duration_seconds)}` : '';
}

/** `12.50 of 10 h`. An estimate is for the whole of the work, so no period's hours stand beside it. */
export function EstimateUsed({ row, isWhole }: Props): VNode | null {
  if (!row?.entity.estimate_hours) return null;
  return (
    <span class={isOver(row) ? 'overrun' : undefined}>
      <span class="narrow-only">All time </span>
      {allTimeOf({ row, isWhole })} of {formatCount(row.entity.estimate_hours)} h
    </span>
  );
}

/** Says what the all-time hours above it count. */
export function AllTimeNote({ report, work: { isWhole, history } }: { report: Report; work: Work }): VNode {
  const isOnePerson = report.caller.person !== undefined;
  return (
    <p class="hint footnote">
      {!isWhole && <strong>All-time hours are incomplete, and may be higher. </strong>}
      Estimates are set against all-time hours: {isOnePerson ? "this person's" : "everyone's"} time on an entity and
      under it{history && ` since ${formatDay(history.start_date)}`}, whatever the period and the filters.
    </p>
  );
}
