import type { Comparison } from '../../../core/comparison.js';
import type { Dimension } from '../../../core/dimensions.js';
import type { MatchedBy } from '../../../core/entities.js';
import type { Database } from '../../../store/database.js';
import { ALL_ROLLED_UP, readSums, sumsFor, TIME_SUMS, type Sums, type Total } from '../measures.js';
import { filtersOf, joinsFor, PROJECT, selectedEntries, whereOf, type Selection } from './selection.js';

export type Group = Total &
  Partial<Record<Dimension | 'toggl_project_id', string | number | null>> & {
    /** With a comparison: the seconds of the two ranges that are compared. */
    previous?: number;
    current?: number;
  };

interface Grouping {
  /** The columns of `entries` that it depends on. */
  columns: string[];
  /** What makes two groups one; left out when the column itself does. */
  key?: string;
  /** What is shown, if not the key. */
  value?: string;
  /** What else tells two groups apart that show the same. */
  also?: string;
  /** The tie-break, if not the key. It must not depend on the order in which rows were stored. */
  order?: string;
}

const ancestor = (column: string): Grouping => ({
  columns: ['entity_id'],
  key: `coalesce(n.${column}, n.id)`,
  order: `(SELECT key FROM entities WHERE id = coalesce(n.${column}, n.id))`,
});

/** Unless Fibery has confirmed a name, it is spelled as the selected entries spell it, and not as some entry first did. */
const spelled = (name: 'database' | 'type'): Grouping => ({
  columns: ['entity_id', 'description_id'],
  key: `n.${name}_key`,
  value: `coalesce(min(iif(n.found, n.${name}, NULL)), min(iif(d.reference_id = n.id, d.${name}, NULL)), min(n.${name}))`,
});

const GROUPINGS: Record<Dimension, Grouping> = {
  user: { columns: ['user_id'] },
  entity: { columns: ['entity_id'], order: 'n.key' },
  parent: ancestor('parent_id'),
  root: ancestor('root_id'),
  database: spelled('database'),
  type: spelled('type'),
  project: {
    columns: ['entity_id', 'description_id', 'matched_by'],
    key: `fold(${PROJECT})`,
    value: `min(${PROJECT})`,
  },
  toggl_project: {
    columns: ['toggl_project_id'],
    value: 'p.name',
    also: 'CAST(e.toggl_project_id AS TEXT) AS toggl_project_id, p.client AS client',
    order: 'p.name NULLS LAST, p.client NULLS LAST, e.toggl_project_id',
  },
  toggl_task: { columns: ['toggl_task_id'], key: 'k.name' },
  client: { columns: ['toggl_project_id'], key: 'p.client' },
  tag: { columns: ['tags'], key: 't.value' },
  billable: { columns: ['billable'] },
  state: { columns: ['entity_id'], key: 'fold(n.state)', value: 'min(n.state)' },
  done: { columns: ['entity_id'], key: 'n.done' },
  matched_by: { columns: ['matched_by'] },
  overhead: { columns: ['overhead'] },
  description: { columns: ['description_id'], value: 'd.text', order: 'd.text' },
  day: { columns: ['day'] },
  // The ISO name of the week's Thursday, as `weekName` gives it.
  week: { columns: ['day'], key: `strftime('%G-W%V', e.day, '-6 days', @weekStart, 'weekday 4')` },
  month: { columns: ['day'], key: 'substr(e.day, 1, 7)' },
};

/** The description of the latest entry of a group, packed beside its time so that one `max` finds it. */
const LATEST_DESCRIPTION = 'max((e.started_at << 28) | e.description_id) & 0xFFFFFFF';

/** Sums by plain columns, from the roll-up where that holds all that is needed. */
function sumsBy(columns: string[], selection: Selection, { ofEntries, ofSums }: Sums): string {
  const list = columns.map((column) => `e.${column}`).join(', ');
  const rolledUp =
    ALL_ROLLED_UP &&
    !selection.amounts &&
    columns.every((column) => column === 'day' || column === 'user_id') &&
    filtersOf(selection).every((filter) => filter === 'userIds');
  const sums = rolledUp
    ? `${ofSums} FROM person_days e WHERE ${whereOf(selection).where}`
    : `${ofEntries} ${selectedEntries(selection).from}`;
  return `SELECT ${list && `${list},`} ${sums} ${list && `GROUP BY ${list}`}`;
}

