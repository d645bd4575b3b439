import type { VNode } from 'preact';
import { Problem } from '../../../surfaces/web/form-parts.js';
import type { Budget } from '../budget.js';

const SCOPES = { entity: 'A piece of work', toggl_project: 'A Toggl project', client: 'A client' };

/** The form's fields, which ask in fewer steps what `set_budget` takes. */
export type Fields = Partial<Record<'scope' | 'name' | 'size' | 'currency' | 'per' | 'start_date', string>>;

export function fieldsOf({ entity, project, client, size, currency, per, startDay }: Budget): Fields {
  return {
    scope: entity ? 'entity' : project ? 'toggl_project' : 'client',
    name: entity?.key ?? client ?? String(project?.id),
    size: String(Math.round(size / (currency === null ? 36 : 1)) / 100),
    currency: currency ?? undefined,
    per,
    start_date: startDay ?? undefined,
  };
}

export function toInput({ scope = '', name, size, currency, per, start_date }: Fields): object {
  const what = Object.hasOwn(SCOPES, scope) ? { [scope]: name } : {};
  return { ...what, ...(currency ? { amount: size, currency } : { hours: size }), per, start_date };
}

interface Props {
  fields: Fields;
  /** The name of a budget that is being changed, of which only the size and the first day can be. */
  changing: string | undefined;
  action: string;
  /** Of known projects and clients. */
  names: string[];
  seesMoney: boolean;
  problem?: string | undefined;
}

function Choices({ fields, names }: Props): VNode {
  return (
    <>
      <label class="field">
        For
        <select name="scope">
          {Object.entries(SCOPES).map(([scope, label]) => (
            <option value={scope} selected={scope === fields.scope}>
              {label}
            </option>
          ))}
        </select>
      </label>
      <label class="field">
        Its name, key or URL
        <input name="name" value={fields.name} list="names" required />
        <datalist id="names">
          {names.map((name) => (
            <option value={name} />
          ))}
        </datalist>
      </label>
      <label class="field">
        Span
        <select name="per">
          <option value="total">In total</option>
          <option value="month" selected={fields.per === 'month'}>
            Each month
          </option>
        </select>
      </label>
    </>
  );
}

export function BudgetForm(props: Props): VNode {
  const { fields, changing, action, seesMoney, problem } = props;
  const unit = changing ? (fields.currency ?? 'Hours') : seesMoney ? 'Hours or amount' : 'Hours';
  return (
    <form class="card stack sheet" method="post" action={action}>
      <div>
        <h1>{changing ? `Change the budget for ${changing}` : 'Set a budget'}</h1>
        <p class="hint">
          {changing
            ? 'Its alerts start afresh, and its embeds show the new figure.'
            : 'Work counts with all that is below it. A budget for the same work, span and unit is replaced.'}
        </p>
      </div>
      <Problem>{problem}</Problem>
      <div class="fields">
        {changing ? (
          (['scope', 'name', 'per', 'currency'] as const).map((name) => (
            <input type="hidden" name={name} value={fields[name]} />
          ))
        ) : (
          <Choices {...props} />
        )}
        {!(changing && fields.per === 'month') && (
          <label class="field">
            First day (optional)
            <input type="date" name="start_date" value={fields.start_date} />
          </label>
        )}
        <label class="field">
          {unit}
          <input type="number" name="size" value={fields.size} min="0.01" step="0.01" required />
        </label>
        {!changing && seesMoney && (
          <label class="field">
            Currency, for an amount
            <input name="currency" value={fields.currency} placeholder="Empty for hours" />
          </label>
        )}
      </div>
      <button class="button primary">Save the budget</button>
    </form>
  );
}
