import { z } from 'zod';
import { formatMoney, type Money } from '../../../core/money.js';
import { compareText } from '../../../core/text.js';

/** Money as it is summed. Currencies stay apart. */
export interface MoneySums {
  currencies: Record<string, [billable: number, cost: number]>;
  /** Billable seconds that have no amount. */
  unrated: number;
  /** Seconds that have no cost rate. */
  uncosted: number;
}

/** What `amounts=true` adds to a row or a total. */
export const moneySchema = z.object({
  amounts: z.array(z.object({ currency: z.string(), billable_cents: z.int(), cost_cents: z.int() })),
  unrated_seconds: z.number(),
  uncosted_seconds: z.number(),
});
export type Amounts = z.output<typeof moneySchema>;

export const noMoney = (): MoneySums => ({ currencies: {}, unrated: 0, uncosted: 0 });

export function addCents({ currencies }: MoneySums, currency: string, billable: number, cost: number): void {
  const own = (currencies[currency] ??= [0, 0]);
  own[0] += billable;
  own[1] += cost;
}

/** Adds the second to the first. */
export function addMoney(sums: MoneySums, more: MoneySums): MoneySums {
  for (const [currency, [billable, cost]] of Object.entries(more.currencies)) addCents(sums, currency, billable, cost);
  sums.unrated += more.unrated;
  sums.uncosted += more.uncosted;
  return sums;
}

export function toAmounts({ currencies, unrated, uncosted }: MoneySums): Amounts {
  return {
    amounts: Object.entries(currencies)
      .sort(([a], [b]) => compareText(a, b))
      .map(([currency, [billable, cost]]) => ({ currency, billable_cents: billable, cost_cents: cost })),
    unrated_seconds: unrated,
    uncosted_seconds: uncosted,
  };
}

/** Billable less cost. There is none while time lacks a rate, or where a cost is in another currency than what is billed. */
export function marginOf({ amounts = [], unrated_seconds, uncosted_seconds }: Partial<Amounts>): Money[] {
  const isBilled = amounts.some(({ billable_cents: cents }) => cents !== 0);
  const isApart = isBilled && amounts.length > 1 && amounts.some((one) => !one.billable_cents || !one.cost_cents);
  if (unrated_seconds || uncosted_seconds || isApart) return [];
  return amounts.map(({ currency, billable_cents, cost_cents }) => ({ currency, cents: billable_cents - cost_cents }));
}

/** `€120.00, $40.00`. Empty where there is nothing. */
export function formatAmounts({ amounts = [] }: Partial<Amounts>, side: 'billable_cents' | 'cost_cents'): string {
  return amounts.flatMap((one) => (one[side] === 0 ? [] : formatMoney(one[side], one.currency))).join(', ');
}
