import type { VNode } from 'preact';
import { formatCount, formatHours } from '../../core/format.js';
import { plural } from '../../core/text.js';
import { MAX_PAGE_SIZE } from '../../surfaces/operations/inputs.js';
import { Card } from '../../surfaces/web/controls.js';
import { hrefWith } from '../../surfaces/web/view.js';
import { listTimeEntries } from '../reports/index.js';
import { EntryTable } from './entry-table.js';
import { soFar } from './figures.js';
import { MoneyFigures, MoneyNotes } from './money/figures.js';
import { NoTime } from './notices.js';
import { ProjectRanking } from './rankings.js';
import type { ReportPage } from './report-page.js';
import { type Report } from './report.js';

const ROWS = 250;
const ENTRIES = 100;

export const limitOf = ({ view }: Report): number => view.params.limit ?? ROWS;

function Total({ report, seconds }: { report: Report; seconds: number }): VNode {
  return <span class="hint">{soFar(report, `${formatHours(seconds)} hours`)}</span>;
}

/** Under a list that is cut to its largest rows. */
export function ShowMore({ report, shown, count }: { report: Report; shown: number; count: number }): VNode | null {
  if (shown >= count) return null;
  const limit = Math.min(4 * shown, MAX_PAGE_SIZE);
  return (
    <p class="more">
      <span class="hint">These are the largest {formatCount(shown)}.</span>
      {limit > shown && (
        <a class="button" href={hrefWith(report.view, { limit })}>
          Show more
        </a>
      )}
    </p>
  );
}

export const projectsPage: ReportPage = {
  url: '/projects',
  title: 'Projects',
  async load(report) {
    const summary = await report.totalsBy('project', { limit: limitOf(report) });
    if (summary.total_rows === 0) return { body: <NoTime report={report} /> };
    return {
      body: (
        <Card title="Time by project" aside={<Total report={report} seconds={summary.totals.duration_seconds} />}>
          <ProjectRanking report={report} summary={summary} />
          <ShowMore report={report} shown={summary.rows.length} count={summary.total_rows} />
        </Card>
      ),
    };
  },
};

export const entriesPage: ReportPage = {
  url: '/entries',
  title: 'Entries',
  hasMoney: true,
  async load(report) {
    const { view } = report;
    const { cursor, limit } = view.params;
    const input = { order: 'newest', limit: limit ?? ENTRIES, cursor, amounts: report.money && true };
    const { data } = await report.ask(listTimeEntries, input);
    const { totals, next_cursor: next } = data;
    if (totals.entries === 0) return { body: <NoTime report={report} /> };
    return {
      body: (
        <Card
          title={plural(totals.entries, 'entry', 'entries')}
          aside={<Total report={report} seconds={totals.duration_seconds} />}
        >
          {report.money && <MoneyFigures report={report} totals={totals} />}
          <EntryTable report={report} list={data} />
          {report.money && <MoneyNotes totals={totals} />}
          {(cursor ?? next) && (
            <p class="more">
              {cursor && (
                <a class="button" href={hrefWith(view, { limit })}>
                  Newest
                </a>
              )}
              {next && (
                <a class="button" href={hrefWith(view, { limit, cursor: next })}>
                  Older
                </a>
              )}
            </p>
          )}
        </Card>
      ),
    };
  },
};
