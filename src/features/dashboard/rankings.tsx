import type { ComponentChildren, VNode } from 'preact';
import { formatClock } from '../../core/durations.js';
import { formatCount, formatHours, formatShare } from '../../core/format.js';
import type { Totals } from '../../engine/reports/measures.js';
import { nameOfEntity, nameOfUser, type Entity, type User } from '../../engine/reports/shapes.js';
import type { Summary } from '../../engine/reports/summary.js';
import { entityHref, href, hrefWith, personHref } from '../../surfaces/web/view.js';
import { soFar } from './figures.js';
import type { Report } from './report.js';

export const NO_DESCRIPTION = '(no description)';

export function Hours({ seconds }: { seconds: number }): VNode {
  return (
    <td class="number hours" title={formatClock(seconds)}>
      {formatHours(seconds)}
    </td>
  );
}

export function State({ entity: { state, done, found } }: { entity: Entity }): VNode | null {
  if (found === false) return <span class="badge bad">Not found</span>;
  return state ? (
    <span class={done ? 'badge good' : 'badge'} title={state}>
      {state}
    </span>
  ) : null;
}

/** `Task #456`. A Todoist id means nothing to people. */
export function referenceOf({ system, type, id }: Entity): string {
  return system === 'todoist' ? 'Todoist' : `${type ?? ''} #${id}`.trim();
}

interface Rank {
  name: string;
  href: string | undefined;
  seconds: number;
  /** After the name, in grey. */
  note?: string;
  /** Levels under the top of a tree. */
  depth?: number;
  /** One for each of the ranking's `columns`. On a narrow screen they go under the name. */
  cells?: ComponentChildren[];
}

interface RankingProps {
  report: Report;
  heading: string;
  ranks: Rank[];
  columns?: string[];
  /** Adds each row's share of this many seconds. */
  whole?: number;
  tone?: 'warn';
}

const MAX_INDENT = 4;

/** A table whose rows are their own bar chart. */
function Ranking({ report, heading, ranks, columns = [], whole, tone }: RankingProps): VNode {
  if (ranks.length === 0) return <p class="hint none">{soFar(report, 'None')}</p>;
  const longest = Math.max(1, ...ranks.map(({ seconds }) => seconds));
  return (
    <table class={`ranking ${tone ?? ''}`}>
      <thead>
        <tr>
          <th scope="col">{heading}</th>
          {columns.map((name) => (
            <th scope="col" class={`wide-only ${name.toLowerCase()}`}>
              {name}
            </th>
          ))}
          <th scope="col" class="number hours">
            {report.freshness.complete ? 'Hours' : 'So far'}
          </th>
          {whole !== undefined && (
            <th scope="col" class="number share">
              Share
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {ranks.map(({ name, href: target, seconds, note, depth = 0, cells = [] }) => (
          <tr>
            <th scope="row" class={depth > 0 ? `indent-${Math.min(depth, MAX_INDENT)}` : undefined}>
              <div class="ranked">
                <svg aria-hidden="true">
                  <rect width={`${((100 * seconds) / longest).toFixed(1)}%`} height="100%" rx="5" />
                </svg>
                {target ? (
                  <a class="clip" href={target} title={name}>
                    {name}
                  </a>
                ) : (
                  <span class="clip">{name}</span>
                )}
                {note && <span class="note clip wide-only">{note}</span>}
              </div>
              {(note ?? cells.length > 0) && (
                <div class="narrow-only under">
                  {note && <span class="clip">{note}</span>}
                  {cells}
                </div>
              )}
            </th>
            {cells.map((cell, index) => (
              <td class={`wide-only ${columns[index]?.toLowerCase() ?? ''}`}>{cell}</td>
            ))}
            <Hours seconds={seconds} />
            {whole !== undefined && <td class="number share">{formatShare(seconds, whole)}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function PeopleRanking(props: { report: Report; rows: (Totals & { user?: User })[]; whole: number }): VNode {
  const ranks = props.rows.flatMap(({ user, duration_seconds: seconds }) =>
    user ? { name: nameOfUser(user), href: personHref(props.report.view, user.id), seconds } : [],
  );
  return <Ranking report={props.report} heading="Person" ranks={ranks} whole={props.whole} />;
}

type EntityRow = Totals & { entity?: Entity | null; depth?: number };

export function EntityRanking({ report, rows }: { report: Report; rows: EntityRow[] }): VNode {
  // Without Fibery or Todoist there are neither, and two empty columns would look like a fault.
  const hasDetails = rows.some(({ entity }) => typeof entity?.found === 'boolean');
  const ranks = rows.flatMap(({ entity, duration_seconds: seconds, depth }) => {
    if (!entity) return [];
    const estimate = entity.estimate_hours ? (
      <span>
        <span class="narrow-only">Estimate </span>
        {formatCount(entity.estimate_hours)} h
      </span>
    ) : null;
    const cells = hasDetails ? [<State entity={entity} />, estimate] : [];
    return {
      name: nameOfEntity(entity),
      href: entityHref(report.view, entity.key),
      note: referenceOf(entity),
      seconds,
      depth,
      cells,
    };
  });
  return <Ranking report={report} heading="Entity" ranks={ranks} columns={hasDetails ? ['State', 'Estimate'] : []} />;
}

export function ProjectRanking({ report, summary }: { report: Report; summary: Summary }): VNode {
  const ranks = summary.rows.map(({ project, duration_seconds: seconds }) => ({
    name: project ?? 'No project',
    href: project ? hrefWith(report.view, { project }) : undefined,
    seconds,
  }));
  return <Ranking report={report} heading="Project" ranks={ranks} whole={summary.totals.duration_seconds} />;
}

/** Enough of a description to find it by, and little enough for an address. */
const MAX_SEARCH_LENGTH = 200;

export function entriesHref({ view }: Report, description: string): string {
  const search = Array.from(description.trim()).slice(0, MAX_SEARCH_LENGTH).join('') || view.selection.search;
  return href('/entries', { ...view.selection, matched: false, search });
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
  return <Ranking report={report} heading="Description" ranks={ranks} whole={whole} tone="warn" />;
}
