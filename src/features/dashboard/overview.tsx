import type { VNode } from 'preact';
import { formatCount, formatHours } from '../../core/format.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import type { Summary } from '../../engine/reports/summary.js';
import { Card } from '../../surfaces/web/controls.js';
import { findPerson } from '../../surfaces/web/filters.js';
import { href, parseView, personPath, type Params } from '../../surfaces/web/view.js';
import { Chart } from './chart.js';
import { LatestEntries, loadLatestEntries } from './entry-table.js';
import { HeadlineFigures, loadHeadline, soFar } from './figures.js';
import { loadMoneyCard } from './money/card.js';
import { NoTime } from './notices.js';
import { EntityRanking, PeopleRanking, ProjectRanking, UnmatchedRanking } from './rankings.js';
import type { ReportPage } from './report-page.js';
import { timeByLink, type Report } from './report.js';
import { loadTimeline, usualStack } from './timeline.js';
import { loadWorkIfEstimated } from './work.js';
import { loadStanding, reviewHref, StandingSummary } from './standing.js';

const TOP = { limit: 8 };

/** The team's page and a person's differ only in that a person's has entries in place of people. */
async function loadSummary(report: Report): Promise<VNode> {
  const { view, caller } = report;
  const isOnePerson = (view.selection.user_id ?? caller.person) !== undefined;
  const headline = await loadHeadline(report, isOnePerson ? 'day' : 'user');
  if (headline.figures.count === 0) return <NoTime report={report} />;

  const [standing, timeline, entities, unmatched, projects, people, entries, money] = await Promise.all([
    loadStanding(report),
    loadTimeline(report, isOnePerson ? 'project' : usualStack(headline.figures.count)),
    timeByLink(report, true, TOP.limit),
    timeByLink(report, false, TOP.limit),
    report.totalsBy('project', TOP),
    isOnePerson ? undefined : report.totalsBy('user', TOP),
    isOnePerson ? loadLatestEntries(report) : undefined,
    loadMoneyCard(report, ['client']),
  ]);
  const work = await loadWorkIfEstimated(report, entities.rows);
  const whole = headline.figures.seconds;
  const all = (path: string, { next_cursor: more, total_rows: rows }: Summary, params: Params = {}): VNode | null =>
    more ? <a href={href(path, { ...view.selection, ...params })}>All {formatCount(rows)}</a> : null;
  const projectCard = (
    <Card title="Projects" aside={all('/projects', projects)}>
      <ProjectRanking report={report} summary={projects} />
    </Card>
  );

  return (
    <>
      {money}
      <section class="card">
        <HeadlineFigures report={report} headline={headline} />
        <StandingSummary report={report} standing={standing} />
        <Chart view={view} timeline={timeline} />
      </section>
      <div class="columns">
        <Card title="Top entities" aside={all('/entities', entities, { layout: 'list' })}>
          <EntityRanking report={report} rows={entities.rows} work={work} />
        </Card>
        {people ? (
          <Card title="People" aside={all('/people', people)}>
            <PeopleRanking report={report} rows={people.rows} whole={whole} />
          </Card>
        ) : (
          projectCard
        )}
        <Card
          title="Still to review"
          aside={
            unmatched.total_rows > 0 && (
              <p class="hint">
                {soFar(report, `${formatHours(unmatched.totals.duration_seconds)} hours`)} ·{' '}
                <a href={reviewHref(view)}>Review</a>
              </p>
            )
          }
        >
          <UnmatchedRanking report={report} summary={unmatched} whole={whole} />
        </Card>
        {people && projectCard}
      </div>
      {entries && <LatestEntries report={report} list={entries} />}
    </>
  );
}

export const overviewPage: ReportPage = {
  url: '/',
  title: 'Overview',
  section: '/',
  compares: true,
  hasMoney: true,
  async load(report) {
    const only = report.caller.person === undefined ? undefined : report.people[0];
    return { title: only && nameOfUser(only), body: await loadSummary(report) };
  },
};

export const personPage: ReportPage = {
  url: '/people/:id',
  title: 'Person',
  section: '/people',
  compares: true,
  hasMoney: true,
  view: ({ id = '' }, query) => parseView(personPath(id), query, { user_id: id }),
  async load(report) {
    const person = findPerson(report.people, report.view.selection.user_id ?? '', report.freshness.resolved);
    return { title: person && nameOfUser(person), body: await loadSummary(report) };
  },
};
