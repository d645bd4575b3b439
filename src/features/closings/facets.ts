import { foldName, foldText } from '../../core/text.js';
import type { EntityRow } from '../../store/entities.js';
import type { CurrentEntry } from './sql/current-entries.js';

/** Something that an entry has, such as its project, which a filter asks for by a name that may change. */
export interface Trait {
  id: string;
  /** Folded. */
  names: string[];
}

export interface Facet {
  /** `tagIds` has the id of each tag's name. */
  traitsOf(entry: CurrentEntry, tagIds: ReadonlyMap<string, number>): Trait[];
  /** Whether another name means a rename. Another state or parent does not. */
  isRenamable: boolean;
}

/** A key changes when its Fibery database is renamed, and Fibery's own id does not. */
export const lastingIdOf = ({ remote_id: id, key }: EntityRow): string => id ?? key;

function trait(id: string | number | null | undefined, ...names: (string | null)[]): Trait[] {
  if (id === null || id === undefined) return [];
  return [{ id: String(id), names: names.flatMap((name) => (name === null ? [] : foldText(name))) }];
}

function ofEntity(namesOf: (row: EntityRow, lineage: EntityRow[]) => (string | null)[]): Facet['traitsOf'] {
  return ({ lineage }) => (lineage[0] ? trait(lastingIdOf(lineage[0]), ...namesOf(lineage[0], lineage)) : []);
}

const identify = (row: EntityRow): string[] => [lastingIdOf(row), row.key];
const renamable = (traitsOf: Facet['traitsOf']): Facet => ({ traitsOf, isRenamable: true });
const changing = (traitsOf: Facet['traitsOf']): Facet => ({ traitsOf, isRenamable: false });

export const FACETS = {
  // Toggl's reports name a client without its id, so a client is known by its projects.
  client: renamable(({ billed: { ids, entry } }) => trait(ids.project, entry.client)),
  togglProject: renamable(({ billed: { ids, entry } }) => trait(ids.project, entry.toggl_project, String(ids.project))),
  togglTask: renamable(({ billed: { ids, entry } }) => trait(ids.task, entry.toggl_task)),
  tag: renamable(({ billed }, tagIds) =>
    billed.entry.tags.flatMap((name) => trait(tagIds.get(name) ?? `name:${name}`, name)),
  ),
  database: renamable(ofEntity(({ database }) => [database && foldName(database)])),
  type: renamable(ofEntity(({ type }) => [type && foldName(type)])),
  project: renamable(({ billed: { entry }, lineage: [own], hasOwnProject }) =>
    trait(hasOwnProject ? `name:${entry.project ?? ''}` : own && lastingIdOf(own), entry.project),
  ),
  state: changing(ofEntity(({ state }) => [state])),
  done: changing(ofEntity(({ done }) => [done === null ? null : String(done === 1)])),
  entity: changing(ofEntity(identify)),
  subtree: changing(ofEntity((_, lineage) => lineage.flatMap(identify))),
};
