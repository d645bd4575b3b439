import { z } from 'zod';
import { groupBy, sumOf } from '../../core/collections.js';
import { toDuration } from '../../core/durations.js';
import { formatMoney, type Money } from '../../core/money.js';
import { compareText } from '../../core/text.js';
import type { ListedEntry } from '../../engine/reports/entry-list.js';
import { durationShape } from '../../engine/reports/shapes.js';

export interface Work {
  key: string;
  title: string;
}

/** An entry with all that a bill says of it, and nothing of its cost. Closings store it as JSON, so fields may only be added. */
export interface BilledEntry {
  entry: ListedEntry;
  /** Toggl's, which outlast a rename. Tags have none in an export. */
  ids: { project: number | null; task: number | null; tags: number[] | null };
  /** At each level that a statement can show. The top stands in for a parent that there is not. */
  work: Record<'entity' | 'parent' | 'root', Work> | null;
  /** Null when there is none, and when amounts were not asked for. */
  amount: Money | null;
}

export const amountsSchema = z.array(z.object({ currency: z.string(), billable_cents: z.int() }));
export type BilledAmounts = z.output<typeof amountsSchema>;

/** What `amounts=true` adds. */
export const billedMoneyShape = { amounts: amountsSchema.optional(), unrated_seconds: z.number().optional() };

export const billedTotalsSchema = z.object({ ...durationShape, entries: z.number(), ...billedMoneyShape });
export type BilledTotals = z.output<typeof billedTotalsSchema>;

export function sumMoney(parts: readonly Money[]): BilledAmounts {
  return [...groupBy(parts, ({ currency }) => currency)]
    .map(([currency, own]) => ({ currency, billable_cents: sumOf(own, ({ cents }) => cents) }))
    .sort((a, b) => compareText(a.currency, b.currency));
}

export const secondsOf = ({ entry }: BilledEntry): number => entry.duration_seconds;

export function moneyOf(entries: readonly BilledEntry[]): { amounts: BilledAmounts; unrated_seconds: number } {
  return {
    amounts: sumMoney(entries.flatMap(({ amount }) => amount ?? [])),
    unrated_seconds: sumOf(entries, (one) => (one.entry.billable && !one.amount ? secondsOf(one) : 0)),
  };
}

export function totalsOf(entries: readonly BilledEntry[], withMoney: boolean): BilledTotals {
  return { ...toDuration(sumOf(entries, secondsOf)), entries: entries.length, ...(withMoney && moneyOf(entries)) };
}

/** `€120.00, $40.00`. Empty where there is nothing. */
export function formatBilled(amounts: BilledAmounts = []): string {
  return amounts.map(({ billable_cents: cents, currency }) => formatMoney(cents, currency)).join(', ');
}
