import type { VNode } from 'preact';
import { nameOfUser } from '../../engine/reports/shapes.js';
import { HiddenFields, Icon, Menu } from '../../surfaces/web/controls.js';
import { entriesOf, filtersIn, findPerson, SWITCHES, TEXT_FILTERS } from '../../surfaces/web/filters.js';
import { hrefWith, type Filter } from '../../surfaces/web/view.js';
import type { Report } from './report.js';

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
