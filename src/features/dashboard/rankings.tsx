import type { VNode } from 'preact';
import type { Totals } from '../../engine/reports/measures.js';
import { nameOfEntity, nameOfUser, type Entity, type User } from '../../engine/reports/shapes.js';
import type { Summary } from '../../engine/reports/summary.js';
import { referenceOf, State } from '../../surfaces/web/entity-parts.js';
import { Ranking } from '../../surfaces/web/ranking.js';
import { entityHref, href, hrefWith, personHref } from '../../surfaces/web/view.js';
import { AllTimeNote, EstimateUsed } from './all-time.js';
import type { Report } from './report.js';
import type { Work } from './work.js';

export const NO_DESCRIPTION = '(no description)';

export function PeopleRanking(props: { report: Report; rows: (Totals & { user?: User })[]; whole: number }): VNode {
  const ranks = props.rows.flatMap(({ user, duration_seconds: seconds }) =>
    user ? { name: nameOfUser(user), href: personHref(props.report.view, user.id), seconds } : [],
  );
  return <Ranking isComplete={props.report.freshness.complete} heading="Person" ranks={ranks} whole={props.whole} />;
}

type EntityRow = Totals & { entity?: Entity | null; depth?: number };

/** Estimates are shown only with `work`, which has the all-time hours to set against them. */
export function EntityRanking({
  report,
  rows,
  work,
}: {
  report: Report;
  rows: EntityRow[];
  work: Work | undefined;
}): VNode {
  // Without Fibery or Todoist there are no states, and an empty column would look like a fault.
  const hasDetails = rows.some(({ entity }) => typeof entity?.found === 'boolean');
  const ranks = rows.flatMap(({ entity, duration_seconds: seconds, depth }) => {
    if (!entity) return [];
    const cells = [
      ...(hasDetails ? [<State entity={entity} />] : []),
      ...(work ? [<EstimateUsed row={work.rows.get(entity.key)} isWhole={work.isWhole} />] : []),
    ];
    return {
      name: nameOfEntity(entity),
      href: entityHref(report.view, entity.key),
      note: referenceOf(entity),
      seconds,
      depth,
      cells,
    };
  });
  return (
    <>
      <Ranking
        isComplete={report.freshness.complete}
        heading="Entity"
        ranks={ranks}
        columns={[...(hasDetails ? ['State'] : []), ...(work ? ['Estimate used'] : [])]}
      />
      {work && <AllTimeNote report={report} work={work} />}
    </>
  );
}

export function ProjectRanking({ report, summary }: { report: Report; summary: Summary }): VNode {
  const ranks = summary.rows.map(({ project, duration_seconds: seconds }) => ({
    name: project ?? 'No project',
    href: project ? hrefWith(report.view, { project }) : undefined,
    seconds,
  }));
  return (
    <Ranking
      isComplete={report.freshness.complete}
      heading="Project"
      ranks={ranks}
      whole={summary.totals.duration_seconds}
    />
  );
}

/** Enough of a description to find it by, and little enough for an address. */
const MAX_SEARCH_LENGTH = 200;

export function entriesHref({ view }: Report, description: string): string {
  const search = Array.from(description.trim()).slice(0, MAX_SEARCH_LENGTH).join('') || view.selection.search;
  return href('/entries', { ...view.selection, matched: false, overhead: 'false', search });
}

export function UnmatchedRanking({
  report,
  summary,
  whole,
}: {
  report: Report;
  summary: Summary;
  whole: number;
}): VNode {
  const ranks = summary.rows.map(({ description, duration_seconds: seconds }) => ({
    name: description?.trim() ? description : NO_DESCRIPTION,
    href: description?.trim() ? entriesHref(report, description) : undefined,
    seconds,
  }));
  return (
    <Ranking isComplete={report.freshness.complete} heading="Description" ranks={ranks} whole={whole} tone="warn" />
  );
}
