import type { VNode } from 'preact';
import { bucketsOf, unitFor } from '../../core/buckets.js';
import { formatHours } from '../../core/format.js';
import { plural } from '../../core/text.js';
import { Card } from '../../surfaces/web/controls.js';
import { filtersIn } from '../../surfaces/web/filters.js';
import { getTimesheetReport, type Timesheet } from '../timesheet/index.js';
import { TIMESHEET_DOWNLOADS } from './downloads.js';
import { limitOf, ShowMore } from './lists.js';
import { NoTime } from './notices.js';
import { PeopleGrid } from './people-grid.js';
import type { ReportPage } from './report-page.js';
import type { Report } from './report.js';

/** A column is a day for up to a month, a week for up to half a year, and a month beyond that. */
const MAX_DAYS = { day: 31, week: 184 };

function Legend({
  report,
  sheet,
  isNarrowed,
}: {
  report: Report;
  sheet: Timesheet;
  isNarrowed: boolean;
}): VNode | null {
  if (isNarrowed) return <p class="hint footnote">Clear the filters to see everyone, and what is expected of them.</p>;
  if (sheet.totals.expected_seconds === 0) {
    return report.caller.person === undefined ? (
      <p class="hint footnote">
        No hours are expected in this period. To see gaps, set <code>HOURBRIDGE_WEEKLY_HOURS</code> or use{' '}
        <code>hourbridge schedule set</code>.
      </p>
    ) : null;
  }
  return (
    <p class="hint footnote">
      <span class="gap-key">−2.00</span> is time missing from a day that is over. A longer day does not make up for it.
      Days off and days before a person's first entry are never missing, and ? is not known yet.
    </p>
  );
}

export const peoplePage: ReportPage = {
  url: '/people',
  title: 'People',
  section: '/people',
  downloads: TIMESHEET_DOWNLOADS,
  async load(report) {
    const { view, range, calendar } = report;
    const unit = unitFor(range, MAX_DAYS);
    const { data: sheet, metadata } = await report.ask(getTimesheetReport, { group_by: unit, limit: limitOf(report) });
    const { duration_seconds: tracked, expected_seconds: expected, missing_seconds: missing } = sheet.totals;

    // A filter asks who worked on something. The rest of the team, and the gaps in their days, are no part of that.
    const isNarrowed = filtersIn(view.selection).some(({ name }) => name !== 'user_id');
    const showsGaps = !isNarrowed && expected > 0;
    const withTime = (await report.totalsBy('user', { limit: 1 })).total_rows;
    if (withTime === 0 && !showsGaps) return { body: <NoTime report={report} /> };
    const rows = isNarrowed ? sheet.people.filter(({ duration_seconds: seconds }) => seconds > 0) : sheet.people;
    const isLastPage = rows.length < sheet.people.length || sheet.next_cursor === null;
    const count = isLastPage ? rows.length : isNarrowed ? withTime : sheet.total_rows;

    const columns = Array.from(bucketsOf(unit, { range, weekStart: calendar.weekStart, missing: [] }).values());
    const summary = [
      `${formatHours(tracked)} hours${report.freshness.complete ? '' : ' so far'}`,
      ...(showsGaps ? [`${metadata?.complete ? '' : 'at least '}${formatHours(missing)} missing`] : []),
    ];
    return {
      body: (
        <Card title={plural(count, 'person', 'people')} aside={<span class="hint">{summary.join(', ')}</span>}>
          <PeopleGrid
            {...{ report, rows, unit, showsGaps }}
            totals={sheet.totals}
            ranges={columns.map((one) => one.range)}
          />
          <ShowMore report={report} shown={rows.length} count={count} />
          <Legend report={report} sheet={sheet} isNarrowed={isNarrowed} />
        </Card>
      ),
    };
  },
};
