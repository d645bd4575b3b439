import type { VNode } from 'preact';
import { formatCount, formatShare } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { mayUse } from '../../../surfaces/operations/operation.js';
import { Empty } from '../../../surfaces/web/controls.js';
import { StandingBar, StandingLegend } from '../../../surfaces/web/standing.js';
import { href, hrefWith, NO_RANGE } from '../../../surfaces/web/view.js';
import type { Report, ReportPage } from '../../dashboard/index.js';
import { addLink } from '../../links/index.js';
import { assignTime } from '../operations/assign-time.js';
import { getReview, MAX_ITEMS } from '../operations/get-review.js';
import type { Review } from '../shapes.js';
import { NOT_KEPT } from '../wording.js';
import { hrefAt, paramsAt, parseReviewView, PATH, placeOf } from './address.js';
import { Key } from './choices.js';
import { CONFIDENT_PATH, confidentIn } from './confident.js';
import { Item } from './item.js';
import { loadReviewed, Reviewed, Undo, type LastAction } from './reviewed.js';
import { loadRows } from './rows.js';

const ITEMS = 50;

interface Props {
  report: Report;
  review: Review;
}

function Progress({ report, review, mayAssign }: Props & { mayAssign: boolean }): VNode {
  const { duration_seconds: whole, unreviewed_seconds: open } = review.totals;
  const confident = confidentIn(review.items).length;
  return (
    <section class="card standing" aria-label="Progress">
      <div class="row spread">
        <p>
          <span class="figure">{formatShare(whole - open, whole)}</span> reviewed
          {!report.freshness.complete && ' so far'}
        </p>
        {mayAssign && (confident > 0 || review.next_cursor) && (
          <a class="button primary" href={hrefAt(report.view, {}, CONFIDENT_PATH)} aria-keyshortcuts="a">
            Accept {review.next_cursor ? 'the' : formatCount(confident)} confident…
            <Key name="a" />
          </a>
        )}
      </div>
      <StandingBar standing={review.totals} />
      <StandingLegend standing={review.totals} />
    </section>
  );
}

function AllDone({ report: { view, freshness }, review }: Props): VNode {
  const hasTime = review.totals.duration_seconds > 0;
  const title = hasTime ? 'Nothing left to review' : 'No time to review';
  return (
    <Empty title={freshness.complete ? title : `${title} in what was fetched so far`}>
      <p>
        {hasTime
          ? 'Every hour here is linked to its work or counted as overhead.'
          : 'No time fits this period and these filters.'}
      </p>
      <div class="row">
        {hasTime && (
          <a class="button" href={href('/', view.selection)}>
            See where the time went
          </a>
        )}
        {view.params.period !== 'last-week' && (
          <a class="button" href={hrefWith(view, { ...NO_RANGE, period: 'last-week' })}>
            Review last week
          </a>
        )}
      </div>
    </Empty>
  );
}

/** Stays in sight, so that what a key press did, and the way back, are never scrolled away. */
function Dock({ report, review, last }: Props & { last: LastAction | undefined }): VNode {
  return (
    <div class="dock">
      <StandingBar standing={review.totals} />
      <strong class="left">{formatCount(review.total_rows)} left</strong>
      <p class="clamp message" title={last?.message}>
        {last?.message}
      </p>
      {!last && (
        <p class="keys hint" aria-hidden="true">
          <Key name="j" /> <Key name="k" /> move · <Key name="1" /> <Key name="2" /> <Key name="3" /> accept
        </p>
      )}
      {last?.undo && <Undo view={report.view} fields={last.undo} shortcut="u" />}
    </div>
  );
}

export const reviewPage: ReportPage = {
  url: PATH,
  title: 'Review',
  section: PATH,
  isForChanges: true,
  view: (_, query) => parseReviewView(query),
  async load(report) {
    const { view, caller } = report;
    const limit = Math.min(view.params.limit ?? ITEMS, MAX_ITEMS);
    const { data: review } = await report.ask(getReview, { limit });
    const mayAssign = mayUse(assignTime, caller);
    const rows = await loadRows(report, review.items, mayAssign);
    const { latest, last } = await loadReviewed(report);
    const { at } = placeOf(view);
    const current = at === undefined ? undefined : Math.min(Number(at), rows.length - 1);
    const reviewer = {
      view,
      mayAssign,
      mayAddRule: mayUse(addLink, caller),
      isOwn: caller.person !== undefined,
      overheadNames: review.overhead_names,
    };
    const more = { ...paramsAt(view, { at: String(rows.length) }), limit: Math.min(4 * limit, MAX_ITEMS) };
    return {
      body: (
        <div class="stack review">
          {review.totals.duration_seconds > 0 && <Progress report={report} review={review} mayAssign={mayAssign} />}
          {rows.length === 0 ? (
            <AllDone report={report} review={review} />
          ) : (
            <ol class="queue">
              {rows.map((row, index) => (
                <Item reviewer={reviewer} row={row} at={String(index)} isCurrent={index === current} />
              ))}
            </ol>
          )}
          {review.next_cursor && (
            <p class="more">
              <span class="hint">
                These are the largest {formatCount(limit)} of {plural(review.total_rows, 'item')}.
              </span>
              {limit < MAX_ITEMS && (
                <a class="button" href={href(PATH, more)}>
                  Show more
                </a>
              )}
            </p>
          )}
          <Reviewed report={report} latest={latest} mayAssign={mayAssign} />
          <p class="hint">
            {mayAssign ? 'Toggl is not changed.' : 'Assigning time needs a write key.'}
            {mayAssign && report.context.services.db.isTemporary && ` ${NOT_KEPT}`}
          </p>
          {mayAssign && (rows.length > 0 || last) && <Dock report={report} review={review} last={last} />}
        </div>
      ),
    };
  },
};
