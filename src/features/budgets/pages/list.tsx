import type { VNode } from 'preact';
import { hasLevel, type Caller } from '../../../core/callers.js';
import { addDays, type Day } from '../../../core/days.js';
import { formatCount, formatDay } from '../../../core/format.js';
import { monthsOf } from '../../../core/periods.js';
import { plural } from '../../../core/text.js';
import { Card, Empty } from '../../../surfaces/web/controls.js';
import { entityPath, href } from '../../../surfaces/web/view.js';
import { pathOf } from '../paths.js';
import { valueOf, type Standing } from '../shapes.js';
import * as words from '../wording.js';
import { BudgetCard, StatusBadge } from './card.js';

const ESTIMATES = 50;

export interface ListParams {
  amounts?: boolean | undefined;
  end_date?: string | undefined;
}

export interface ListProps {
  budgets: Standing[];
  params: ListParams;
  caller: Caller;
  today: Day;
  /** Budgets in money that the caller may see, and has not asked for. */
  hidden: number;
  isFetching: boolean;
  /** About the data, and not about any one budget. */
  warnings: string[];
}

export function listHref({ amounts, end_date: end }: ListParams, more: Record<string, string> = {}): string {
  const query = new URLSearchParams({ ...(end && { end_date: end }), ...(amounts && { amounts: 'true' }), ...more });
  return query.size > 0 ? `/budgets?${query.toString()}` : '/budgets';
}

/** The report of the same time. */
function reportHref({ entity, toggl_project: project, client, start_date, end_date }: Standing): string {
  const days = { start_date, end_date };
  if (entity) return href(entityPath(entity.key), days);
  return href('/', { ...days, toggl_project: project?.id, client: client ?? undefined });
}

function Estimates({ estimates }: { estimates: Standing[] }): VNode {
  const rest = estimates.length - ESTIMATES;
  return (
    <Card title="Estimates of open work" aside={<span class="hint">Each serves as a budget until one is set</span>}>
      <ul class="items estimates">
        {estimates.slice(0, ESTIMATES).map((one) => (
          <li class={one.status}>
            <div>
              <a class="clamp" href={pathOf(one)}>
                {one.name}
              </a>
              <p class="hint">
                {[
                  `${words.usedText(one)} of ${words.formatRound(one.budget)}`,
                  words.balanceText(one),
                  words.outlookText(one),
                ]
                  .filter(Boolean)
                  .join(' · ')}
              </p>
            </div>
            <progress class="wide-only" max={valueOf(one.budget)} value={valueOf(one.used)} aria-label="Share used" />
            <span class="number">{words.percentText(one)}</span>
            <span class="state">
              <StatusBadge standing={one} />
            </span>
          </li>
        ))}
      </ul>
      {rest > 0 && <p class="hint more">And {formatCount(rest)} more, which are less pressing.</p>}
    </Card>
  );
}

function Heading({ params, caller, today, hidden }: ListProps): VNode {
  const lastMonth = addDays(monthsOf(today, 1).start, -1);
  const tab = (label: string, end: Day | undefined): VNode => (
    <a href={listHref({ ...params, end_date: end })} aria-current={params.end_date === end ? 'page' : undefined}>
      {label}
    </a>
  );
  return (
    <div class="toolbar">
      <div class="heading">
        <h1>Budgets</h1>
        <p class="freshness">
          <span>As of {formatDay(params.end_date && params.end_date < today ? params.end_date : today)}</span>
          {params.amounts && <a href={listHref({ ...params, amounts: false })}>Hide money</a>}
          {hidden > 0 && <a href={listHref({ ...params, amounts: true })}>Show {plural(hidden, 'budget')} in money</a>}
        </p>
      </div>
      <div class="row">
        <nav class="tabs" aria-label="As of">
          {tab('Now', undefined)}
          {tab('End of last month', lastMonth)}
        </nav>
        {hasLevel(caller, 'write') && (
          <a class="button primary" href="/budgets/set">
            Set a budget
          </a>
        )}
      </div>
    </div>
  );
}

export function BudgetList(props: ListProps): VNode {
  const { budgets, params, caller, today, isFetching, warnings } = props;
  const day = params.end_date && params.end_date < today ? params.end_date : today;
  const estimates = budgets.filter((one) => one.is_estimate);
  const set = budgets.filter((one) => !one.is_estimate);
  return (
    <>
      <Heading {...props} />
      {isFetching ? (
        <p class="notice" role="status">
          Fetching from Toggl. The figures are incomplete, and fill in as the days arrive.
        </p>
      ) : (
        warnings.length > 0 && (
          <div class="notice warn" role="status">
            {warnings.map((warning) => (
              <p>{warning}</p>
            ))}
          </div>
        )
      )}
      {budgets.length === 0 && !isFetching && (
        <Empty title="No budgets to show">
          <p>A budget is for a piece of work, a Toggl project or a client. It tells what is left, and for how long.</p>
        </Empty>
      )}
      <div class="columns even">
        {set.map((one) => (
          <BudgetCard
            standing={one}
            day={day}
            caller={caller}
            heading={<a href={reportHref(one)}>{one.name}</a>}
            scope={words.scopeText(one)}
          />
        ))}
      </div>
      {estimates.length > 0 && <Estimates estimates={estimates} />}
    </>
  );
}
