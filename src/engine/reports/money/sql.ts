import type { Database } from '../../../store/database.js';
import { createPricer, PRICED_COLUMNS, type PricedColumns, type Pricer } from './pricer.js';
import { addMoney, noMoney, type MoneySums } from './sums.js';

// Money is summed by two aggregates of our own, which give `MoneySums` as JSON.

const pricers = new WeakMap<Database, { price: Pricer; revision: string }>();

/** Call it before SQL that sums money, in the same transaction. */
export function prepareMoney(db: Database): Pricer {
  const revision = db.revision();
  const kept = pricers.get(db);
  if (kept)
    return (kept.revision === revision ? kept : Object.assign(kept, { revision, price: createPricer(db) })).price;

  const current = { revision, price: createPricer(db) };
  pricers.set(db, current);
  db.defineAggregate('money', noMoney, (sums, ...entry) => current.price(sums, ...(entry as PricedColumns)));
  db.defineAggregate('sum_money', noMoney, (sums, json) => {
    if (typeof json === 'string') addMoney(sums, JSON.parse(json) as MoneySums);
  });
  return current.price;
}

export const MONEY_OF_ENTRIES = `money(${PRICED_COLUMNS})`;
