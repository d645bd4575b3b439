import type { ComponentChildren, VNode } from 'preact';
import { formatHours } from '../../../core/format.js';
import { marginOf } from '../../../engine/reports/money/sums.js';
import type { Report } from '../report.js';
import { columnsFor, hasCost, MoneyLines, type Priced } from './columns.js';

function whyNoMargin(totals: Priced): ComponentChildren {
  if (!hasCost(totals)) {
    return (
      <>
        For cost and margin, set a cost rate with <code>hourbridge rates set --kind cost</code>.
      </>
    );
  }
  if (marginOf(totals).length > 0) return undefined;
  return totals.unrated_seconds || totals.uncosted_seconds
    ? 'There is no margin while some time lacks a rate.'
    : 'There is no margin, because what is billed and what it costs are not in the same currencies.';
}

/** Says what the amounts above it leave out. */
export function MoneyNotes({ totals }: { totals: Priced }): VNode {
  const { unrated_seconds: unrated = 0, uncosted_seconds: uncosted = 0 } = totals;
  return (
    <p class="hint footnote">
      {unrated > 0 && <strong>{formatHours(unrated)} billable hours are unrated, and are in no amount. </strong>}
      {uncosted > 0 && hasCost(totals) && <strong>{formatHours(uncosted)} hours have no cost rate. </strong>}
      {whyNoMargin(totals)}
    </p>
  );
}

export function MoneyFigures({ report, totals }: { report: Report; totals: Priced }): VNode {
  return (
    <dl class="figures money-figures">
      {columnsFor(totals).map((column) => (
        <div>
          <dt>{report.money?.complete ? column.name : `${column.name} so far`}</dt>
          <dd>
            <MoneyLines column={column} row={totals} />
          </dd>
        </div>
      ))}
    </dl>
  );
}
