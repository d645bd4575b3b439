import type { VNode } from 'preact';
import { isDay } from '../../core/days.js';
import { formatCount, formatDay, formatHours, webAddress } from '../../core/format.js';
import type { EntityReport } from '../../engine/reports/entity-report.js';
import { nameOfEntity, type Entity } from '../../engine/reports/shapes.js';
import { MAX_PAGE_SIZE } from '../../surfaces/operations/inputs.js';
import type { Result } from '../../surfaces/operations/operation.js';
import { Card, Figure, Icon } from '../../surfaces/web/controls.js';
import { EstimateBar, referenceOf, State } from '../../surfaces/web/entity-parts.js';
import { entityHref, entityPath, href, hrefWith, parseView } from '../../surfaces/web/view.js';
import { loadBudgetCards } from '../budgets/index.js';
import { getEntityTime } from '../reports/index.js';
import { Chart } from './chart.js';
import { LatestEntries, loadLatestEntries } from './entry-table.js';
import { soFar } from './figures.js';
import { loadMoneyCard } from './money/card.js';
import { NoTime } from './notices.js';
import { EntityRanking, PeopleRanking } from './rankings.js';
import type { ReportPage } from './report-page.js';
import type { Report } from './report.js';
import { loadTimeline } from './timeline.js';
import { loadWorkIfEstimated } from './work.js';

const CHILDREN = 40;
const PEOPLE = 15;

function About({ report, entity }: { report: Report; entity: Entity }): VNode {
  const { system, database, project, parent, due } = entity;
  const url = webAddress(entity.url);
  const assignees = entity.assignees.flatMap(({ name, email }) => name ?? email ?? []).join(', ');
  const facts = {
    Database: system === 'fibery' && database,
    Project: project,
    'Part of': parent && <a href={entityHref(report.view, parent.key)}>{parent.title ?? parent.key}</a>,
    'Assigned to': assignees,
    Due: due && isDay(due) ? formatDay(due) : due,
  };
  return (
    <ul class="facts">
      <li>
        <strong class="clip">{referenceOf(entity)}</strong> <State entity={entity} />
      </li>
      {Object.entries(facts).map(
        ([name, value]) =>
          value && (
            <li>
              {name}{' '}
              <strong class="clip" title={typeof value === 'string' ? value : undefined}>
                {value}
              </strong>
            </li>
          ),
      )}
      {url && (
        <li>
          <a href={url} rel="noreferrer">
            Open in {system === 'fibery' ? 'Fibery' : 'Todoist'}
            <Icon name="outside" />
          </a>
        </li>
      )}
    </ul>
  );
}

/** An estimate is for everyone's time, whoever the page is about. */
async function loadEstimate(report: Report, own: Result<EntityReport>): Promise<VNode> {
  const isNarrowed = report.view.selection.user_id !== undefined && Boolean(own.data.entity.estimate_hours);
  const { data, metadata } = isNarrowed ? await report.ask(getEntityTime, { user_id: undefined }) : own;
  const subject = report.caller.person === undefined ? "Everyone's time" : "This person's time";
  return <EstimateBar data={data} subject={subject} isWhole={metadata?.complete === true} />;
}

async function loadBody(report: Report, data: EntityReport, estimate: VNode): Promise<VNode> {
  const { totals, totals_with_descendants: all, by_user_with_descendants: people, children } = data;
  const budgets = await loadBudgetCards(report.context, data.entity.key, report.view.params.amounts ?? false);
  if (all.entries === 0) {
    return (
      <>
        {Boolean(data.entity.estimate_hours) && <section class="card">{estimate}</section>}
        <NoTime report={report} />
        {budgets}
      </>
    );
  }

  const { view } = report;
  const { limit = CHILDREN } = view.params;
  const [timeline, entries] = await Promise.all([loadTimeline(report, 'user'), loadLatestEntries(report)]);
  const tree = children.map(({ entity, depth, totals_with_descendants: time }) => ({
    entity,
    depth: depth - 1,
    ...time,
  }));
  const shown = tree.slice(0, limit);
  const work = await loadWorkIfEstimated(report, shown);
  const money = await loadMoneyCard(report, ['entity', 'user']);
  return (
    <>
      {money}
      <section class="card">
        <div class="headline">
          <dl class="figures">
            <Figure label={soFar(report, 'Total hours')} value={formatHours(all.duration_seconds)} />
            {tree.length > 0 ? (
              <Figure label={soFar(report, 'Without children')} value={formatHours(totals.duration_seconds)} />
            ) : (
              <Figure label={soFar(report, 'Days worked')} value={formatCount(data.by_day_with_descendants.length)} />
            )}
            <Figure label={soFar(report, 'People')} value={formatCount(people.length)} />
            <Figure label={soFar(report, 'Entries')} value={formatCount(all.entries)} />
          </dl>
          {estimate}
        </div>
        <Chart view={view} timeline={timeline} />
      </section>
      {budgets}
      <div class="columns">
        {tree.length > 0 && (
          <Card title="Children" aside={<span class="hint">Hours include all below</span>}>
            <EntityRanking report={report} rows={shown} work={work} />
            {limit < Math.min(tree.length, MAX_PAGE_SIZE) && (
              <p class="more">
                <a class="button" href={hrefWith(view, { limit: MAX_PAGE_SIZE })}>
                  Show all {formatCount(tree.length)}
                </a>
              </p>
            )}
          </Card>
        )}
        <Card
          title="People"
          aside={
            people.length > PEOPLE && <a href={href('/people', view.selection)}>All {formatCount(people.length)}</a>
          }
        >
          <PeopleRanking report={report} rows={people.slice(0, PEOPLE)} whole={all.duration_seconds} />
        </Card>
      </div>
      <LatestEntries report={report} list={entries} />
    </>
  );
}

export const entityPage: ReportPage = {
  url: '/entities/*',
  title: 'Entity',
  section: '/entities',
  hasMoney: true,
  view: ({ '*': key = '' }, query) => parseView(entityPath(key), query, { entity: key, include_descendants: true }),
  async load(report) {
    const answer = await report.ask(getEntityTime, {});
    const { data } = answer;
    return {
      title: nameOfEntity(data.entity),
      about: <About report={report} entity={data.entity} />,
      body: await loadBody(report, data, await loadEstimate(report, answer)),
    };
  },
};
