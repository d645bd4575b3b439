import { foldText } from '../../core/text.js';
import { foldFilter, type Selection } from '../../engine/reports/sql/selection.js';
import type { Database } from '../../store/database.js';
import type { EntityRow } from '../../store/entities.js';
import { storedTags } from '../../store/tags.js';
import { FACETS, lastingIdOf, type Trait } from './facets.js';
import { selectedIds, type CurrentEntry } from './sql/current-entries.js';

// A closing's filters must go on meaning what they meant. Each therefore keeps its verdict on every project, tag and
// entity that the period had, by id. Only what the period did not have then is judged by its name.

interface PinnedFilter {
  facet: keyof typeof FACETS;
  excludes: boolean;
  /** Folded. */
  names: string[];
  /** The ids of the traits that had one of the names, and of those that had none. */
  named: string[];
  others: string[];
}

/** Which entries of its days a closing is about. */
export interface Scope {
  /** The filters whose meaning cannot change. */
  plain: Pick<Selection, 'userIds' | 'billable' | 'matched' | 'overhead' | 'hasOverhead' | 'search'>;
  pinned: PinnedFilter[];
}

export interface Subject {
  entity: EntityRow;
  withDescendants: boolean;
}

const NAMED = ['client', 'togglProject', 'togglTask', 'tag', 'database', 'type', 'project', 'state', 'done'] as const;
const EXCLUDED = { excludeClient: 'client', excludeTogglProject: 'togglProject', excludeTag: 'tag' } as const;

function traitReader(db: Database, facet: PinnedFilter['facet']): (entry: CurrentEntry) => Trait[] {
  const tagIds = new Map(facet === 'tag' ? Array.from(storedTags(db), ([id, name]) => [name, id]) : []);
  return (entry) => FACETS[facet].traitsOf(entry, tagIds);
}

const distinct = (traits: Trait[]): Trait[] => [...new Map(traits.map((one) => [one.id, one])).values()];
const commaList = (text: string): string => `,${text.replaceAll(', ', ',')},`;

/** `all` is every entry of the selection's days. */
export function pinScope(db: Database, selection: Selection, subject: Subject | undefined, all: CurrentEntry[]): Scope {
  function pin(facet: PinnedFilter['facet'], excludes: boolean, asked: string[]): PinnedFilter {
    const traits = distinct(all.flatMap(traitReader(db, facet)));
    // A tag in a comma list may itself hold a comma.
    const names =
      facet === 'tag' && excludes
        ? [...asked.join().split(/, ?/), ...traits.flatMap((one) => one.names)].filter((name) =>
            commaList(asked.join()).includes(commaList(name)),
          )
        : asked;
    const idsOf = (isNamed: boolean): string[] =>
      traits.flatMap((one) => (one.names.some((name) => names.includes(name)) === isNamed ? one.id : []));
    return { facet, excludes, names: [...new Set(names)], named: idsOf(true), others: idsOf(false) };
  }
  const asked = (filter: (typeof NAMED)[number] | keyof typeof EXCLUDED): string[][] =>
    selection[filter] === undefined ? [] : [[foldFilter(filter, String(selection[filter]))]];

  const { userIds, billable, matched, overhead, hasOverhead, search } = selection;
  const pinned = [
    ...NAMED.flatMap((filter) => asked(filter).map((names) => pin(filter, false, names))),
    ...(Object.keys(EXCLUDED) as (keyof typeof EXCLUDED)[]).flatMap((filter) =>
      asked(filter).map((names) => pin(EXCLUDED[filter], true, names)),
    ),
    ...(subject
      ? [pin(subject.withDescendants ? 'subtree' : 'entity', false, [foldText(lastingIdOf(subject.entity))])]
      : []),
  ];
  return { plain: { userIds, billable, matched, overhead, hasOverhead, search }, pinned };
}

function matcher(db: Database, filter: PinnedFilter, all: CurrentEntry[]): (entry: CurrentEntry) => boolean {
  const traitsOf = traitReader(db, filter.facet);
  const [named, others] = [new Set(filter.named), new Set(filter.others)];
  const traits = FACETS[filter.facet].isRenamable ? distinct(all.flatMap(traitsOf)) : [];
  const namesOf = (ids: Set<string>): Set<string> =>
    new Set(traits.flatMap(({ id, names }) => (ids.has(id) ? names : [])));
  const [own, foreign] = [namesOf(named), namesOf(others)];
  // A new name counts as the old one, and the old one no longer counts once it has passed to something else.
  const wanted = new Set([
    ...filter.names.filter((name) => own.has(name) || !foreign.has(name)),
    ...[...own].filter((name) => !foreign.has(name)),
  ]);
  const fits = ({ id, names }: Trait): boolean =>
    named.has(id) || (!others.has(id) && names.some((name) => wanted.has(name)));
  return (entry) => traitsOf(entry).some(fits) !== filter.excludes;
}

/** Of every entry that is now in a range, those that a closing of it is about. */
export function entriesInScope(
  db: Database,
  range: Selection['range'],
  scope: Scope,
  all: CurrentEntry[],
): CurrentEntry[] {
  const ids = selectedIds(db, { range, ...scope.plain });
  const matchers = scope.pinned.map((filter) => matcher(db, filter, all));
  return all.filter((one) => ids.has(one.billed.entry.id) && matchers.every((matches) => matches(one)));
}

/** Whether Fibery or Todoist has a say in which entries those are. */
export function dependsOnEntities({ plain, pinned }: Scope): boolean {
  const ofToggl = ['client', 'togglProject', 'togglTask', 'tag'];
  return (
    (plain.matched ?? plain.overhead ?? plain.hasOverhead) !== undefined ||
    pinned.some(({ facet }) => !ofToggl.includes(facet))
  );
}
