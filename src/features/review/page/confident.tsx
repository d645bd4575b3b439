import { sumOf } from '../../../core/collections.js';
import { formatCount, formatHours } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { nameOfUser } from '../../../engine/reports/shapes.js';
import { Empty } from '../../../surfaces/web/controls.js';
import type { ReportPage } from '../../dashboard/index.js';
import { describeTime } from '../../links/index.js';
import { getReview, MAX_ITEMS } from '../operations/get-review.js';
import type { ReviewItem } from '../shapes.js';
import { describeDays, nameOfDescription, NOT_KEPT } from '../wording.js';
import { hrefAt, parseReviewView, PATH } from './address.js';
import { CONFIDENT, describeReasons, placeOfWork } from './choices.js';

export const CONFIDENT_PATH = `${PATH}/confident`;
/** Their ids have to fit in the address that offers to undo them. */
export const MAX_AT_ONCE = 200;

interface Confident {
  item: ReviewItem;
  suggestion: ReviewItem['suggestions'][number];
}

/** A description that has been called overhead is left for a person, whatever work it resembles. */
export function confidentIn(items: ReviewItem[]): Confident[] {
  return items.flatMap((item) => {
    const [suggestion] = item.suggestions;
    return suggestion && suggestion.confidence >= CONFIDENT && item.last_overhead === null ? { item, suggestion } : [];
  });
}

/** The form carries each choice, so what is accepted is what was shown, even if the ranking has changed since. */
export const confidentPage: ReportPage = {
  url: CONFIDENT_PATH,
  title: 'Confident suggestions',
  section: PATH,
  view: (_, query) => parseReviewView(query, CONFIDENT_PATH),
  access: 'write',
  async load(report) {
    const { view, caller } = report;
    const { data } = await report.ask(getReview, { limit: MAX_ITEMS });
    const all = confidentIn(data.items);
    const shown = all.slice(0, MAX_AT_ONCE);
    const back = (
      <a class="button" href={hrefAt(view)}>
        Back to the review
      </a>
    );
    if (shown.length === 0) return { body: <Empty title="No suggestion stands out">{back}</Empty> };

    const time = {
      entries: sumOf(shown, ({ item }) => item.entry_ids.length),
      duration_seconds: sumOf(shown, ({ item }) => item.duration_seconds),
    };
    return {
      body: (
        <form class="card stack confident" method="post" action={hrefAt(view, { at: '0' }, CONFIDENT_PATH)}>
          <div>
            <h2>
              {plural(shown.length, 'suggestion')} would take {describeTime(time)}
            </h2>
            <p class="hint">
              Each stands well ahead of its rivals. That is not a probability, and some may be wrong, so untick those.
              {shown.length < all.length && ` Another ${formatCount(all.length - shown.length)} follow after these.`}
              {data.next_cursor && ` Only the largest ${plural(MAX_ITEMS, 'item')} were looked at.`}
              {report.context.services.db.isTemporary && ` ${NOT_KEPT}`}
            </p>
          </div>
          <ul class="items">
            {shown.map(({ item, suggestion: { entity, reasons } }) => (
              <li>
                <label>
                  <input type="checkbox" name="choice" value={`${item.entry_ids.join()} ${entity.key}`} checked />
                  <span>
                    <span class="clamp">{nameOfDescription(item.description)}</span>
                    <span class="hint clip">{`${nameOfUser(item.user)} · ${describeDays(item)}`}</span>
                  </span>
                  <span>
                    <span class="clamp">
                      → <strong>{entity.title}</strong> <span class="note">{placeOfWork(entity)}</span>
                    </span>
                    <span class="hint clamp">{describeReasons(item, reasons, caller.person !== undefined)}</span>
                  </span>
                </label>
                <span class="number">{formatHours(item.duration_seconds)} h</span>
              </li>
            ))}
          </ul>
          <div class="row decide">
            <button class="button primary" autofocus>
              Accept those that are ticked
            </button>
            {back}
          </div>
        </form>
      ),
    };
  },
};
