import { foldText } from '../../core/text.js';
import { nameOfUser, type Metadata, type User } from '../../engine/reports/shapes.js';
import type { Filter, Selection } from './view.js';

export const TEXT_FILTERS = {
  search: 'Description has',
  entity: 'Entity',
  project: 'Project',
  database: 'Database',
  type: 'Type',
  toggl_project: 'Toggl project',
  toggl_task: 'Toggl task',
  client: 'Client',
  tag: 'Tag',
  state: 'State',
  overhead: 'Overhead',
  exclude_toggl_project: 'Not Toggl project',
  exclude_client: 'Not client',
  exclude_tag: 'Not tag',
} satisfies Partial<Record<Filter, string>>;

export const SWITCHES = {
  billable: ['Billable', 'Not billable'],
  matched: ['Matched', 'Unmatched'],
  done: ['Finished work', 'Open work'],
} satisfies Partial<Record<Filter, [yes: string, no: string]>>;

export const entriesOf = <T extends object>(table: T): [keyof T, T[keyof T]][] => Object.entries(table) as never;

/** Whom `user_id` means. What a name means is the report's decision, which `resolved` holds. */
export function findPerson(people: User[], asked: string, resolved?: Metadata['resolved']): User | undefined {
  const wanted = foldText(resolved?.user?.id ?? asked);
  return people.find(({ id, email }) => [id, `user-${id}`, foldText(email ?? '')].includes(wanted));
}

/** The filters that are set, in words. */
export function filtersIn(
  selection: Selection,
  people: User[] = [],
  resolved?: Metadata['resolved'],
): { name: Filter; label: string; value: string }[] {
  const { user_id: userId, include_descendants: withDescendants } = selection;
  const person = userId && findPerson(people, userId, resolved);
  const all: { name: Filter; label: string; value: string | undefined }[] = [
    { name: 'user_id', label: 'Person', value: person ? nameOfUser(person) : userId },
    ...entriesOf(TEXT_FILTERS).map(([name, label]) => {
      if (name === 'overhead' && ['true', 'false'].includes(selection.overhead ?? ''))
        return { name, label: 'Only', value: selection.overhead === 'true' ? 'Overhead' : 'Not overhead' };
      return {
        name,
        label: name === 'entity' && withDescendants ? 'Entity and all under it' : label,
        value: name === 'entity' && selection.entity ? (resolved?.entity?.title ?? selection.entity) : selection[name],
      };
    }),
    ...entriesOf(SWITCHES).map(([name, [yes, no]]) => {
      return { name, label: 'Only', value: selection[name] === undefined ? undefined : selection[name] ? yes : no };
    }),
  ];
  return all.flatMap(({ value, ...rest }) => (value === undefined ? [] : { ...rest, value }));
}
