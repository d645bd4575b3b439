import type { Database } from '../../../store/database.js';
import { createPricer, PRICED_COLUMNS, type PricedColumns, type Pricer } from './pricer.js';
import { addMoney, noMoney, type MoneySums } from './sums.js';

// Money is summed by two aggregates of our own, which give `MoneySums` as JSON.

interface Current {
  price: Pricer;
  revision: string;
}

const pricers = new WeakMap<Database, Current>();

/** Once for a connection, since defining a function again would void its prepared statements. */
function defineSums(db: Database, current: Current): void {
  pricers.set(db, current);
  db.defineAggregate('money', noMoney, (sums, ...entry) => current.price(sums, ...(entry as PricedColumns)));
  db.defineAggregate('sum_money', noMoney, (sums, json) => {
    if (typeof json === 'string') addMoney(sums, JSON.parse(json) as MoneySums);
  });
}

/** Call it before SQL that sums money, in the same transaction. */
export function prepareMoney(db: Database): Pricer {
  const [revision, kept] = [db.revision(), pricers.get(db)];
  if (kept?.revision === revision) return kept.price;
  const price = createPricer(db);
  if (kept) Object.assign(kept, { revision, price });
  else defineSums(db, { revision, price });
  return price;
}

export const MONEY_OF_ENTRIES = `money(${PRICED_COLUMNS})`;
