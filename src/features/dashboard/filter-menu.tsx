import type { ComponentChildren, VNode } from 'preact';
import { nameOfUser } from '../../engine/reports/shapes.js';
import { HiddenFields, Icon, Menu } from '../../surfaces/web/controls.js';
import { filtersIn, findPerson, SWITCHES, TEXT_FILTERS } from '../../surfaces/web/filters.js';
import { Choice } from '../../surfaces/web/form-parts.js';
import { hrefWith, type Filter, type Params } from '../../surfaces/web/view.js';
import type { Report } from './report.js';

export function FilterChips({ report: { view, people, freshness } }: { report: Report }): VNode | null {
  const filters = filtersIn(view.params, people, freshness.resolved);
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

type Field = keyof typeof TEXT_FILTERS | keyof typeof SWITCHES;

/** Two to a line, so each of Toggl's names stands beside its opposite. */
const FIELDS = {
  first: ['search', 'billable', 'matched'],
  work: ['project', 'database', 'type', 'state', 'done', 'overhead'],
  toggl: ['toggl_project', 'exclude_toggl_project', 'client', 'exclude_client', 'tag', 'exclude_tag', 'toggl_task'],
} satisfies Record<string, Field[]>;

const isSwitch = (name: Field): name is keyof typeof SWITCHES => name in SWITCHES;

function FilterField({ name, params }: { name: Field; params: Params }): VNode {
  if (isSwitch(name)) {
    const [yes, no] = SWITCHES[name];
    return (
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
    );
  }
  return (
    <label class="field">
      {TEXT_FILTERS[name]}
      <input name={name} value={params[name]} placeholder={name === 'entity' ? 'Title or key' : undefined} />
    </label>
  );
}

function Group({ title, isOpen, children }: { title: string; isOpen: boolean; children: ComponentChildren }): VNode {
  return (
    <details class="group" open={isOpen}>
      <summary>{title}</summary>
      <div class="fields">{children}</div>
    </details>
  );
}

export function FilterMenu({ report: { view, people, caller, freshness } }: { report: Report }): VNode {
  const { params, selection } = view;
  const { period, start_date, end_date, by, q, order, layout, amounts, user_id: userId } = params;
  const isFree = (name: Filter): boolean => selection[name] === undefined || params[name] !== undefined;
  const hasAny = (names: Field[]): boolean => names.some((name) => params[name] !== undefined);
  const fields = (names: Field[]): VNode[] => names.map((name) => <FilterField name={name} params={params} />);
  // An email or a name may stand for two accounts, so the filter goes back as it came.
  const chosen = userId && findPerson(people, userId, freshness.resolved);
  const everyone = people.map((user): [string, string] => [
    user === chosen ? (userId ?? '') : user.id,
    nameOfUser(user),
  ]);
  return (
    <Menu label={[<Icon name="filter" />, <span class="roomy">Filter</span>]}>
      <form class="fields" action={view.path}>
        <HiddenFields params={{ period, start_date, end_date, by, q, order, layout, amounts }} />
        {isFree('user_id') && caller.person === undefined && (
          <Choice name="user_id" label="Person" value={userId ?? ''} options={[['', 'Everyone'], ...everyone]} />
        )}
        {fields(FIELDS.first)}
        <Group title="Entity, project and state" isOpen={hasAny(['entity', ...FIELDS.work])}>
          {isFree('entity') && (
            <>
              <FilterField name="entity" params={params} />
              <label class="field check">
                <input type="checkbox" name="include_descendants" value="true" checked={params.include_descendants} />
                And all under it
              </label>
            </>
          )}
          {fields(FIELDS.work)}
        </Group>
        <Group title="Toggl project, client and tag" isOpen={hasAny(FIELDS.toggl)}>
          {fields(FIELDS.toggl)}
        </Group>
        <button class="button primary">Apply the filters</button>
      </form>
    </Menu>
  );
}
