import type { VNode } from 'preact';
import { formatCount, formatHours } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { TimelineChart } from '../../../surfaces/web/timeline-chart.js';
import type { Call, Report } from './call.js';
import { Comparison } from './comparison.js';
import { describeDimensions } from './dimension-words.js';
import { Figures } from './figures.js';
import { Heading } from './heading.js';
import { NoTime } from './no-time.js';
import { RowList } from './row-list.js';
import { rowsOf, type ReportData } from './rows.js';
import { timelineOf } from './timeline.js';

/** The answer of `get_time_report`. */
export function TimeReport({ data, metadata, input }: Report<ReportData> & Pick<Call, 'input'>): VNode {
  const { totals, total_rows: totalRows } = data;
  const rows = rowsOf(data);
  const dimensions = rows[0]?.labels.map(({ dimension }) => dimension) ?? [];
  const title = dimensions.length > 0 ? `Time by ${describeDimensions(dimensions)}` : 'Tracked time';
  const timeline = timelineOf(rows, totals.duration_seconds, metadata);
  const notes = [
    rows.length < totalRows &&
      `This answer holds ${formatCount(rows.length)} of ${plural(totalRows, 'row')}. The total covers them all.`,
    dimensions.includes('tag') && 'An entry with several tags is in several rows, but only once in the total.',
  ];
  return (
    <>
      <Heading title={title} metadata={metadata} input={input} />
      {totalRows === 0 ? (
        <NoTime metadata={metadata} />
      ) : (
        <>
          <div class="headline">
            <Figures
              isComplete={metadata.complete}
              figures={[
                ['Total hours', formatHours(totals.duration_seconds)],
                ['Entries', formatCount(totals.entries)],
              ]}
            />
            <Comparison data={data} />
            <p class="hint">{notes.filter(Boolean).join(' ') || null}</p>
          </div>
          {timeline ? (
            <TimelineChart timeline={timeline} />
          ) : (
            rows.length > 0 && <RowList rows={rows} whole={totals.duration_seconds} isComplete={metadata.complete} />
          )}
        </>
      )}
    </>
  );
}
