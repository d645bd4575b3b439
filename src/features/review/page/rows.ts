import { findEntityInput } from '../../../core/references.js';
import { compareText } from '../../../core/text.js';
import { execute } from '../../../surfaces/operations/operation.js';
import { asDates } from '../../../surfaces/web/view.js';
import type { Report } from '../../dashboard/index.js';
import { getReview } from '../operations/get-review.js';
import { searchWork } from '../operations/search-work.js';
import type { ReviewItem, Work } from '../shapes.js';
import { handleOf, placeOf } from './address.js';

/** One for each of the keys 1 to 9. */
const RESULTS = 9;
/** Of a longer group, the rest appear as these are assigned. */
const SPLIT_ENTRIES = 100;

export interface Search {
  words: string;
  found: Work[];
  /** The words are a key, a reference or a URL, which needs no search to be assigned to. */
  isReference: boolean;
}

/** An item, or one entry of the item that is split. */
export interface Row {
  id: string;
  item: ReviewItem;
  isPart: boolean;
  search?: Search;
}

async function partsOf(report: Report, whole: ReviewItem): Promise<Row[]> {
  const { data } = await report.ask(getReview, {
    entry_ids: whole.entry_ids.slice(0, SPLIT_ENTRIES),
    limit: SPLIT_ENTRIES,
  });
  return data.items
    .sort((a, b) => compareText(a.start, b.start))
    .map((item) => ({ id: item.entry_ids.join(), item, isPart: true }));
}

async function searchFor({ range, context }: Report, words: string): Promise<Search> {
  const { data: found } = await execute(searchWork, { ...asDates(range), search: words, limit: RESULTS }, context);
  return { words, found, isReference: findEntityInput(words, context.services.linker.referenceOptions) !== null };
}

export async function loadRows(report: Report, items: ReviewItem[], mayAssign: boolean): Promise<Row[]> {
  const { split, find, q = '' } = placeOf(report.view);
  const rows: Row[] = [];
  for (const item of items) {
    const id = handleOf(item);
    rows.push(...(id === split ? await partsOf(report, item) : [{ id, item, isPart: false }]));
  }
  const searched = mayAssign && q.trim() ? rows.find(({ id }) => id === find) : undefined;
  if (searched) searched.search = await searchFor(report, q.trim());
  return rows;
}