export function totalOf(db: Database, selection: Selection): Total {
  return readSums(db.one<Total>(sumsBy([], selection, sumsFor(db, selection)), whereOf(selection).params));
}

/** The same sums for three ranges, side by side. */
function comparedSums(columns: string[], selection: Selection, sums: Sums, showsDays: boolean): string {
  const list = columns.map((column) => `e.${column}`).join(', ');
  // An earlier day goes into the row of the day that it is compared with. The extra days of a longer month have no such
  // day or week, and so keep their own.
  const later = `date(e.day, @shift, 'floor')`;
  const shifted = list.replace('e.day', showsDays ? `iif(${later} = date(e.day, @shift), ${later}, e.day)` : later);
  const over = (range: string): string =>
    `(${sumsBy(columns, { ...selection, amounts: false }, TIME_SUMS).replace('@start AND @end', `@${range}Start AND @${range}End`)}) e`;
  return `SELECT ${list}, ${sums.asTheyAre}, 0 AS previous, 0 AS current FROM (${sumsBy(columns, selection, sums)}) e
    UNION ALL SELECT ${shifted}, ${sums.none}, e.seconds, 0 FROM ${over('previous')}
    UNION ALL SELECT ${list}, ${sums.none}, 0, e.seconds FROM ${over('current')}`;
}

interface GroupOptions {
  groupBy: readonly Dimension[];
  weekStart: number;
  longestFirst: boolean;
  comparison?: Comparison | undefined;
}

/** Sums first by the entries' own columns and only then joins, so that the costly part runs per group. */
export function groupTotals(
  db: Database,
  selection: Selection,
  { groupBy, weekStart, longestFirst, comparison }: GroupOptions,
): Group[] {
  const groupings = groupBy.map((name) => ({ name, ...GROUPINGS[name] }));
  const keyOf = ({ key, columns }: Grouping): string => key ?? `e.${columns.join()}`;
  const values = groupings
    .flatMap((grouping) => [`${grouping.value ?? keyOf(grouping)} AS "${grouping.name}"`, grouping.also ?? []].flat())
    .join(', ');
  const order = groupings.map((grouping) => `${grouping.order ?? keyOf(grouping)} NULLS LAST`).join(', ');
  const columns = [...new Set(groupings.flatMap((grouping) => grouping.columns))];
  const regroup = comparison !== undefined || groupings.some(({ key }) => key);
  const sums = sumsFor(db, selection);
  return db
    .all<Group>(
      `SELECT ${regroup ? sums.ofSums : sums.asTheyAre}, ${values}
       ${comparison ? ', sum(e.previous) AS previous, sum(e.current) AS current' : ''}
     FROM (${comparison ? comparedSums(columns, selection, sums, groupBy.includes('day') || groupBy.includes('week')) : sumsBy(columns, selection, sums)}) e
     ${joinsFor(`${values} ${order}`)}
     ${regroup ? `GROUP BY ${groupings.map(keyOf).join(', ')}` : ''}
     ORDER BY ${longestFirst ? `1 DESC, ${comparison ? 'sum(e.previous) DESC,' : ''}` : ''} ${order}`,
      {
        ...whereOf(selection).params,
        weekStart: `weekday ${weekStart}`,
        shift: comparison?.shift,
        previousStart: comparison?.previous.start,
        previousEnd: comparison?.previous.end,
        currentStart: comparison?.current.start,
        currentEnd: comparison?.current.end,
      },
    )
    .map(readSums);
}

/** The totals of one dimension, longest first. */
export function totalsBy(db: Database, selection: Selection, dimension: Dimension): Group[] {
  return groupTotals(db, selection, { groupBy: [dimension], weekStart: 1, longestFirst: true });
}

export interface Wording {
  label: string;
  project: string | null;
}

