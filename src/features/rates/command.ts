import type { Command } from 'commander';
import { formatMoney } from '../../core/money.js';
import { oneLine } from '../../core/text.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import { addCommand, addInputFlags, addSourceFlags } from '../../surfaces/cli/flags.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';
import { listRates } from './operations/list-rates.js';
import { removeRate } from './operations/remove-rate.js';
import { setRate } from './operations/set-rate.js';
import { describeRate, type NamedRate } from './rate-shape.js';

function renderRates(rates: NamedRate[]): string {
  if (rates.length === 0) return 'There are no rates. Add one with `hourbridge rates set`.';
  return renderTable({
    headings: ['Id', 'Kind', 'Client', 'Project', 'Person', 'From', 'Per hour'],
    rows: rates.map(
      ({
        id,
        kind,
        client,
        toggl_project: project,
        user,
        start_date,
        hourly_cents,
        currency,
        include_non_billable,
      }) => [
        id,
        include_non_billable ? 'billing, billable or not' : kind,
        client ?? (project || user ? '' : '(any)'),
        project?.name ?? project?.id ?? '',
        user ? nameOfUser(user) : '',
        start_date ?? '',
        formatMoney(hourly_cents, currency),
      ],
    ),
    firstNumber: 6,
  });
}

function renderSet(rate: NamedRate): string {
  const what = oneLine(describeRate(rate));
  if (rate.kind === 'cost') return `Rate ${rate.id} is a cost of ${what}.`;
  const time = rate.include_non_billable ? 'time' : 'time that is marked billable, and';
  return `Rate ${rate.id} bills ${what}.\nIt is for ${time} to which Toggl gives no amount.`;
}

export function register(program: Command): void {
  const rates = program.command('rates').description('Keep hourly billing and cost rates');

  const list = addCommand(rates, 'list', 'List the rates', ['rates list', 'rates list --kind cost --demo']);
  addSourceFlags(addInputFlags(list, listRates)).action(() => runOperation(list, listRates, renderRates));

  const set = addCommand(rates, 'set <amount> <currency>', 'Set what an hour is billed at, or what it costs', [
    'rates set 95 EUR',
    'rates set 80 EUR --include-non-billable',
    'rates set 120 USD --client "Sample Ferries" --from 2026-10-01',
    'rates set 140 EUR --user ana@example.com --toggl-project Lantern',
    'rates set 52.50 EUR --kind cost --user "Ben Sample"',
  ]);
  addSourceFlags(addInputFlags(set, setRate, ['amount', 'currency'])).action((amount: string, currency: string) =>
    runOperation(set, setRate, renderSet, { input: { amount, currency } }),
  );

  const remove = addCommand(rates, 'remove <id>', 'Remove a rate', ['rates remove 3 --yes']).option('--yes', 'Confirm');
  remove.action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `remove rate ${id}, from past time too`);
    const render = (rate: NamedRate): string => `Removed the ${rate.kind} rate of ${oneLine(describeRate(rate))}.`;
    return runOperation(remove, removeRate, render, { input: { id }, needsDatabase: true });
  });
}
