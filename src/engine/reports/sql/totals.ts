import type { Comparison } from '../../../core/comparison.js';
import type { Dimension } from '../../../core/dimensions.js';
import type { Database } from '../../../store/database.js';
import { PACKED_DESCRIPTION, unpacked } from '../../../store/month-totals.js';
import { ALL_ROLLED_UP, readSums, sumsFor, TIME_SUMS, type Sums, type Total } from '../measures.js';
import { GROUPINGS, type Grouping } from './groupings.js';
import { filtersOf, joinsFor, selectedEntries, selectedMonths, whereOf, type Selection } from './selection.js';

export type Group = Total &
  Partial<Record<Dimension | 'toggl_project_id', string | number | null>> & {
    /** With a comparison: the seconds of the two ranges that are compared. */
    previous?: number;
    current?: number;
    /** With `counts`: how many groups there are in all. */
    groups?: number;
    /** With `latestOf`: the start and the description of that entity's latest entry that was not assigned by hand. */
    latestAt?: number | null;
    latestDescription?: number | null;
  };

interface Sql {
  sql: string;
  params: Record<string, string | number>;
}

/** Sums by plain columns, from a roll-up where one holds all that is needed. Without `db`, that is never the monthly one. */
function sumsBy(
  columns: string[],
  selection: Selection,
  { ofEntries, ofSums }: Sums,
  db?: Database,
  findsLatest = false,
): Sql {
  const list = columns.map((column) => `e.${column}`).join(', ');
  const within = (...held: string[]): boolean =>
    ALL_ROLLED_UP && !selection.amounts && columns.every((column) => held.includes(column));
  const over = (sums: string, { from, params }: ReturnType<typeof selectedEntries>): Sql => ({
    sql: `SELECT ${list && `${list},`} ${sums} ${from} ${list && `GROUP BY ${list}`}`,
    params,
  });
  if (within('day', 'user_id') && filtersOf(selection).every((filter) => filter === 'userIds')) {
    const { where, params } = whereOf(selection);
    return over(ofSums, { from: `FROM person_days e WHERE ${where}`, params });
  }
  const months = db && within('user_id', 'entity_id') ? selectedMonths(db, selection) : undefined;
  const latest = findsLatest ? `, max(${months ? 'e.latest' : PACKED_DESCRIPTION}) AS latest` : '';
  return months ? over(ofSums + latest, months) : over(ofEntries + latest, selectedEntries(selection));
}

export function totalOf(db: Database, selection: Selection): Total {
  const { sql, params } = sumsBy([], selection, sumsFor(db, selection), db);
  return readSums(db.one<Total>(sql, params));
}

/** The same sums for three ranges, side by side. */
function comparedSums(columns: string[], selection: Selection, sums: Sums, showsDays: boolean): string {
  const list = columns.map((column) => `e.${column}`).join(', ');
  // An earlier day goes into the row of the day that it is compared with. The extra days of a longer month have no such
  // day or week, and so keep their own.
  const later = `date(e.day, @shift, 'floor')`;
  const shifted = list.replace('e.day', showsDays ? `iif(${later} = date(e.day, @shift), ${later}, e.day)` : later);
  const over = (range: string): string =>
    `(${sumsBy(columns, { ...selection, amounts: false }, TIME_SUMS).sql.replace('@start AND @end', `@${range}Start AND @${range}End`)}) e`;
  return `SELECT ${list}, ${sums.asTheyAre}, 0 AS previous, 0 AS current FROM (${sumsBy(columns, selection, sums).sql}) e
    UNION ALL SELECT ${shifted}, ${sums.none}, e.seconds, 0 FROM ${over('previous')}
    UNION ALL SELECT ${list}, ${sums.none}, 0, e.seconds FROM ${over('current')}`;
}

export interface GroupOptions {
  groupBy: readonly Dimension[];
  weekStart: number;
  longestFirst: boolean;
  /** No more groups than this are given. */
  most?: number | undefined;
  counts?: boolean;
  /** One of `groupBy` that has `own`. It spares a second pass over the entries. Not with a comparison. */
  latestOf?: Dimension | undefined;
  comparison?: Comparison | undefined;
}

