import type { VNode } from 'preact';
import { formatCount, formatHours } from '../../core/format.js';
import { plural } from '../../core/text.js';
import type { Summary } from '../../engine/reports/summary.js';
import { MAX_PAGE_SIZE } from '../../surfaces/operations/inputs.js';
import { Card } from '../../surfaces/web/controls.js';
import { hrefWith } from '../../surfaces/web/view.js';
import { listTimeEntries } from '../reports/index.js';
import { EntryTable } from './entry-table.js';
import { soFar } from './figures.js';
import { NoTime } from './notices.js';
import { PeopleRanking, ProjectRanking } from './rankings.js';
import type { Content, ReportPage } from './report-page.js';
import { type Report } from './report.js';

const ROWS = 250;
const ENTRIES = 100;

const limitOf = ({ view }: Report): number => view.params.limit ?? ROWS;

function Total({ report, seconds }: { report: Report; seconds: number }): VNode {
  return <span class="hint">{soFar(report, `${formatHours(seconds)} hours`)}</span>;
}

function listOf(report: Report, title: string, { rows, totals, total_rows: count }: Summary, table: VNode): Content {
  const limit = Math.min(4 * rows.length, MAX_PAGE_SIZE);
  return {
    body: (
      <Card title={title} aside={<Total report={report} seconds={totals.duration_seconds} />}>
        {table}
        {rows.length < count && (
          <p class="more">
            <span class="hint">These are the largest {formatCount(rows.length)}.</span>
            {limit > rows.length && (
              <a class="button" href={hrefWith(report.view, { limit })}>
                Show more
              </a>
            )}
          </p>
        )}
      </Card>
    ),
  };
}

export const peoplePage: ReportPage = {
  url: '/people',
  title: 'People',
  section: '/people',
  async load(report) {
    const summary = await report.totalsBy('user', { limit: limitOf(report) });
    if (summary.total_rows === 0) return { body: <NoTime report={report} /> };
    const table = <PeopleRanking report={report} rows={summary.rows} whole={summary.totals.duration_seconds} />;
    return listOf(report, plural(summary.total_rows, 'person', 'people'), summary, table);
  },
};

export const projectsPage: ReportPage = {
  url: '/projects',
  title: 'Projects',
  async load(report) {
    const summary = await report.totalsBy('project', { limit: limitOf(report) });
    if (summary.total_rows === 0) return { body: <NoTime report={report} /> };
    return listOf(report, 'Time by project', summary, <ProjectRanking report={report} summary={summary} />);
  },
};

export const entriesPage: ReportPage = {
  url: '/entries',
  title: 'Entries',
  async load(report) {
    const { view } = report;
    const { cursor, limit } = view.params;
    const { data } = await report.ask(listTimeEntries, { order: 'newest', limit: limit ?? ENTRIES, cursor });
    const { entries, totals, next_cursor: next } = data;
    if (totals.entries === 0) return { body: <NoTime report={report} /> };
    return {
      body: (
        <Card
          title={plural(totals.entries, 'entry', 'entries')}
          aside={<Total report={report} seconds={totals.duration_seconds} />}
        >
          <EntryTable report={report} entries={entries} />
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
