import { z } from 'zod';
import { sumOf } from '../../core/collections.js';
import { toHours } from '../../core/durations.js';
import type { Database } from '../../store/database.js';
import { MONEY_OF_ENTRIES, prepareMoney } from './money/sql.js';
import { addMoney, moneySchema, noMoney, toAmounts, type Amounts, type MoneySums } from './money/sums.js';
import type { Selection } from './sql/selection.js';

interface Measure {
  /** Sums it over rows of `entries e`. */
  sql: string;
  /** Whether `person_days` holds it, under the measure's name. */
  isRolledUp: boolean;
  /** How answers and exports show it. */
  fields: Record<string, (sum: number) => number>;
}

/** What is summed. Every total, in SQL, in an answer and in an export, follows from this table. */
const MEASURES = {
  seconds: {
    sql: 'sum(e.seconds)',
    isRolledUp: true,
    fields: { duration_seconds: (sum) => sum, duration_hours: toHours },
  },
  entries: { sql: 'count(*)', isRolledUp: true, fields: { entries: (sum) => sum } },
} satisfies Record<string, Measure>;

type Name = keyof typeof MEASURES;
type Field = { [One in Name]: keyof (typeof MEASURES)[One]['fields'] }[Name];

/** Sums as SQL gives them. */
export type Total = Record<Name, number> & { money?: MoneySums };

/** Sums as answers show them. */
export type Totals = Record<Field, number> & Partial<Amounts>;

const NAMES = Object.keys(MEASURES) as Name[];
const FIELDS = NAMES.flatMap((name) =>
  Object.entries<(sum: number) => number>(MEASURES[name].fields).map(([field, show]) => ({
    name,
    field: field as Field,
    show,
  })),
);

const listOf = (sqlOf: (name: Name) => string): string => NAMES.map((name) => `${sqlOf(name)} AS ${name}`).join(', ');

/** Select lists, over an `e` that is entries or is already sums of them. */
export interface Sums {
  ofEntries: string;
  ofSums: string;
  asTheyAre: string;
  none: string;
}

export const TIME_SUMS: Sums = {
  ofEntries: listOf((name) => `coalesce(${MEASURES[name].sql}, 0)`),
  ofSums: listOf((name) => `coalesce(sum(e.${name}), 0)`),
  asTheyAre: listOf((name) => `e.${name}`),
  none: listOf(() => '0'),
};

const ALL_SUMS: Sums = {
  ofEntries: `${TIME_SUMS.ofEntries}, ${MONEY_OF_ENTRIES} AS money`,
  ofSums: `${TIME_SUMS.ofSums}, sum_money(e.money) AS money`,
  asTheyAre: `${TIME_SUMS.asTheyAre}, e.money`,
  none: `${TIME_SUMS.none}, NULL AS money`,
};

/** Money is summed only for a selection that asks for it. Pass the rows through `readSums`. */
export function sumsFor(db: Database, { amounts }: Pick<Selection, 'amounts'>): Sums {
  if (amounts) prepareMoney(db);
  return amounts ? ALL_SUMS : TIME_SUMS;
}

export function readSums<Row extends Total>(row: Row): Row {
  if (row.money !== undefined) row.money = JSON.parse(row.money as unknown as string) as MoneySums;
  return row;
}

export const ALL_ROLLED_UP = Object.values<Measure>(MEASURES).every(({ isRolledUp }) => isRolledUp);

export const TOTAL_FIELDS = FIELDS.map(({ field }) => field);

export const totalsSchema = z.object(
  Object.fromEntries(TOTAL_FIELDS.map((field) => [field, z.number()])) as Record<Field, z.ZodNumber>,
);

/** For the answers that take `amounts`. */
export const pricedTotalsSchema = totalsSchema.extend(moneySchema.partial().shape);

export function sumTotals(totals: readonly Total[]): Total {
  const sum = {} as Total;
  for (const name of NAMES) sum[name] = sumOf(totals, (total) => total[name]);
  for (const { money } of totals) if (money) sum.money = addMoney(sum.money ?? noMoney(), money);
  return sum;
}

export const NO_TOTAL = sumTotals([]);

/** The total of no entries, with money if the selection asks for it. */
export const noTotal = ({ amounts }: Pick<Selection, 'amounts'>): Total =>
  amounts ? { ...NO_TOTAL, money: noMoney() } : NO_TOTAL;

export function toTotals(total: Total): Totals {
  const totals = {} as Totals;
  for (const { name, field, show } of FIELDS) totals[field] = show(total[name]);
  return total.money ? Object.assign(totals, toAmounts(total.money)) : totals;
}
