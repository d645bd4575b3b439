import type { Day } from '../../../core/days.js';
import { personKey } from '../../../core/entries.js';
import { NO_CURRENCY, smallestCoin } from '../../../core/money.js';
import { foldText } from '../../../core/text.js';
import type { Database } from '../../../store/database.js';
import { listPeople } from '../../../store/people.js';
import { listRates, type Rate } from '../../../store/rates.js';
import { addCents, type MoneySums } from './sums.js';

/** The columns of an entry `e` that its money depends on, in the order in which a pricer takes them. */
export const PRICED_COLUMNS =
  'e.user_id, e.toggl_project_id, e.day, e.seconds, e.billable, e.is_priced, e.amount_cents, e.currency';

export type PricedColumns = [
  userId: number,
  projectId: number | null,
  day: Day,
  seconds: number,
  billable: number,
  isPriced: number,
  cents: number | null,
  currency: string | null,
];

/** Adds one entry's money to some sums. */
export type Pricer = (sums: MoneySums, ...entry: PricedColumns) => void;

type Applicable = Rate & { coin: number };

/** The most specific first: a person on a project, a person, a project, a client, the workspace. */
const specificity = ({ userId, projectId, client }: Rate): number =>
  (userId === null ? 0 : 4) + (projectId === null ? 0 : 2) + (client === null ? 0 : 1);

/** Each entry is rounded on its own, so that any rows add up to their total. */
const centsFor = (seconds: number, { hourlyCents, coin }: Applicable): number =>
  Math.round((seconds * hourlyCents) / (3600 * coin)) * coin;

/** A more specific rate takes over the price alone. A later one for the same work ends the earlier altogether. */
function billsUnmarked(rates: Rate[], holds: (rate: Rate) => boolean): boolean {
  const isInForce = (rate: Rate): boolean =>
    rate === rates.find((one) => holds(one) && specificity(one) === specificity(rate));
  return rates.some((rate) => rate.includesNonBillable && isInForce(rate));
}

export function createPricer(db: Database): Pricer {
  const rates = listRates(db)
    .map((rate) => ({ ...rate, coin: smallestCoin(rate.currency) }))
    .sort((a, b) => specificity(b) - specificity(a));
  // An account that was closed and opened again is one person.
  const people = new Map(listPeople(db).map((person) => [person.id, personKey(person).toLowerCase()]));
  const clients = new Map(
    db
      .all<{ id: number; client: string | null }>('SELECT id, fold(client) AS client FROM toggl_projects')
      .map(({ id, client }) => [id, client]),
  );
  const known = new Map<number, Map<number | null, Record<Rate['kind'], Applicable[]>>>();

  function ratesFor(userId: number, projectId: number | null): Record<Rate['kind'], Applicable[]> {
    let own = known.get(userId);
    if (!own) known.set(userId, (own = new Map<number | null, Record<Rate['kind'], Applicable[]>>()));
    const found = own.get(projectId);
    if (found) return found;
    const fitting = rates.filter(
      (rate) =>
        (rate.userId === null || rate.userId === userId || (people.get(rate.userId) ?? '') === people.get(userId)) &&
        (rate.projectId === null || rate.projectId === projectId) &&
        (rate.client === null || foldText(rate.client) === clients.get(projectId ?? 0)),
    );
    const byKind = {
      billing: fitting.filter(({ kind }) => kind === 'billing'),
      cost: fitting.filter(({ kind }) => kind === 'cost'),
    };
    own.set(projectId, byKind);
    return byKind;
  }

  return (sums, userId, projectId, day, seconds, billable, isPriced, cents, currency) => {
    const fitting = ratesFor(userId, projectId);
    const holds = ({ startDay }: Rate): boolean => startDay === null || startDay <= day;

    if (cents !== null) addCents(sums, currency ?? NO_CURRENCY, cents, 0);
    else if (billable || billsUnmarked(fitting.billing, holds)) {
      // Until Toggl has been asked, it may yet have an amount of its own.
      const rate = isPriced || !billable ? fitting.billing.find(holds) : undefined;
      if (rate) addCents(sums, rate.currency, centsFor(seconds, rate), 0);
      else sums.unrated += seconds;
    }

    const cost = fitting.cost.find(holds);
    if (cost) addCents(sums, cost.currency, 0, centsFor(seconds, cost));
    else sums.uncosted += seconds;
  };
}
