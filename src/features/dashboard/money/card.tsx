import type { VNode } from 'preact';
import { sumOf } from '../../../core/collections.js';
import { formatCount } from '../../../core/format.js';
import { anyOf } from '../../../engine/reports/money/columns.js';
import { nameOfEntity, nameOfUser } from '../../../engine/reports/shapes.js';
import type { Summary, SummaryRow } from '../../../engine/reports/summary.js';
import { Card } from '../../../surfaces/web/controls.js';
import { Hours } from '../../../surfaces/web/ranking.js';
import { entityHref, hrefWith, personHref, type View } from '../../../surfaces/web/view.js';
import type { Report } from '../report.js';
import { columnsFor, MoneyCells, MoneyHeadings, MoneyUnder, type Priced } from './columns.js';
import { MoneyFigures, MoneyNotes } from './figures.js';

const ROWS = 12;

interface Breakdown {
  heading: string;
  nameOf(row: SummaryRow, view: View): [name: string, href?: string];
}

const BREAKDOWNS = {
  client: {
    heading: 'Client',
    nameOf: ({ client }, view) => (client ? [client, hrefWith(view, { client })] : ['No client']),
  },
  entity: {
    heading: 'Entity, without children',
    nameOf: ({ entity }, view) => (entity ? [nameOfEntity(entity), entityHref(view, entity.key)] : ['No entity']),
  },
  user: {
    heading: 'Person',
    nameOf: ({ user }, view) => (user ? [nameOfUser(user), personHref(view, user.id)] : ['Nobody']),
  },
} satisfies Record<string, Breakdown>;

function MoneyTable({ report, by, summary }: { report: Report; by: Breakdown; summary: Summary }): VNode {
  const columns = columnsFor(summary.totals);
  const count = summary.rows.length > ROWS ? ROWS - 1 : ROWS;
  const [shown, rest] = [summary.rows.slice(0, count), summary.rows.slice(count)];
  const line = ([name, target]: [string, string?], seconds: number, row: Priced): VNode => (
    <tr>
      <th scope="row">
        <span class="clip" title={name}>
          {target ? <a href={target}>{name}</a> : name}
        </span>
        <MoneyUnder columns={columns} row={row} />
      </th>
      <Hours seconds={seconds} />
      <MoneyCells columns={columns} row={row} />
    </tr>
  );
  const restSeconds = sumOf(rest, (row) => row.duration_seconds);
  return (
    <table class="entries money-table">
      <thead>
        <tr>
          <th scope="col">{by.heading}</th>
          <th scope="col" class="number hours">
            {report.freshness.complete ? 'Hours' : 'So far'}
          </th>
          <MoneyHeadings columns={columns} isComplete={report.money?.complete === true} />
        </tr>
      </thead>
      <tbody>
        {shown.map((row) => line(by.nameOf(row, report.view), row.duration_seconds, row))}
        {rest.length > 0 && line([`${formatCount(rest.length)} more`], restSeconds, anyOf(rest))}
      </tbody>
    </table>
  );
}

/** The view's money with a table for each breakdown. Nothing, unless money was asked for. */
export async function loadMoneyCard(report: Report, breakdowns: (keyof typeof BREAKDOWNS)[]): Promise<VNode | null> {
  if (!report.money) return null;
  const tables = await Promise.all(
    breakdowns.map(async (name) => ({ by: BREAKDOWNS[name], summary: await report.totalsBy(name, { amounts: true }) })),
  );
  const totals = tables[0]?.summary.totals ?? {};
  return (
    <Card title="Amounts">
      <MoneyFigures report={report} totals={totals} />
      {tables.map((table) => table.summary.total_rows > 1 && <MoneyTable report={report} {...table} />)}
      <MoneyNotes totals={totals} />
    </Card>
  );
}
