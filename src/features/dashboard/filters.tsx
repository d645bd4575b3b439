import type { VNode } from 'preact';
import { foldText } from '../../core/text.js';
import { nameOfUser, type User } from '../../engine/reports/shapes.js';
import { HiddenFields, Icon, Menu } from '../../surfaces/web/controls.js';
import type { Report } from './report.js';
import { hrefWith, type Filter, type Selection } from '../../surfaces/web/view.js';

const TEXT_FILTERS = {
  search: 'Description has',
  entity: 'Entity',
  project: 'Project',
  database: 'Database',
  type: 'Type',
  toggl_project: 'Toggl project',
  client: 'Client',
  tag: 'Tag',
} satisfies Partial<Record<Filter, string>>;

const SWITCHES = {
  billable: ['Billable', 'Not billable'],
  matched: ['Matched', 'Unmatched'],
} satisfies Partial<Record<Filter, [yes: string, no: string]>>;

const entriesOf = <T extends object>(table: T): [keyof T, T[keyof T]][] => Object.entries(table) as never;

export function findPerson(people: User[], idOrEmail: string): User | undefined {
  const wanted = foldText(idOrEmail);
  return people.find(({ id, email }) => [id, `user-${id}`, foldText(email ?? '')].includes(wanted));
}

/** The filters that are set, in words. */
export function filtersIn(selection: Selection, people: User[] = []): { name: Filter; label: string; value: string }[] {
  const { user_id: userId, include_descendants: withDescendants } = selection;
  const person = userId && findPerson(people, userId);
  const all: { name: Filter; label: string; value: string | undefined }[] = [
    { name: 'user_id', label: 'Person', value: person ? nameOfUser(person) : userId },
    ...entriesOf(TEXT_FILTERS).map(([name, label]) => {
      return {
        name,
        label: name === 'entity' && withDescendants ? 'Entity and all under it' : label,
        value: selection[name],
      };
    }),
    ...entriesOf(SWITCHES).map(([name, [yes, no]]) => {
      return { name, label: 'Only', value: selection[name] === undefined ? undefined : selection[name] ? yes : no };
    }),
  ];
  return all.flatMap(({ value, ...rest }) => (value === undefined ? [] : { ...rest, value }));
}

export function FilterChips({ report: { view, people } }: { report: Report }): VNode | null {
  const filters = filtersIn(view.params, people);
  if (filters.length === 0) return null;
  return (
    <ul class="chips" aria-label="Filters">
      {filters.map(({ name, label, value }) => (
        <li>
          <span class="clip" title={value}>
            {label} <strong>{value}</strong>
          </span>
          <a
            href={hrefWith(view, { [name]: undefined, ...(name === 'entity' && { include_descendants: undefined }) })}
            aria-label={`Remove the filter: ${label} ${value}`}
          >
            <Icon name="remove" />
          </a>
        </li>
      ))}
    </ul>
  );
}

function Choice(props: {
  name: string;
  label: string;
  value: string;
  options: [value: string, label: string][];
}): VNode {
  return (
    <label class="field">
      {props.label}
      <select name={props.name}>
        {props.options.map(([value, label]) => (
          <option value={value} selected={value === props.value}>
            {label}
          </option>
        ))}
      </select>
    </label>
  );
}

export function FilterMenu({ report: { view, people, caller } }: { report: Report }): VNode {
  const { params, selection } = view;
  const { period, start_date, end_date, by, include_descendants, user_id: userId } = params;
  const isOpen = (name: Filter): boolean => selection[name] === undefined || params[name] !== undefined;
  // An email may stand for two accounts, so the filter goes back as it came.
  const chosen = userId && findPerson(people, userId);
  const everyone = people.map((user): [string, string] => [
    user === chosen ? (userId ?? '') : user.id,
    nameOfUser(user),
  ]);
  return (
    <Menu label={[<Icon name="filter" />, <span class="roomy">Filter</span>]}>
      <form class="fields" action={view.path}>
        <HiddenFields params={{ period, start_date, end_date, by, include_descendants }} />
        {isOpen('user_id') && caller.person === undefined && (
          <Choice name="user_id" label="Person" value={userId ?? ''} options={[['', 'Everyone'], ...everyone]} />
        )}
        {entriesOf(TEXT_FILTERS).map(
          ([name, label]) =>
            isOpen(name) && (
              <label class="field">
                {label}
                <input
                  name={name}
                  value={params[name]}
                  placeholder={name === 'entity' ? 'Key or reference' : undefined}
                />
              </label>
            ),
        )}
        {entriesOf(SWITCHES).map(([name, [yes, no]]) => (
          <Choice
            name={name}
            label={yes}
            value={String(params[name] ?? '')}
            options={[
              ['', 'Either'],
              ['true', yes],
              ['false', no],
            ]}
          />
        ))}
        <button class="button primary">Apply the filters</button>
      </form>
    </Menu>
  );
}
