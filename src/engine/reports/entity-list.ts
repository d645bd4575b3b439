import { z } from 'zod';
import { sumOf } from '../../core/collections.js';
import type { Range } from '../../core/days.js';
import { toHours } from '../../core/durations.js';
import { AppError } from '../../core/errors.js';
import { advice, fitting, foldAccents, listed, nearest, quoted, wordsIn } from '../../core/names.js';
import type { Assignee } from '../../core/planning.js';
import { compareText } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import type { EntityRow } from '../../store/entities.js';
import { withDescendants } from '../../store/entity-tree.js';
import { pageOf, type PageQuery } from './cursor.js';
import { describeEntities } from './entities.js';
import { noTotal, pricedTotalsSchema, toTotals } from './measures.js';
import { entitySchema } from './shapes.js';
import { filtersOf, foldFilter, type Selection } from './sql/selection.js';
import { titlesOf, workIn, type RolledUp } from './work.js';

const rowSchema = z.object({
  entity: entitySchema,
  totals: pricedTotalsSchema,
  totals_with_descendants: pricedTotalsSchema,
  all_time: pricedTotalsSchema,
  all_time_with_descendants: pricedTotalsSchema,
  /** By everyone's time, and negative within the estimate. Null without one, and for a key limited to one person. */
  over_hours: z.number().nullable(),
});
export type ListedEntity = z.output<typeof rowSchema>;

export const entityListSchema = z.object({
  rows: z.array(rowSchema),
  total_rows: z.number(),
  next_cursor: z.string().nullable(),
});
export type EntityList = z.output<typeof entityListSchema>;

export const ENTITY_ORDERS = ['period', 'all_time', 'over_estimate', 'estimate', 'title'] as const;

/** What the listed work itself has to be, whatever lies below it. */
export interface WorkFilters {
  search?: string | undefined;
  database?: string | undefined;
  type?: string | undefined;
  state?: string | undefined;
  done?: boolean | undefined;
  assignee?: string | undefined;
  over_estimate?: boolean | undefined;
  /** Whether it has time in the period, on itself or below. */
  active?: boolean | undefined;
}

export interface EntityListQuery extends PageQuery {
  /** Over the history. Its filters choose the work and narrow the period's hours; only `userIds` narrows all-time hours. */
  selection: Selection;
  period: Range;
  filters: WorkFilters;
  order: (typeof ENTITY_ORDERS)[number];
}

interface Item {
  row: EntityRow;
  title: string;
  period: RolledUp;
  allTime: RolledUp;
  /** In seconds. */
  over: number | null;
}

const LAST = -Number.MAX_VALUE;

/** Larger comes first. */
const RANKS: Record<EntityListQuery['order'], (item: Item) => number> = {
  period: ({ period }) => period.withDescendants.seconds,
  all_time: ({ allTime }) => allTime.withDescendants.seconds,
  over_estimate: ({ over }) => over ?? LAST,
  estimate: ({ row }) => row.estimate_seconds ?? LAST,
  title: () => 0,
};

const assigneesOf = ({ row }: Item): Assignee[] => JSON.parse(row.assignees) as Assignee[];
const whoIs = ({ name, email }: Assignee): string => email?.toLowerCase() ?? name ?? '';

function assignedTo(asked: string, items: Item[], warnings: string[]): (item: Item) => boolean {
  const everyone = [...new Map(items.flatMap(assigneesOf).map((one) => [whoIs(one), one])).values()].sort((a, b) =>
    compareText(whoIs(a), whoIs(b)),
  );
  const found = fitting(asked, everyone, ({ name, email }) => [asked.includes('@') ? email : (name ?? email)]);
  if (found.length > 1) {
    const options = listed(found.map((one) => `${one.name ?? ''} (${whoIs(one)})`));
    throw new AppError('INVALID_PARAMS', `${quoted(asked)} fits several assignees. Give one of ${options}.`);
  }
  const names = everyone.map((one) => one.name ?? whoIs(one));
  if (found.length === 0) warnings.push(`No tracked work is assigned to ${quoted(asked)}. ${advice(asked, names)}`);
  return (item) => assigneesOf(item).some((one) => whoIs(one) === found.map(whoIs)[0]);
}

