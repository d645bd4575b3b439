import type { VNode } from 'preact';
import { sumOf } from '../../core/collections.js';
import { StandingBar, StandingLegend, type Standing } from '../../surfaces/web/standing.js';
import { href, type View } from '../../surfaces/web/view.js';
import type { Report } from './report.js';

export const reviewHref = ({ selection }: View): string => href('/review', selection);

/** From one answer, so that the parts add up even while days are arriving. */
export async function loadStanding(report: Report): Promise<Standing> {
  const { rows, totals } = await report.totalsBy('overhead,matched_by');
  const overhead = sumOf(rows, (row) => (row.overhead ? row.duration_seconds : 0));
  const unreviewed = sumOf(rows, (row) => (row.matched_by ? 0 : row.duration_seconds));
  return {
    duration_seconds: totals.duration_seconds,
    linked_seconds: totals.duration_seconds - overhead - unreviewed,
    overhead_seconds: overhead,
    unreviewed_seconds: unreviewed,
  };
}

export function overheadHref({ selection }: View): string {
  return href('/entries', { ...selection, overhead: selection.overhead ?? 'true' });
}

export function StandingSummary({ report, standing }: { report: Report; standing: Standing }): VNode {
  const { view, freshness } = report;
  return (
    <div class="standing">
      <StandingBar standing={standing} />
      <StandingLegend standing={standing} hrefs={{ overhead: overheadHref(view), unreviewed: reviewHref(view) }} />
      {!freshness.complete && <p class="hint">These are the hours so far.</p>}
    </div>
  );
}
