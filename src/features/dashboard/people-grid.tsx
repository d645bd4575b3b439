import type { VNode } from 'preact';
import type { TimeUnit } from '../../core/buckets.js';
import { isWithin, type Range } from '../../core/days.js';
import { formatHours, formatRange, formatShare } from '../../core/format.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import { Bar, Hours } from '../../surfaces/web/ranking.js';
import { asDates, href, hrefWith, personHref } from '../../surfaces/web/view.js';
import type { Timesheet, TimesheetFigures, TimesheetRow } from '../timesheet/index.js';
import { DayCell, labelsOf, TotalCell } from './people-cells.js';
import type { Report } from './report.js';

interface GridProps {
  report: Report;
  rows: TimesheetRow[];
  totals: Timesheet['totals'];
  unit: TimeUnit;
  ranges: Range[];
  showsGaps: boolean;
}

function Figures({
  figures,
  whole,
  showsGaps,
}: {
  figures: TimesheetFigures;
  whole: number;
  showsGaps: boolean;
}): VNode {
  const { duration_seconds: seconds, expected_seconds: expected, missing_seconds: missing } = figures;
  return (
    <>
      <Hours seconds={seconds} />
      <td class="number share">{formatShare(seconds, whole)}</td>
      {showsGaps && <td class="number expected">{formatHours(expected)}</td>}
      {showsGaps && <td class={`number missing${missing > 0 ? ' some' : ''}`}>{formatHours(missing)}</td>}
    </>
  );
}

/** The totals stand before the days, so that they are in view however many columns follow. */
export function PeopleGrid({ report, rows, totals, unit, ranges, showsGaps }: GridProps): VNode {
  const { view, freshness, calendar } = report;
  const longest = Math.max(1, ...rows.map(({ duration_seconds: seconds }) => seconds));
  const columns = ranges.map((range) => ({ range, ...labelsOf(range.start, unit) }));
  const entriesOf = (range: Range, userId = view.selection.user_id): string =>
    href('/entries', { ...view.selection, ...asDates(range), user_id: userId });
  const names = [freshness.complete ? 'Hours' : 'So far', 'Share', ...(showsGaps ? ['Expected', 'Missing'] : [])];

  return (
    <div class={`people-grid by-${unit}`} role="region" aria-label={`Hours by person and ${unit}`} tabindex={0}>
      <table>
        <thead>
          <tr>
            <th scope="col">Person</th>
            {names.map((name) => (
              <th scope="col" class="number">
                {name}
              </th>
            ))}
            {columns.map(({ range, above, below }) => (
              <th scope="col" class="cell" aria-current={isWithin(range, calendar.today) ? 'date' : undefined}>
                <a href={hrefWith(view, asDates(range))} title={formatRange(range)}>
                  <span>{above}</span> {below}
                </a>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ user, days, ...figures }) => (
            <tr>
              <th scope="row">
                <div class="ranked">
                  <Bar share={figures.duration_seconds / longest} />
                  <a class="clip" href={personHref(view, user.id)} title={nameOfUser(user)}>
                    {nameOfUser(user)}
                  </a>
                </div>
              </th>
              <Figures figures={figures} whole={totals.duration_seconds} showsGaps={showsGaps} />
              {columns.map(
                ({ range, label }, at) =>
                  days[at] && (
                    <DayCell day={days[at]} label={label} entries={entriesOf(range, user.id)} showsGaps={showsGaps} />
                  ),
              )}
            </tr>
          ))}
        </tbody>
        <tfoot>
          <tr>
            <th scope="row">
              <div class="ranked">Total</div>
            </th>
            <Figures figures={totals} whole={totals.duration_seconds} showsGaps={showsGaps} />
            {columns.map(({ range, label }, at) => (
              <TotalCell
                seconds={totals.days[at]?.duration_seconds ?? 0}
                label={label}
                entries={entriesOf(range)}
                isPartial={freshness.missing_days.some((day) => isWithin(range, day))}
              />
            ))}
          </tr>
        </tfoot>
      </table>
    </div>
  );
}
