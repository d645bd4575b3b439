import type { Comparison } from '../../core/comparison.js';
import type { Range } from '../../core/days.js';
import { isEntityDimension, type Dimension } from '../../core/dimensions.js';
import type { Database } from '../../store/database.js';
import { peopleById } from '../../store/people.js';
import { describeEntities, encodeEntities } from './entities.js';
import { toUser } from './shapes.js';
import { GROUPINGS } from './sql/groupings.js';
import type { Selection } from './sql/selection.js';
import type { Group } from './sql/totals.js';
import type { Latest } from './sql/wordings.js';

type Field = Dimension | 'toggl_project_id';

/** The fields that name a row. Two Toggl projects may share a name, so they bring their id and client. */
export function fieldsOf(groupBy: readonly Dimension[]): Field[] {
  return [
    ...new Set([...groupBy, ...(groupBy.includes('toggl_project') ? (['toggl_project_id', 'client'] as const) : [])]),
  ];
}

/** The dimension whose groups can word all of a report's entities, if there is one. */
export function dimensionWithLatest(groupBy: readonly Dimension[]): Dimension | undefined {
  const [only, other] = groupBy.filter(isEntityDimension);
  return only && !other && GROUPINGS[only].own ? only : undefined;
}

/** From every group of a selection, made with that dimension as `latestOf`. */
export function latestAmong(groups: readonly Group[], dimension: Dimension): Latest {
  const [latest, starts] = [new Map<number, number>(), new Map<number, number>()];
  for (const { [dimension]: id, latestAt, latestDescription } of groups) {
    if (typeof id !== 'number' || typeof latestAt !== 'number' || !latestDescription) continue;
    const known = starts.get(id) ?? -Infinity;
    if (latestAt < known || (latestAt === known && latestDescription < (latest.get(id) ?? 0))) continue;
    starts.set(id, latestAt);
    latest.set(id, latestDescription);
  }
  return latest;
}

/** The groups that have every person and entity that will be asked for. */
export interface Named {
  now: Group[];
  /** Those that may have time only in the period before. */
  before: Group[];
  latest?: Latest | undefined;
}

interface Form<Shown> {
  entities: (...given: Parameters<typeof describeEntities>) => (id: number) => Shown;
  other: (value: unknown) => Shown;
}

export const AS_VALUES: Form<unknown> = { entities: describeEntities, other: (value) => value };
export const AS_JSON: Form<string> = { entities: encodeEntities, other: (value) => JSON.stringify(value) };

function idsIn(groups: Group[], dimensions: Dimension[]): number[] {
  const ids = new Set<number>();
  for (const name of dimensions) for (const { [name]: id } of groups) if (typeof id === 'number') ids.add(id);
  return [...ids];
}

/** Gives what a row shows for a field of its group. */
export function fieldReader<Shown>(
  db: Database,
  {
    selection,
    groupBy,
    comparison,
  }: { selection: Selection; groupBy: Dimension[]; comparison?: Comparison | undefined },
  { now, before, latest }: Named,
  { entities, other }: Form<Shown>,
): (field: Field, group: Group) => Shown {
  const known = peopleById(db, groupBy.includes('user') ? idsIn(now, ['user']) : []);
  const people = new Map(Array.from(known, ([id, person]) => [id, other(toUser(person))]));
  const entitiesIn = (groups: Group[], range: Range, worded?: Latest): ((id: number) => Shown) =>
    entities(db, idsIn(groups, groupBy.filter(isEntityDimension)), { ...selection, range }, worded);
  const entityNow = entitiesIn(now, selection.range, latest);
  // A row that has time only before takes its label from then.
  const entityBefore = entitiesIn(before, comparison?.previous ?? selection.range);

  return (field, group) => {
    const value = group[field];
    if (typeof value !== 'number') return other(value);
    if (field === 'billable' || field === 'done') return other(value === 1);
    if (field === 'user') return people.get(value) ?? other(toUser({ id: value, email: null, name: null }));
    return (group.entries === 0 ? entityBefore : entityNow)(value);
  };
}
