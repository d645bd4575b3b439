import type { Range } from '../../core/days.js';
import type { Dimension } from '../../core/dimensions.js';
import { toHours } from '../../core/durations.js';
import { advice, listed, quoted } from '../../core/names.js';
import { compareText } from '../../core/text.js';
import type { Database } from '../../store/database.js';
import { entitiesBelowType } from '../../store/entity-tree.js';
import { foldFilter, hasEntries, type Filter, type Selection } from './sql/selection.js';
import { totalOf, totalsBy } from './sql/totals.js';

// A filter that names nothing gives a total of 0, or leaves nothing out, and either looks like an answer.

/** Each filter that takes a name: the plain filter that finds the name, and the dimension that lists all such names. */
const NAMED = {
  database: ['database', 'database'],
  type: ['type', 'type'],
  project: ['project', 'project'],
  state: ['state', 'state'],
  togglProject: ['togglProject', 'toggl_project'],
  togglTask: ['togglTask', 'toggl_task'],
  client: ['client', 'client'],
  tag: ['tag', 'tag'],
  overhead: ['overhead', 'overhead'],
  excludeTogglProject: ['togglProject', 'toggl_project'],
  excludeClient: ['client', 'client'],
  excludeTag: ['tag', 'tag'],
} as const satisfies Partial<Record<Filter, [Filter, Dimension]>>;
type Named = keyof typeof NAMED;

export interface FilterQuery {
  selection: Selection;
  /** The people whose time the caller may see, if not everyone's. */
  visible: number[] | undefined;
  /** Entities below the one that was asked for. Left out when the caller has said whether descendants count. */
  below: number[] | undefined;
  previous: Range | undefined;
}

const namedIn = (selection: Selection): Named[] =>
  (Object.keys(NAMED) as Named[]).filter((filter) => selection[filter] !== undefined);

export const needsChecking = ({ selection, below }: FilterQuery): boolean =>
  namedIn(selection).length > 0 || selection.search !== undefined || Boolean(below?.length);

function namesakes(db: Database, selection: Selection): string[] {
  const { togglProject, excludeTogglProject } = selection;
  return [togglProject, excludeTogglProject].flatMap((name) => {
    if (name === undefined) return [];
    const fits = totalsBy(db, { ...selection, togglProject: name, excludeTogglProject: undefined }, 'toggl_project');
    const options = fits.map(
      ({ toggl_project_id: id, client }) => `${id} (${client ? quoted(String(client)) : 'no client'})`,
    );
    return fits.length > 1
      ? `${quoted(name)} fits ${fits.length} Toggl projects, and the filter takes them all. For one, give its id: ${listed(options)}.`
      : [];
  });
}

function timeLeftOut(db: Database, { selection, below, previous }: FilterQuery): string[] {
  const { type, entityIds } = selection;
  if (!below) return [];
  const secondsOf = (changes: Partial<Selection>): number => totalOf(db, { ...selection, ...changes }).seconds;
  if (type !== undefined && !entityIds) {
    const seconds = secondsOf({ type: undefined, entityIds: entitiesBelowType(db, foldFilter('type', type)) });
    const advice = 'To count them, group by root or parent without type, or search the entities.';
    return seconds > 0 ? [`Work of other types below these has ${toHours(seconds)} more hours. ${advice}`] : [];
  }
  if (below.length === 0) return [];
  const [now, before] = [
    secondsOf({ entityIds: below }),
    previous ? secondsOf({ entityIds: below, range: previous }) : 0,
  ];
  const hours = `${toHours(now)} more hours${before > 0 ? `, and ${toHours(before)} in the period before` : ''}`;
  return now + before > 0 ? [`The work below this entity has ${hours}. Set include_descendants to count them.`] : [];
}

/** What the range itself shows. `unseen` are the filters whose name it lacks, and which may be misspelt. */
export function checkFilters(db: Database, query: FilterQuery): { warnings: string[]; unseen: Named[] } {
  const { selection, visible } = query;
  const { range, search } = selection;
  const lacks = (filter: Filter, value: unknown): boolean =>
    !hasEntries(db, { range, userIds: visible, [filter]: value });
  return {
    unseen: namedIn(selection).filter((filter) => lacks(NAMED[filter][0], selection[filter])),
    warnings: [
      ...(search !== undefined && lacks('search', search)
        ? [`No description in these days has ${quoted(search)}.${lacks('tag', search) ? '' : ' A tag has that name.'}`]
        : []),
      ...namesakes(db, selection),
      ...timeLeftOut(db, query),
    ],
  };
}

/** Give it every stored day: a name that merely has no time in the range is no mistake. */
export function unknownNames(db: Database, { selection, unseen }: { selection: Selection; unseen: Named[] }): string[] {
  const everything = { range: selection.range, userIds: selection.userIds };
  const values = unseen.flatMap((filter) => {
    const value = selection[filter] ?? '';
    const isList = filter === 'excludeTag' && !hasEntries(db, { ...everything, tag: value });
    return (isList ? value.split(',') : [value]).map((asked) => ({ filter, asked }));
  });
  return values.flatMap(({ filter, asked }) => {
    const [plain, dimension] = NAMED[filter];
    if (hasEntries(db, { ...everything, [plain]: asked })) return [];
    const names = totalsBy(db, everything, dimension).flatMap((group) => group[dimension]?.toString() ?? []);
    const whose = selection.userIds ? 'None of your entries fetched so far' : 'No entry fetched so far';
    return `${whose} has the ${dimension} ${quoted(asked)}. ${advice(asked, [...new Set(names)].sort(compareText))}`;
  });
}
