import type { Range } from '../../../core/days.js';
import { foldName, foldText } from '../../../core/text.js';
import type { Database } from '../../../store/database.js';
import { monthlyRows } from '../../../store/month-totals.js';
import type { Stamps } from '../../../store/stamps.js';

/** Which entries a report is about. Plain data, so that it can cross to a worker thread. */
export interface Selection {
  range: Range;
  /** The caller may see one person only, so nothing that names others goes into the answer. */
  hidesOthers?: boolean;
  /** Set when the answer depends on Fibery or Todoist: the settings under which they were asked. */
  stamps?: Stamps | undefined;
  /** Whether totals and entries come with their money. */
  amounts?: boolean | undefined;
  userIds?: number[] | undefined;
  entityIds?: number[] | undefined;
  database?: string | undefined;
  type?: string | undefined;
  project?: string | undefined;
  togglProject?: string | undefined;
  togglTask?: string | undefined;
  client?: string | undefined;
  tag?: string | undefined;
  excludeTogglProject?: string | undefined;
  excludeClient?: string | undefined;
  excludeTag?: string | undefined;
  state?: string | undefined;
  done?: boolean | undefined;
  billable?: boolean | undefined;
  matched?: boolean | undefined;
  overhead?: string | undefined;
  hasOverhead?: boolean | undefined;
  search?: string | undefined;
}

/** The project written in the reference, unless an assignment overruled that, or else the one the entity is known to be in. */
export const PROJECT = `iif(e.matched_by IS 'hand' AND e.entity_id IS NOT
  (SELECT coalesce(merged_into, id) FROM entities WHERE id = d.reference_id), n.project, coalesce(d.project, n.project))`;

export type Filter = Exclude<keyof Selection, 'range' | 'hidesOthers' | 'stamps' | 'amounts'>;

// Two projects may share a name and a client, so an id will do too.
const projectsNamed = (name: string): string =>
  `SELECT id FROM toggl_projects WHERE ${name} IN (fold(name), CAST(id AS TEXT))`;
const projectsOf = (client: string): string => `SELECT id FROM toggl_projects WHERE fold(client) = ${client}`;

const isInNone = (projects: string): string =>
  `(e.toggl_project_id IS NULL OR e.toggl_project_id NOT IN (${projects}))`;

// A leading + keeps SQLite on the day index, which is the narrow one for any report.
const CONDITIONS: Record<Filter, string> = {
  userIds: 'e.user_id IN (SELECT value FROM json_each(@userIds))',
  entityIds: 'e.entity_id IN (SELECT value FROM json_each(@entityIds))',
  database: '+e.entity_id IN (SELECT id FROM entities WHERE database_key = @database)',
  type: '+e.entity_id IN (SELECT id FROM entities WHERE type_key = @type)',
  project: `fold(${PROJECT}) = @project`,
  togglProject: `e.toggl_project_id IN (${projectsNamed('@togglProject')})`,
  togglTask: 'e.toggl_task_id IN (SELECT id FROM toggl_task_names WHERE fold(name) = @togglTask)',
  client: `e.toggl_project_id IN (${projectsOf('@client')})`,
  tag: 'EXISTS (SELECT 1 FROM json_each(e.tags) WHERE fold(value) = @tag)',
  excludeTogglProject: isInNone(projectsNamed('@excludeTogglProject')),
  excludeClient: isInNone(projectsOf('@excludeClient')),
  // A comma list, in which a tag may itself hold a comma.
  excludeTag: `NOT EXISTS (SELECT 1 FROM json_each(e.tags)
    WHERE instr(',' || replace(@excludeTag, ', ', ',') || ',', ',' || replace(fold(value), ', ', ',') || ','))`,
  state: '+e.entity_id IN (SELECT id FROM entities WHERE fold(state) = @state)',
  done: '+e.entity_id IN (SELECT id FROM entities WHERE done = @done)',
  billable: 'e.billable = @billable',
  matched: '(e.entity_id IS NOT NULL) = @matched',
  overhead: 'fold(e.overhead) = @overhead',
  hasOverhead: '(e.overhead IS NOT NULL) = @hasOverhead',
  search: 'instr(fold(d.text), @search) > 0',
};

const JOINS = {
  d: 'LEFT JOIN descriptions d ON d.id = e.description_id',
  n: 'LEFT JOIN entities n ON n.id = e.entity_id',
  p: 'LEFT JOIN toggl_projects p ON p.id = e.toggl_project_id',
  k: 'LEFT JOIN toggl_task_names k ON k.id = e.toggl_task_id',
  t: 'LEFT JOIN json_each(e.tags) t',
};

/** The joins to `e` that some SQL needs. SQLite does not drop unused ones from an aggregate. */
export function joinsFor(sql: string): string {
  return Object.entries(JOINS)
    .flatMap(([alias, join]) => (new RegExp(`\\b${alias}\\.`).test(sql) ? join : []))
    .join(' ');
}

export function filtersOf(selection: Selection): Filter[] {
  return (Object.keys(CONDITIONS) as Filter[]).filter((filter) => selection[filter] !== undefined);
}

/** The form in which a filter's text is compared. */
export const foldFilter = (filter: Filter, text: string): string =>
  filter === 'database' || filter === 'type' ? foldName(text) : foldText(text);

/** `days` is the condition for the range, which a source that holds no other days needs none of. */
export function whereOf(
  selection: Selection,
  days = 'e.day BETWEEN @start AND @end',
): { where: string; params: Record<string, string | number> } {
  const params: Record<string, string | number> = { ...selection.range };
  const conditions = [days];
  for (const filter of filtersOf(selection)) {
    const value = selection[filter];

    params[filter] =
      typeof value === 'string'
        ? foldFilter(filter, value)
        : Array.isArray(value)
          ? JSON.stringify(value)
          : Number(value);
    conditions.push(CONDITIONS[filter]);
  }
  return { where: conditions.join(' AND '), params };
}

/** `FROM … WHERE …` for the selected entries as `e`. */
export function selectedEntries(selection: Selection): { from: string; params: Record<string, string | number> } {
  const { where, params } = whereOf(selection);
  return { from: `FROM entries e ${joinsFor(where)} WHERE ${where}`, params };
}

/** The part of a selection that is neither linked nor overhead, unless its filters leave none. */
export function stillToReview(selection: Selection): Selection | undefined {
  return selection.matched || selection.hasOverhead ? undefined : { ...selection, matched: false, hasOverhead: false };
}

export function hasEntries(db: Database, selection: Selection): boolean {
  const { from, params } = selectedEntries(selection);
  return db.get(`SELECT 1 ${from} LIMIT 1`, params) !== undefined;
}

/** The filters that go by an entry's person and entity alone. A few entities are found sooner through their index. */
const MONTHLY_FILTERS: Filter[] = ['userIds', 'database', 'type', 'state', 'done', 'matched'];

/** As `selectedEntries`, with the rows of `monthlyRows` as `e`, where those will do. */
export function selectedMonths(db: Database, selection: Selection): ReturnType<typeof selectedEntries> | undefined {
  const fits = filtersOf(selection).every((filter) => MONTHLY_FILTERS.includes(filter));
  const rows = fits ? monthlyRows(db, selection.range) : undefined;
  const { where, params } = whereOf(selection, 'true');
  return rows && { from: `FROM (${rows.sql}) e WHERE ${where}`, params: { ...params, ...rows.params } };
}
