import { z } from 'zod';
import { sumOf } from '../../core/collections.js';
import { toHours } from '../../core/durations.js';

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
export type Total = Record<Name, number>;

/** Sums as answers show them. */
export type Totals = Record<Field, number>;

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
export const SUMS_OF_ENTRIES = listOf((name) => `coalesce(${MEASURES[name].sql}, 0)`);
export const SUMS_OF_SUMS = listOf((name) => `coalesce(sum(e.${name}), 0)`);
export const SUMS = listOf((name) => `e.${name}`);

export const NO_SUMS = listOf(() => '0');
export const ALL_ROLLED_UP = Object.values<Measure>(MEASURES).every(({ isRolledUp }) => isRolledUp);

export const TOTAL_FIELDS = FIELDS.map(({ field }) => field);

export const totalsSchema = z.object(
  Object.fromEntries(TOTAL_FIELDS.map((field) => [field, z.number()])) as Record<Field, z.ZodNumber>,
);

export function sumTotals(totals: readonly Total[]): Total {
  return Object.fromEntries(NAMES.map((name) => [name, sumOf(totals, (total) => total[name])])) as Total;
}

export const NO_TOTAL = sumTotals([]);

export function toTotals(total: Total): Totals {
  const totals = {} as Totals;
  for (const { name, field, show } of FIELDS) totals[field] = show(total[name]);
  return totals;
}