const keyOf = ({ key, columns }: Grouping): string => key ?? `e.${columns.join()}`;

/** Sums first by the entries' own columns and only then joins, so that the costly part runs per group. */
function groupQuery(db: Database, selection: Selection, options: GroupOptions): [sql: string, params: object] {
  const { groupBy, weekStart, longestFirst, comparison, latestOf } = options;
  const own = latestOf && GROUPINGS[latestOf].own;
  const groupings = groupBy.map((name) => ({ name, ...GROUPINGS[name] }));
  const values = groupings
    .flatMap((grouping) => [`${grouping.value ?? keyOf(grouping)} AS "${grouping.name}"`, grouping.also ?? []].flat())
    .join(', ');
  const order = groupings.map((grouping) => `${grouping.order ?? keyOf(grouping)} NULLS LAST`).join(', ');
  const columns = [...new Set(groupings.flatMap((grouping) => grouping.columns))];
  const regroup = comparison !== undefined || groupings.some(({ key }) => key);
  const sums = sumsFor(db, selection);
  const showsDays = groupBy.includes('day') || groupBy.includes('week');
  const { sql, params } = comparison
    ? { sql: comparedSums(columns, selection, sums, showsDays), params: whereOf(selection).params }
    : sumsBy(columns, selection, sums, db, own !== undefined);
  const latest = regroup ? `max(iif(${own ?? 'false'}, e.latest, NULL))` : 'e.latest';
  return [
    `SELECT ${regroup ? sums.ofSums : sums.asTheyAre}, ${values}
       ${comparison ? ', sum(e.previous) AS previous, sum(e.current) AS current' : ''}
       ${own ? `, ${latest} >> 28 AS latestAt, ${unpacked(latest)} AS latestDescription` : ''}
       ${options.counts ? ', count(*) OVER () AS groups' : ''}
     FROM (${sql}) e ${joinsFor(`${values} ${order}`)}
     ${regroup ? `GROUP BY ${groupings.map(keyOf).join(', ')}` : ''}
     ORDER BY ${longestFirst ? `1 DESC, ${comparison ? 'sum(e.previous) DESC,' : ''}` : ''} ${order}
     ${options.most === undefined ? '' : 'LIMIT @most'}`,
    {
      ...params,
      most: options.most,
      weekStart: `weekday ${weekStart}`,
      shift: comparison?.shift,
      previousStart: comparison?.previous.start,
      previousEnd: comparison?.previous.end,
      currentStart: comparison?.current.start,
      currentEnd: comparison?.current.end,
    },
  ];
}

export function groupTotals(db: Database, selection: Selection, options: GroupOptions): Group[] {
  return db.all<Group>(...groupQuery(db, selection, options)).map(readSums);
}

/** The same, for more groups than should be in memory at once. */
export function* eachGroup(db: Database, selection: Selection, options: GroupOptions): Generator<Group> {
  for (const group of db.each<Group>(...groupQuery(db, selection, options))) yield readSums(group);
}

/** It stops at the first group too many, which is far sooner than they could all be summed. */
export function hasMoreGroups(
  db: Database,
  selection: Selection,
  { groupBy, weekStart }: GroupOptions,
  most: number,
): boolean {
  const keys = groupBy.map((name) => keyOf(GROUPINGS[name])).join(', ');
  const { where, params } = whereOf(selection);
  const sql = `SELECT DISTINCT ${keys} FROM entries e ${joinsFor(`${keys} ${where}`)} WHERE ${where} LIMIT 1 OFFSET @most`;
  return db.get(sql, { ...params, most, weekStart: `weekday ${weekStart}` }) !== undefined;
}

/** The totals of one dimension, longest first. */
export function totalsBy(db: Database, selection: Selection, dimension: Dimension): Group[] {
  return groupTotals(db, selection, { groupBy: [dimension], weekStart: 1, longestFirst: true });
}

export function entityIdsIn(db: Database, range: Selection['range']): number[] {
  const { from, params } = selectedMonths(db, { range }) ?? selectedEntries({ range });
  return db.column<number>(`SELECT DISTINCT +e.entity_id ${from} AND +e.entity_id IS NOT NULL`, params);
}
