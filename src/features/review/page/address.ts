import { z } from 'zod';
import { sha256 } from '../../../core/secrets.js';
import { text } from '../../../surfaces/operations/inputs.js';
import { parseInput } from '../../../surfaces/operations/operation.js';
import { changed, filledIn, href, parseView, type View } from '../../../surfaces/web/view.js';
import type { ReviewItem } from '../shapes.js';

export const PATH = '/review';

const matching = (pattern: RegExp, problem: string): z.ZodOptional<z.ZodString> =>
  z.string().regex(pattern, problem).optional();
const number = matching(/^\d{1,15}$/, 'must be a whole number');

/** Where the reviewer is on the page. Like the rest of the view it is all in the address, so no script is needed. */
const placeSchema = z.object({
  /** The row that gets the focus, counted from 0. */
  at: number,
  /** The item that is shown entry by entry. */
  split: text.optional(),
  /** The row for which `q` is searched. */
  find: text.optional(),
  q: text.optional(),
  /** The assignments, or the rule, that the last action made. */
  made: matching(/^\d{1,15}(-\d{1,15})*$/, 'must be ids of assignments'),
  rule: number,
  undone: number,
});

export type Place = z.output<typeof placeSchema>;

export function parseReviewView(query: unknown, path = PATH): View {
  const given = filledIn(query);
  const own = parseInput(placeSchema, given);
  const rest = Object.entries(given).filter(([name]) => !(name in placeSchema.shape));
  return { ...parseView(path, Object.fromEntries(rest)), own };
}

export const placeOf = (view: View): Place => view.own ?? {};

/** The same list, with the same item split. Messages and searches are left behind. */
export function paramsAt(view: View, place: Place = {}): Parameters<typeof href>[1] & Place {
  return { ...changed(view, { limit: view.params.limit }), split: placeOf(view).split, ...place };
}

export const hrefAt = (view: View, place?: Place, path = PATH): string => href(path, paramsAt(view, place));

/** Names an item for as long as any of its entries is left, and keeps its description out of addresses and logs. */
export const handleOf = ({ user, description }: ReviewItem): string => sha256(`${user.id} ${description}`).slice(0, 12);
