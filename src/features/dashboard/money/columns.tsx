import type { VNode } from 'preact';
import { formatHours } from '../../../core/format.js';
import { formatMoney, type Money } from '../../../core/money.js';
import { marginOf, type Amounts } from '../../../engine/reports/money/sums.js';

export type Priced = Partial<Amounts>;

export interface MoneyColumn {
  name: string;
  moneyOf(row: Priced): Money[];
  /** What the figure leaves out, in words. */
  lackOf(row: Priced): string | undefined;
}

const sideOf =
  (side: 'billable_cents' | 'cost_cents') =>
  ({ amounts = [] }: Priced): Money[] =>
    amounts.flatMap((one) => (one[side] === 0 ? [] : { currency: one.currency, cents: one[side] }));

const lack = (seconds: number | undefined, what: string): string | undefined =>
  seconds ? `${formatHours(seconds)} h ${what}` : undefined;

const BILLABLE: MoneyColumn = {
  name: 'Billable',
  moneyOf: sideOf('billable_cents'),
  lackOf: (row) => lack(row.unrated_seconds, 'unrated'),
};
const COST: MoneyColumn = {
  name: 'Cost',
  moneyOf: sideOf('cost_cents'),
  lackOf: (row) => lack(row.uncosted_seconds, 'uncosted'),
};
const MARGIN: MoneyColumn = { name: 'Margin', moneyOf: marginOf, lackOf: () => undefined };

export const hasCost = (totals: Priced): boolean => COST.moneyOf(totals).length > 0;

/** None for totals without money. Without cost rates, the last two would be empty and look like a fault. */
export function columnsFor(totals: Priced): MoneyColumn[] {
  if (!totals.amounts) return [];
  return hasCost(totals) ? [BILLABLE, COST, MARGIN] : [BILLABLE];
}

/** One line for each currency. */
export function MoneyLines({ column, row }: { column: MoneyColumn; row: Priced }): VNode {
  const [money, lacking] = [column.moneyOf(row), column.lackOf(row)];
  return (
    <>
      {money.map(({ cents, currency }) => (
        <span class={cents < 0 ? 'amount loss' : 'amount'}>{formatMoney(cents, currency)}</span>
      ))}
      {lacking ? <span class="amount lack">{lacking}</span> : money.length === 0 && <span class="amount nil">–</span>}
    </>
  );
}

interface Props {
  columns: MoneyColumn[];
  row: Priced;
}

export function MoneyHeadings({ columns, isComplete }: Pick<Props, 'columns'> & { isComplete: boolean }): VNode {
  return (
    <>
      {columns.map(({ name }) => (
        <th scope="col" class="wide-only number money">
          {isComplete ? name : `${name} so far`}
        </th>
      ))}
    </>
  );
}

export function MoneyCells({ columns, row }: Props): VNode {
  return (
    <>
      {columns.map((column) => (
        <td class="wide-only number money">
          <MoneyLines column={column} row={row} />
        </td>
      ))}
    </>
  );
}

/** Stands in for the cells on a narrow screen, under the row's name. */
export function MoneyUnder({ columns, row }: Props): VNode | null {
  const filled = columns.filter((column) => column.moneyOf(row).length > 0 || column.lackOf(row));
  if (filled.length === 0) return null;
  return (
    <div class="narrow-only under money-under">
      {filled.map((column) => (
        <span>
          {column.name} <MoneyLines column={column} row={row} />
        </span>
      ))}
    </div>
  );
}
