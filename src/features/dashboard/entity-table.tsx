import type { ComponentChildren, VNode } from 'preact';
import { sumOf } from '../../core/collections.js';
import { formatCount, formatHours, formatShare } from '../../core/format.js';
import { anyOf } from '../../engine/reports/money/columns.js';
import { nameOfEntity } from '../../engine/reports/shapes.js';
import type { Summary, SummaryRow } from '../../engine/reports/summary.js';
import { MAX_PAGE_SIZE } from '../../surfaces/operations/inputs.js';
import { Icon } from '../../surfaces/web/controls.js';
import { referenceOf, State } from '../../surfaces/web/entity-parts.js';
import { Bar, Hours, indentOf } from '../../surfaces/web/ranking.js';
import { entityHref, hrefWith, type View } from '../../surfaces/web/view.js';
import { allTimeOf, EstimateUsed, isOver, showsAllTime } from './all-time.js';
import type { Branch, Line } from './entity-tree.js';
import { columnsFor, MoneyCells, MoneyHeadings, MoneyUnder } from './money/columns.js';
import type { Report } from './report.js';
import type { Work } from './work.js';

export interface EntityTableProps {
  report: Report;
  work: Work;
  lines: Line[];
  limit: number;
  /** What the top lines leave of `whole`. */
  others: { name: string; rows: SummaryRow[]; href?: string }[];
  whole: Summary;
}

const anchorOf = ({ entity }: Branch): string => encodeURIComponent(entity.key);

const secondsIn = (rows: SummaryRow[]): number => sumOf(rows, (row) => row.duration_seconds);

function Toggle({ view, branch, isOpen }: { view: View; branch: Branch; isOpen: boolean }): VNode {
  if (branch.children.length === 0) return <span class="toggle" />;
  const open = isOpen ? (branch.parent?.entity.key ?? 'none') : branch.entity.key;
  return (
    <a
      class="toggle"
      href={`${hrefWith(view, { open, limit: view.params.limit })}#${anchorOf(branch)}`}
      aria-label={`${isOpen ? 'Close' : 'Open'} ${nameOfEntity(branch.entity)}`}
    >
      <Icon name={isOpen ? 'down' : 'next'} />
    </a>
  );
}

export function EntityTable({ report, work, lines, limit, others, whole }: EntityTableProps): VNode {
  const { view, freshness } = report;
  const { isWhole } = work;
  const columns = columnsFor(whole.totals);
  const hasAllTime = showsAllTime(report);
  const branches = lines.flatMap((line) => (line.kind === 'entity' ? line.branch : []));
  // Without Fibery or Todoist there are no states or estimates, and empty columns would look like a fault.
  const hasStates = branches.some(({ entity }) => typeof entity.found === 'boolean');
  const hasEstimates = hasAllTime && branches.some(({ entity }) => entity.estimate_hours);
  const isNested = branches.some(({ children }) => children.length > 0);
  const longest = branches.reduce((most, { seconds }) => Math.max(most, seconds), 1);
  const more = limit < MAX_PAGE_SIZE ? hrefWith(view, { limit: Math.min(4 * limit, MAX_PAGE_SIZE) }) : undefined;

  function row(name: ComponentChildren, { depth, rows }: Pick<Line, 'depth' | 'rows'>, branch?: Branch): VNode {
    const [seconds, money] = [secondsIn(rows), anyOf(rows)];
    const found = branch && work.rows.get(branch.entity.key);
    const estimate = branch?.entity.estimate_hours;
    return (
      <tr id={branch?.children.length ? anchorOf(branch) : undefined} class={depth > 0 ? 'nested' : undefined}>
        <th scope="row" class={indentOf(depth)}>
          {name}
          <MoneyUnder columns={columns} row={money} />
        </th>
        {hasStates && <td class="wide-only state">{branch && <State entity={branch.entity} />}</td>}
        <Hours seconds={seconds} />
        {/* A child's time is already in the share of its parent. */}
        <td class="number share">{depth === 0 && formatShare(seconds, whole.totals.duration_seconds)}</td>
        <MoneyCells columns={columns} row={money} />
        {hasAllTime && <td class="wide-only number all-time">{allTimeOf({ row: found, isWhole })}</td>}
        {hasEstimates && <td class="wide-only estimate">{estimate ? `${formatCount(estimate)} h` : null}</td>}
        {hasEstimates && (
          <td class="wide-only number over-by overrun">
            {isOver(found) && `${isWhole ? '' : '≥ '}${formatHours(3600 * (found?.over_hours ?? 0))}`}
          </td>
        )}
      </tr>
    );
  }

  function entityRow(line: Line & { kind: 'entity' }): VNode {
    const { entity } = line.branch;
    const [name, found] = [nameOfEntity(entity), work.rows.get(entity.key)];
    const parent = line.depth === 0 && entity.parent ? `in ${entity.parent.title ?? entity.parent.key}` : '';
    const note = [referenceOf(entity), parent].filter(Boolean).join(' ');
    return row(
      <div class="branch">
        {isNested && <Toggle view={view} branch={line.branch} isOpen={line.isOpen} />}
        <div>
          <div class="ranked">
            <Bar share={line.branch.seconds / longest} />
            <a class="clip" href={entityHref(view, entity.key)} title={name}>
              {name}
            </a>
            <span class="note clip wide-only">{note}</span>
          </div>
          <div class="narrow-only under">
            <span class="clip">{note}</span>
            <State entity={entity} />
            {!hasAllTime ? null : entity.estimate_hours ? (
              <EstimateUsed row={found} isWhole={isWhole} />
            ) : (
              found && <span>All time {allTimeOf({ row: found, isWhole })}</span>
            )}
          </div>
        </div>
      </div>,
      line,
      line.branch,
    );
  }

  const plain = (text: string, href?: string): VNode => (
    <div class="branch plain">
      {isNested && <span class="toggle" />}
      {href ? <a href={href}>{text}</a> : <span>{text}</span>}
    </div>
  );

  return (
    <table class="ranking tree">
      <thead>
        <tr>
          <th scope="col">Entity</th>
          {hasStates && (
            <th scope="col" class="wide-only state">
              State
            </th>
          )}
          <th scope="col" class="number hours">
            {freshness.complete ? 'Hours' : 'So far'}
          </th>
          <th scope="col" class="number share">
            Share
          </th>
          <MoneyHeadings columns={columns} isComplete={report.money?.complete === true} />
          {hasAllTime && (
            <th scope="col" class="wide-only number all-time">
              {isWhole ? 'All time' : 'All time so far'}
            </th>
          )}
          {hasEstimates && (
            <th scope="col" class="wide-only estimate">
              Estimate
            </th>
          )}
          {hasEstimates && (
            <th scope="col" class="wide-only number over-by">
              Over by
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {lines.map((line) =>
          line.kind === 'entity'
            ? entityRow(line)
            : row(
                line.kind === 'own' ? plain('Without children') : plain(`${formatCount(line.count)} more`, more),
                line,
              ),
        )}
      </tbody>
      <tfoot>
        {others.map(({ name, rows, href }) => secondsIn(rows) > 0 && row(plain(name, href), { depth: 0, rows }))}
        {row(plain(freshness.complete ? 'Total' : 'Total so far'), { depth: 0, rows: whole.rows })}
      </tfoot>
    </table>
  );
}