function testsFor(filters: WorkFilters, items: Item[], warnings: string[]): ((item: Item) => boolean)[] {
  const { search, assignee, done, over_estimate: isOver, active } = filters;
  const tests: ((item: Item) => boolean)[] = [];
  for (const name of ['database', 'type', 'state'] as const) {
    const asked = filters[name];
    if (asked === undefined) continue;
    const fits = ({ row }: Item): boolean => foldFilter(name, row[name] ?? '') === foldFilter(name, asked);
    const known = [...new Set(items.flatMap(({ row }) => row[name] ?? []))].sort(compareText);
    if (!items.some(fits)) warnings.push(`No tracked work has the ${name} ${quoted(asked)}. ${advice(asked, known)}`);
    tests.push(fits);
  }
  if (search !== undefined) {
    const words = wordsIn(search).length > 0 ? wordsIn(search) : [foldAccents(search)];
    const fits = ({ title, row }: Item): boolean => {
      const text = foldAccents(`${title} ${search.includes(':') ? row.key : row.public_id}`);
      return words.every((word) => text.includes(word));
    };
    const close = items.some(fits) ? undefined : nearest(search, [...new Set(items.map(({ title }) => title))], String);
    const hint = close?.length ? ` Did you mean ${listed(close.map(quoted))}?` : '';
    if (close) warnings.push(`No tracked work has the words ${quoted(search)}.${hint}`);
    tests.push(fits);
  }
  if (assignee !== undefined) tests.push(assignedTo(assignee, items, warnings));
  if (done !== undefined) tests.push(({ row }) => row.done === Number(done));
  if (isOver !== undefined) tests.push(({ over }) => (over ?? 0) > 0 === isOver);
  if (active !== undefined) tests.push(({ period }) => period.withDescendants.entries > 0 === active);
  return tests;
}

/** The history of this many entities is read sooner through their index than with that of all the others. */
const MOST_BY_INDEX = 3000;

/** Then work with no time in the period plays no part, not even in a hint of what a filter may have meant. */
const isOnlyActive = ({ active, search, assignee, database, type, state }: WorkFilters): boolean =>
  active === true && (search ?? assignee ?? database ?? type ?? state) === undefined;

export function listEntities(
  db: Database,
  query: EntityListQuery,
): { list: EntityList; warnings: string[]; entries: number } {
  const { selection, period, filters, order } = query;
  const { range, userIds, entityIds, hidesOthers, amounts } = selection;
  const inPeriod = workIn(db, { ...selection, range: period });
  const concerned = isOnlyActive(filters) ? withDescendants(db, [...inPeriod.keys()], MOST_BY_INDEX) : undefined;
  const whole = { range, userIds, hidesOthers, amounts, entityIds: concerned };
  const noTime: RolledUp = { own: noTotal(selection), withDescendants: noTotal(selection) };
  const allTime = workIn(db, whole);
  const chosen = concerned
    ? inPeriod
    : filtersOf(selection).some((filter) => filter !== 'userIds')
      ? workIn(db, selection)
      : allTime;
  // What lies above the entity that is asked for has more below it than the filter lets through.
  const within = entityIds && new Set(entityIds);
  const rows = Array.from(new Map([...chosen, ...inPeriod]).values(), ({ row }) => row).filter(
    ({ id }) => within?.has(id) ?? true,
  );
  // An estimate is for everyone's time.
  const team = userIds && !hidesOthers ? workIn(db, { range, entityIds: concerned }) : allTime;
  const titleOf = titlesOf(db, whole, rows);
  const items = rows.map((row): Item => {
    const time = allTime.get(row.id) ?? noTime;
    const spent = (team.get(row.id) ?? noTime).withDescendants.seconds;
    const over = row.estimate_seconds && !hidesOthers ? spent - row.estimate_seconds : null;
    return { row, title: titleOf(row), period: inPeriod.get(row.id) ?? noTime, allTime: time, over };
  });

  const warnings: string[] = [];
  const tests = testsFor(filters, items, warnings);
  const [rank, tieBreak] = [RANKS[order], RANKS[order === 'period' ? 'all_time' : 'title']];
  const found = items
    .filter((item) => tests.every((test) => test(item)))
    .map((item) => ({ ...item, name: foldAccents(item.title) }))
    .sort(
      (a, b) =>
        rank(b) - rank(a) ||
        tieBreak(b) - tieBreak(a) ||
        compareText(a.name, b.name) ||
        compareText(a.row.key, b.row.key),
    );
  const { page, ...paging } = pageOf(found, ({ row }) => row.key, query);
  const entityOf = describeEntities(
    db,
    page.map(({ row }) => row.id),
    whole,
  );
  const listedRows = page.map((item) => ({
    entity: entityOf(item.row.id),
    totals: toTotals(item.period.own),
    totals_with_descendants: toTotals(item.period.withDescendants),
    all_time: toTotals(item.allTime.own),
    all_time_with_descendants: toTotals(item.allTime.withDescendants),
    over_hours: item.over === null ? null : toHours(item.over),
  }));
  return { list: { rows: listedRows, ...paging }, warnings, entries: sumOf(found, (item) => item.period.own.entries) };
}
