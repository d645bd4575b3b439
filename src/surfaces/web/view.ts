import { z } from 'zod';
import type { Range } from '../../core/days.js';
import { AppError } from '../../core/errors.js';
import { checkRangeInput } from '../../core/periods.js';
import type { EntityListQuery } from '../../engine/reports/entity-list.js';
import { amountsInput, count, filterInput, MAX_PAGE_SIZE, rangeInput, text } from '../operations/inputs.js';
import { parseInput } from '../operations/operation.js';

export const STACKS = { user: 'Person', project: 'Project', toggl_project: 'Toggl project' };
export type Stack = keyof typeof STACKS;

export const ORDERS = {
  period: 'Hours',
  all_time: 'All time',
  over_estimate: 'Over estimate',
  estimate: 'Estimate',
  title: 'Title',
} satisfies Record<EntityListQuery['order'], string>;
export const LAYOUTS = { tree: 'Tree', list: 'List' };

const oneOf = <Name extends string>(labels: Record<Name, string>): z.ZodOptional<z.ZodEnum<{ [N in Name]: N }>> =>
  z.enum(Object.keys(labels) as Name[], `must be one of ${Object.keys(labels).join(', ')}`).optional();

/** Only the Entities page takes these. Elsewhere a search that did nothing would pass for a filter. */
const entityListInput = { q: text.optional(), order: oneOf(ORDERS), layout: oneOf(LAYOUTS), open: text.optional() };

const selectionSchema = z.strictObject({ ...rangeInput, ...filterInput, ...amountsInput });
const viewSchema = selectionSchema.extend({
  by: oneOf(STACKS),
  limit: count(MAX_PAGE_SIZE).optional(),
  cursor: text.optional(),
  linked: text.optional(),
  poll: count(MAX_PAGE_SIZE).optional(),
});
const entityListSchema = viewSchema.extend(entityListInput);

/** A range and filters, under the names that the API gives them, and whether the pages that can show money do. */
export type Selection = z.output<typeof selectionSchema>;
export type Params = z.output<typeof entityListSchema>;
export type Filter = keyof typeof filterInput;

/** Everything that decides what a page shows. It is all in the address. */
export interface View {
  path: string;
  params: Params;
  /** The filters of the query string, and those that the path stands for. */
  selection: Selection;
  /** Parameters that only this page knows. */
  own?: Record<string, string | undefined>;
}

/** A form sends its empty fields too, and they mean nothing. */
export function filledIn(fields: unknown): Record<string, unknown> {
  const pairs = Object.entries(fields ?? {}).filter(([, value]) => value !== '');
  const repeated = pairs.find(([, value]) => Array.isArray(value));
  if (repeated) throw new AppError('INVALID_PARAMS', `${repeated[0]} is given more than once.`);
  return Object.fromEntries(pairs);
}

export function selectionIn({
  by,
  limit,
  cursor,
  linked,
  poll,
  q,
  order,
  layout,
  open,
  ...selection
}: Params): Selection {
  return selection;
}

export function parseView(path: string, query: unknown, fixed: Selection = {}): View {
  const params: Params = parseInput(path === '/entities' ? entityListSchema : viewSchema, filledIn(query));
  checkRangeInput(params);
  const clash = Object.keys(fixed).find((name) => name in params);
  if (clash) throw new AppError('INVALID_PARAMS', `${clash} cannot be given here: the page's address already sets it.`);
  return { path, params, selection: { ...selectionIn(params), ...fixed } };
}

export function fieldsOf(params: Params): [string, string][] {
  return Object.entries<Params[keyof Params]>(params).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, String(value)]],
  );
}

export function href(path: string, params: Params): string {
  const query = new URLSearchParams(fieldsOf(params)).toString();
  return query ? `${path}?${query}` : path;
}

/** What a change to the same page keeps. A place in a list and a one-time message are left behind. */
export function changed({ params }: View, changes: Params): Params {
  const { by, q, order, layout, open } = params;
  return { ...selectionIn(params), by, q, order, layout, open, ...changes };
}

export function hrefWith(view: View, changes: Params = {}): string {
  return href(view.path, changed(view, changes));
}

export const NO_RANGE = { period: undefined, start_date: undefined, end_date: undefined };

export function asDates({ start, end }: Range): Selection {
  return { period: undefined, start_date: start, end_date: end };
}

export const personPath = (id: string): string => `/people/${encodeURIComponent(id)}`;

export function entityPath(key: string): string {
  const escaped = encodeURIComponent(key).replaceAll('%3A', ':');
  // A browser would resolve a name such as `..` away, so such a key stays in one piece.
  return `/entities/${/\/\.*\//.test(key) ? escaped : escaped.replaceAll('%2F', '/')}`;
}

export function personHref({ selection }: View, id: string): string {
  return href(personPath(id), { ...selection, user_id: undefined });
}

export function entityHref({ selection }: View, key: string): string {
  return href(entityPath(key), {
    ...selection,
    entity: undefined,
    include_descendants: undefined,
    matched: undefined,
    overhead: undefined,
  });
}
