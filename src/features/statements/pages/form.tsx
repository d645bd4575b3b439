import type { VNode } from 'preact';
import { Choice } from '../../../surfaces/web/form-parts.js';
import { DEFAULT_ROUND_MINUTES, MAX_ROUND_MINUTES } from '../shapes.js';

export type Fields = Record<string, string>;

const OWN = ['closing', 'client', 'period', 'level', 'round', 'round_minutes', 'round_per', 'entries', 'amounts'];

export function Hidden({ fields }: { fields: Fields }): VNode {
  return (
    <>
      {Object.entries(fields).map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
    </>
  );
}

interface FormProps {
  given: Fields;
  closings: [id: string, name: string][];
  clients: string[];
  seesMoney: boolean;
}

export function StatementForm({ given, closings, clients, seesMoney }: FormProps): VNode {
  const others = Object.entries(given).filter(([name]) => !OWN.includes(name));
  const check = (name: string, label: string): VNode => (
    <label class="field check">
      <input type="checkbox" name={name} value="true" checked={given[name] === 'true'} /> {label}
    </label>
  );
  return (
    <form class="card billing-fields" method="get" action="/statements" aria-label="What the statement shows">
      <Hidden fields={Object.fromEntries(others)} />
      <label class="field">
        Client
        <input name="client" value={given.client} list="clients" required={given.closing === undefined} />
        <datalist id="clients">
          {clients.map((client) => (
            <option value={client} />
          ))}
        </datalist>
      </label>
      {closings.length > 0 && (
        <Choice label="From" name="closing" value={given.closing} options={[['', 'Live data'], ...closings]} />
      )}
      <label class="field">
        {closings.length > 0 ? 'Period, for live data' : 'Period'}
        <input
          name="period"
          value={given.period}
          placeholder={given.start_date ? `From ${given.start_date}` : 'last-month'}
        />
      </label>
      <Choice
        label="One line for each"
        name="level"
        value={given.level}
        options={[
          ['entity', 'Piece of work'],
          ['parent', 'Parent'],
          ['root', 'Topmost parent'],
        ]}
      />
      <Choice
        label="Rounding"
        name="round"
        value={given.round}
        options={[
          ['', 'None'],
          ['up', 'Up'],
          ['nearest', 'To the nearest'],
        ]}
      />
      <label class="field">
        Minutes
        <input
          name="round_minutes"
          type="number"
          min={1}
          max={MAX_ROUND_MINUTES}
          value={given.round_minutes ?? DEFAULT_ROUND_MINUTES}
        />
      </label>
      <Choice
        label="Rounded per"
        name="round_per"
        value={given.round_per}
        options={[
          ['entry', 'Entry'],
          ['day', 'Day and piece of work'],
        ]}
      />
      <div class="row">
        {check('entries', 'Entries')}
        {seesMoney && check('amounts', 'Amounts')}
      </div>
      <button class="button primary">Show</button>
      {others.length > 0 && (
        <p class="hint">Also set: {others.map(([name, value]) => `${name}=${value}`).join(', ')}</p>
      )}
    </form>
  );
}
