import type { VNode } from 'preact';
import { sumOf } from '../../core/collections.js';
import { formatHours } from '../../core/format.js';
import { isAllTime } from '../../core/periods.js';
import { plural } from '../../core/text.js';
import { Card, HiddenFields, Menu } from '../../surfaces/web/controls.js';
import { entriesOf } from '../../surfaces/web/filters.js';
import { changed, hrefWith, LAYOUTS, NO_RANGE, ORDERS, type View } from '../../surfaces/web/view.js';
import { AllTimeNote, showsAllTime } from './all-time.js';
import { EntityTable } from './entity-table.js';
import { linesOf, listOf, rollUp, treeOf, type Branch } from './entity-tree.js';
import { soFar } from './figures.js';
import { MoneyNotes } from './money/figures.js';
import { NoTime } from './notices.js';
import type { ReportPage } from './report-page.js';
import { overheadHref, reviewHref } from './standing.js';
import { loadWork } from './work.js';

const ROWS = 250;

/** `isAllOpen` is undefined where there is nothing to open. */
function Controls({ view, isAllOpen }: { view: View; isAllOpen: boolean | undefined }): VNode {
  const { q, order = 'period', layout = 'tree' } = view.params;
  return (
    <div class="list-tools">
      <form role="search" action={view.path}>
        <HiddenFields params={changed(view, { q: undefined, open: undefined })} />
        <input type="search" name="q" value={q} placeholder="Title or id" aria-label="Search the entities" />
        <button class="button">Search</button>
      </form>
      {isAllOpen !== undefined && (
        <a class="button" href={hrefWith(view, { open: isAllOpen ? 'none' : 'all' })}>
          {isAllOpen ? 'Close all' : 'Open all'}
        </a>
      )}
      <Menu label={`Sort: ${ORDERS[order]}`}>
        <div class="options">
          {entriesOf(ORDERS).map(([name, label]) => (
            <a href={hrefWith(view, { order: name })} aria-current={name === order ? 'true' : undefined}>
              {label}
            </a>
          ))}
        </div>
      </Menu>
      <nav class="tabs" aria-label="Layout">
        {entriesOf(LAYOUTS).map(([name, label]) => (
          <a href={hrefWith(view, { layout: name })} aria-current={name === layout ? 'true' : undefined}>
            {label}
          </a>
        ))}
      </nav>
    </div>
  );
}

function Found({ view, tops }: { view: View; tops: Branch[] }): VNode {
  const seconds = sumOf(tops, (top) => top.seconds);
  return (
    <p class="hint found" role="status">
      {tops.length > 0 ? `What was found has ${formatHours(seconds)} hours.` : 'Nothing with time in this view fits.'}{' '}
      {!isAllTime(view.params.period) && (
        <>
          <a href={hrefWith(view, { ...NO_RANGE, period: 'all-time' })}>Search all time</a> ·{' '}
        </>
      )}
      <a href={hrefWith(view, { q: undefined, open: undefined })}>Clear the search</a>
    </p>
  );
}

export const entitiesPage: ReportPage = {
  url: '/entities',
  title: 'Entities',
  section: '/entities',
  hasMoney: true,
  async load(report) {
    const { view } = report;
    if (report.freshness.entries_fetched === 0) return { body: <NoTime report={report} /> };
    const { order = 'period', layout = 'tree', limit = ROWS } = view.params;
    const search = view.params.q?.trim() ?? '';
    const open = view.params.open ?? (search ? 'all' : 'none');

    const whole = await report.totalsBy('entity,overhead', { amounts: report.money && true });
    const { rows, totals } = whole;
    const work = await loadWork(report, { order });
    const found = search ? (await loadWork(report, { search })).rows : undefined;
    const fits = ({ entity }: Branch): boolean => found?.has(entity.key) ?? true;

    const rolledUp = rollUp(
      Array.from(work.rows.values(), ({ entity }) => entity),
      rows,
    );
    const branches = layout === 'tree' ? rolledUp : listOf(rolledUp);
    if (order === 'period') branches.sort((a, b) => b.seconds - a.seconds);
    const tops = treeOf(branches, fits);
    const lines = linesOf(tops, open === 'all' ? open : branches.find(({ entity }) => entity.key === open), limit);

    const listed = new Set(tops.flatMap((top) => top.rows));
    const unmatched = rows.filter(({ entity }) => !entity);
    const others = [
      { name: 'Other entities', rows: rows.filter((row) => row.entity && !listed.has(row)) },
      { name: 'Overhead', rows: unmatched.filter(({ overhead }) => overhead), href: overheadHref(view) },
      { name: 'Still to review', rows: unmatched.filter(({ overhead }) => !overhead), href: reviewHref(view) },
    ];
    const figures = report.money ? 'Hours and amounts' : 'Hours';
    const isNested = tops.some(({ children }) => children.length > 0);
    return {
      body: (
        <Card
          title={plural(branches.filter(fits).length, 'entity', 'entities') + (found ? ' found' : '')}
          aside={<span class="hint">{soFar(report, `${formatHours(totals.duration_seconds)} hours`)}</span>}
        >
          <Controls view={view} isAllOpen={isNested ? open === 'all' : undefined} />
          {found && <Found view={view} tops={tops} />}
          <EntityTable report={report} work={work} lines={lines} limit={limit} others={others} whole={whole} />
          <p class="hint footnote">
            {layout === 'tree'
              ? `${figures} are the period's, and include everything under an entity.`
              : `${figures} are the period's, on each entity itself.`}
          </p>
          {report.money && <MoneyNotes totals={totals} />}
          {showsAllTime(report) && <AllTimeNote report={report} work={work} />}
        </Card>
      ),
    };
  },
};
