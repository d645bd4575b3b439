import { toHours } from '../../../core/durations.js';
import { formatPlainHours } from '../../../core/format.js';
import { formatMoney } from '../../../core/money.js';
import type { Column } from '../exports/column.js';
import { addCents, addMoney, formatAmounts, marginOf, noMoney, toAmounts, type Amounts } from './sums.js';

type Row = Partial<Amounts>;

/** For files and compact rows: columns of their own for each currency in the totals, so that each can be summed. */
export function moneyColumns(totals: Row, { inUnits }: { inUnits: boolean }): Column<Row>[] {
  if (!totals.amounts) return [];
  const columns = totals.amounts.flatMap(({ currency }) =>
    (['billable', 'cost'] as const).flatMap((side): Column<Row>[] => {
      const cents = (row: Row): number => row.amounts?.find((one) => one.currency === currency)?.[`${side}_cents`] ?? 0;
      const inCents: Column<Row> = [`${side}_cents_${currency}`, cents];
      return inUnits ? [[`${side}_amount_${currency}`, (row) => cents(row) / 100], inCents] : [inCents];
    }),
  );
  return [
    ...columns,
    ['unrated_seconds', (row) => row.unrated_seconds],
    ['uncosted_seconds', (row) => row.uncosted_seconds],
  ];
}

/** For a table that people read. A column that would be empty in the totals is left out. */
export function readableMoney(totals: Row): { headings: string[]; cellsOf(row: Row): string[] } {
  const hasCost = formatAmounts(totals, 'cost_cents') !== '';
  const hours = (seconds = 0): string => (seconds > 0 ? formatPlainHours(toHours(seconds)) : '');
  const all: [heading: string, isShown: unknown, cell: (row: Row) => string][] = [
    ['Billable', totals.amounts, (row) => formatAmounts(row, 'billable_cents')],
    ['Unrated hours', totals.unrated_seconds, (row) => hours(row.unrated_seconds)],
    ['Cost', hasCost, (row) => formatAmounts(row, 'cost_cents')],
    ['Hours without cost', hasCost && totals.uncosted_seconds, (row) => hours(row.uncosted_seconds)],
    [
      'Margin',
      hasCost,
      (row) =>
        marginOf(row)
          .map(({ cents, currency }) => formatMoney(cents, currency))
          .join(', '),
    ],
  ];
  const shown = all.filter(([, isShown]) => isShown);
  return { headings: shown.map(([heading]) => heading), cellsOf: (row) => shown.map(([, , cell]) => cell(row)) };
}

/** Stands in for the totals of rows that have none: it has whatever any of them has. */
export function anyOf(rows: readonly Row[]): Row {
  if (!rows.some(({ amounts }) => amounts)) return {};
  const sums = noMoney();
  for (const row of rows) {
    for (const one of row.amounts ?? []) addCents(sums, one.currency, one.billable_cents, one.cost_cents);
    addMoney(sums, { currencies: {}, unrated: row.unrated_seconds ?? 0, uncosted: row.uncosted_seconds ?? 0 });
  }
  return toAmounts(sums);
}