const wordingOf = (entityId: string, isAssigned = 'false'): string =>
  `iif(w.has_id AND ${entityId} IS NOT (SELECT coalesce(merged_into, id) FROM entities WHERE id = w.reference_id),
     trim(w.text), w.label) AS label,
   iif(${isAssigned} AND ${entityId} IS NOT w.reference_id, NULL, w.project) AS project`;

/** The label and project of each entity's latest entry in the selection. An assigned entry's words are not its name. */
export function latestWordings(db: Database, selection: Selection, entityIds: readonly number[]): Map<number, Wording> {
  const { from, params } = selectedEntries(selection);
  const rows = db.all<Wording & { id: number }>(
    `SELECT latest.id, ${wordingOf('latest.id')}
     FROM (SELECT e.entity_id AS id, ${LATEST_DESCRIPTION} AS description_id
           ${from} AND e.matched_by <> 'hand' AND +e.entity_id IN (SELECT value FROM json_each(@wanted)) GROUP BY +e.entity_id) latest
     JOIN descriptions w ON w.id = latest.description_id`,
    { ...params, wanted: JSON.stringify(entityIds) },
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** How the selected entries spell the names of those entities that are spelled in several ways. Capitals come first. */
export function spellings(
  db: Database,
  selection: Selection,
  entityIds: readonly number[],
): Map<number, { database: string | null; type: string | null }> {
  const varied = db.column<number>(
    `SELECT DISTINCT n.id FROM entities n JOIN descriptions d ON d.reference_id = n.id
     WHERE n.id IN (SELECT value FROM json_each(?)) AND (d.database IS NOT n.database OR d.type IS NOT n.type)`,
    JSON.stringify(entityIds),
  );
  if (varied.length === 0) return new Map();
  const { from, params } = selectedEntries(selection);
  const rows = db.all<{ id: number; database: string | null; type: string | null }>(
    `SELECT w.reference_id AS id, min(w.database) AS database, min(w.type) AS type FROM descriptions w
     WHERE w.reference_id IN (SELECT value FROM json_each(@varied)) AND w.id IN (SELECT +e.description_id ${from})
     GROUP BY w.reference_id`,
    { ...params, varied: JSON.stringify(varied) },
  );
  return new Map(rows.map(({ id, ...names }) => [id, names]));
}

export function entityIdsIn(db: Database, range: Selection['range']): number[] {
  return db.column<number>(
    'SELECT DISTINCT +entity_id FROM entries WHERE day BETWEEN @start AND @end AND +entity_id IS NOT NULL',
    range,
  );
}

export interface Activity extends Total, Wording {
  /** The lowest id among the people who share an email. */
  userId: number;
  entityId: number | null;
  matchedBy: MatchedBy | null;
}

/** Per person: one row for each entity, and one for each description that matches none. Longest first. */
export function activitiesByPerson(db: Database, selection: Selection): Activity[] {
  const { from, params } = selectedEntries(selection);
  const sums = sumsFor(db, selection);
  // min() picks the strongest kind of match: hand, reference, rule and title are in alphabetical order.
  return db
    .all<Activity>(
      `WITH sums AS (
       SELECT e.user_id, e.entity_id, e.description_id, min(e.matched_by) AS matched_by,
              max(e.started_at) AS started_at, ${sums.ofEntries}
       ${from} GROUP BY e.user_id, e.entity_id, e.description_id),
     accounts AS (SELECT id, min(id) OVER (PARTITION BY coalesce(email, id)) AS first_id FROM people),
     activities AS (
       SELECT a.first_id AS userId, e.entity_id AS entityId, min(e.matched_by) AS matchedBy,
              ${sums.ofSums}, ${LATEST_DESCRIPTION} AS description_id
       FROM sums e JOIN accounts a ON a.id = e.user_id JOIN descriptions w ON w.id = e.description_id
       GROUP BY a.first_id, coalesce(e.entity_id, w.label))
     SELECT userId, entityId, matchedBy, ${sums.asTheyAre}, ${wordingOf('entityId', "matchedBy = 'hand'")}
     FROM activities e JOIN descriptions w ON w.id = description_id LEFT JOIN entities x ON x.id = entityId
     ORDER BY seconds DESC, x.key, w.label, userId`,
      params,
    )
    .map(readSums);
}
