import type { VNode } from 'preact';
import { sumOf } from '../../../core/collections.js';
import { formatCount, formatHours } from '../../../core/format.js';
import type { EntityReport } from '../../../engine/reports/entity-report.js';
import { nameOfEntity } from '../../../engine/reports/shapes.js';
import { EstimateBar, referenceOf, State } from '../../../surfaces/web/entity-parts.js';
import { TimelineChart } from '../../../surfaces/web/timeline-chart.js';
import type { Call, Report } from './call.js';
import { Figures } from './figures.js';
import { Heading } from './heading.js';
import { NoTime } from './no-time.js';
import { RowList, ShortRanking } from './row-list.js';
import { rowsOf, type Row } from './rows.js';
import { timelineOf } from './timeline.js';

function DaysAndPeople({ data, metadata }: Report<EntityReport>): VNode | null {
  if (data.totals_with_descendants.entries === 0) return null;
  const whole = data.totals_with_descendants.duration_seconds;
  const days = rowsOf({ rows: data.by_day_with_descendants });
  const people = rowsOf({ rows: data.by_user_with_descendants });
  const timeline = timelineOf(days, whole, metadata);
  const isCut = (rows: Row[]): boolean => sumOf(rows, ({ seconds }) => seconds) < whole;
  const list = (rows: Row[]): VNode | null =>
    rows.length > 0 ? <RowList rows={rows} whole={whole} isComplete={metadata.complete} /> : null;
  return (
    <>
      {[days, people].some(isCut) && <p class="hint">This answer holds only some of the days or people.</p>}
      {timeline ? <TimelineChart timeline={timeline} /> : list(days)}
      {list(people)}
    </>
  );
}

/** The answer of `get_entity_time`. */
export function EntityTime({ data, metadata, input }: Report<EntityReport> & Pick<Call, 'input'>): VNode {
  const { entity, totals: own, totals_with_descendants: all } = data;
  const { entity: _named, include_descendants: _scope, ...filters } = input;
  const children = data.children.map(({ entity: child, depth, totals_with_descendants: time }) => ({
    name: nameOfEntity(child),
    note: referenceOf(child),
    depth: depth - 1,
    seconds: time.duration_seconds,
  }));
  const hasTimeBelow = all.entries > own.entries;
  const estimate = (
    <EstimateBar data={data} isWhole={metadata.complete} subject={filters.user_id ? "This person's time" : 'Time'} />
  );
  return (
    <>
      <Heading title={nameOfEntity(entity)} metadata={metadata} input={filters}>
        <li>
          <strong class="clip">{referenceOf(entity)}</strong> <State entity={entity} />
        </li>
      </Heading>
      {all.entries === 0 ? (
        <>
          {estimate}
          <NoTime metadata={metadata} />
        </>
      ) : (
        <div class="headline">
          <Figures
            isComplete={metadata.complete}
            figures={[
              [hasTimeBelow ? 'With children' : 'Total hours', formatHours(all.duration_seconds)],
              ['Without children', hasTimeBelow ? formatHours(own.duration_seconds) : undefined],
              ['Entries', formatCount(all.entries)],
            ]}
          />
          {estimate}
        </div>
      )}
      <DaysAndPeople data={data} metadata={metadata} />
      {children.length > 0 && <ShortRanking heading="Children" ranks={children} isComplete={metadata.complete} />}
    </>
  );
}
