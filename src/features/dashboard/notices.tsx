import type { VNode } from 'preact';
import { SECOND } from '../../core/clock.js';
import { lengthOf } from '../../core/days.js';
import { describeWait } from '../../core/durations.js';
import { formatAge, formatCount, formatDay, formatRange } from '../../core/format.js';
import { plural } from '../../core/text.js';
import { Empty } from '../../surfaces/web/controls.js';
import { filtersIn } from '../../surfaces/web/filters.js';
import { href, hrefWith, NO_RANGE, type View } from '../../surfaces/web/view.js';
import type { Report } from './report.js';

export function FreshnessNote({ report }: { report: Report }): VNode {
  const { source, fetched_at: fetchedAt, complete, stale } = report.freshness;
  const age = fetchedAt && <time datetime={fetchedAt}>{formatAge(report.now - Date.parse(fetchedAt))}</time>;
  const origin = {
    demo: 'Invented data',
    file: 'From Toggl export files',
    api: age ? <>Fetched from Toggl {age}</> : 'Not fetched yet',
  }[source === 'cache' ? 'api' : source];
  return (
    <p class="freshness">
      <span>{formatRange(report.range)}</span>
      <span class={complete && !stale ? 'dot good' : 'dot warn'}>{origin}</span>
    </p>
  );
}

function progressOf({ range, freshness }: Report): { done: number; total: number } {
  return { done: lengthOf(range) - freshness.missing_days.length, total: lengthOf(range) };
}

function Progress({ done, total }: { done: number; total: number }): VNode {
  return (
    <label class="progress">
      <progress max={total} value={done || undefined} />
      {formatCount(done)} of {plural(total, 'day')}
    </label>
  );
}

const Warnings = ({ warnings }: { warnings: Iterable<string> }): VNode => (
  <>
    {[...warnings].map((warning) => (
      <p>{warning}</p>
    ))}
  </>
);

/** Says why the figures below cannot simply be trusted, if that is so. */
export function Notices({ report }: { report: Report }): VNode | null {
  const { freshness, isFetching, warnings, view } = report;
  if (isFetching && !freshness.complete) {
    return (
      <div class="notice" role="status">
        <p>
          <strong>Fetching from Toggl.</strong> The figures are incomplete, and fill in as the days arrive.
        </p>
        <Progress {...progressOf(report)} />
      </div>
    );
  }
  if (isFetching && freshness.stale) {
    return (
      <p class="notice" role="status">
        <span>
          <strong>Updating from Toggl.</strong> These are the last known figures until the new ones arrive.
        </span>
      </p>
    );
  }
  if (warnings.size === 0) return null;

  const doubt = !freshness.complete
    ? `Some ${freshness.missing_days.length > 0 ? 'days are' : 'time may be'} missing`
    : freshness.stale || report.money?.stale
      ? 'These are the last known figures'
      : report.money?.complete === false
        ? 'The amounts are incomplete'
        : '';
  return (
    <div class="notice warn" role="status">
      {doubt && (
        <p>
          <strong>{doubt}.</strong> <a href={hrefWith(view)}>Try again</a>
        </p>
      )}
      <Warnings warnings={warnings} />
    </div>
  );
}

export function Waiting({ view, report }: { view: View; report?: Report }): VNode {
  return (
    <Empty title="Fetching from Toggl">
      {report ? <Progress {...progressOf(report)} /> : <progress aria-label="Waiting for Toggl" />}
      <p role="status">
        This page fills in by itself. If it does not, <a href={hrefWith(view)}>load it again</a>.
      </p>
    </Empty>
  );
}

export function Unavailable({ report }: { report: Report }): VNode {
  return (
    <Empty title="This period could not be fetched">
      <Warnings warnings={report.warnings} />
      <a class="button" href={hrefWith(report.view)}>
        Try again
      </a>
    </Empty>
  );
}

export function NoTime({ report: { view, freshness } }: { report: Report }): VNode {
  if (!freshness.complete) {
    return (
      <Empty title="No time in the days fetched so far">
        <p>The missing days may hold some.</p>
      </Empty>
    );
  }
  const { period, start_date, end_date, amounts } = view.params;
  const isFiltered = filtersIn(view.params).length > 0;
  const longer = period === 'last-90-days' ? undefined : hrefWith(view, { ...NO_RANGE, period: 'last-90-days' });
  return (
    <Empty title={isFiltered ? 'No time fits these filters' : 'No time tracked in this period'}>
      <p>A running timer counts once it has stopped.</p>
      <div class="row">
        {isFiltered && (
          <a class="button" href={href(view.path, { period, start_date, end_date, amounts })}>
            Clear the filters
          </a>
        )}
        {longer && (
          <a class="button" href={longer}>
            Show the last 90 days
          </a>
        )}
      </div>
    </Empty>
  );
}

/** While the server is filling the history.  */
export function HistoryNote({ report: { context, now } }: { report: Report }): VNode | null {
  const { mirror, settings } = context.services;
  const { start, days, storedDays, expectedAt } = mirror.history.progress();
  if (settings.HOURBRIDGE_REFRESH_DAYS === 0 || (start !== undefined && expectedAt === undefined)) return null;
  return (
    <div class="notice" role="status">
      <p>
        <strong>Fetching the history{start && ` since ${formatDay(start)}`}.</strong> All-time figures are incomplete
        until it is whole
        {expectedAt ? `, which should be in about ${describeWait(Math.max(1, (expectedAt - now) / SECOND))}.` : '.'}
      </p>
      {start && <Progress done={storedDays} total={days} />}
    </div>
  );
}
