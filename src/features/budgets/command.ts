import type { Command } from 'commander';
import type { z } from 'zod';
import { formatCount } from '../../core/format.js';
import { oneLine } from '../../core/text.js';
import { addCommand, addInputFlags, addSourceFlags } from '../../surfaces/cli/flags.js';
import { requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderTable } from '../../surfaces/cli/table.js';
import { getBudgets } from './operations/get-budgets.js';
import { removeBudget } from './operations/remove-budget.js';
import { setBudget } from './operations/set-budget.js';
import type { NamedBudget, Standing } from './shapes.js';
import * as words from './wording.js';

function rowOf(standing: Standing): string[] {
  const { id, name, is_estimate: isEstimate, status, stale, reached_on: reached, runs_out_on: runsOut } = standing;
  const { isOver, text } = words.balanceOf(standing);
  return [
    isEstimate ? '' : id,
    name,
    words.termsText(standing),
    words.STATUS_NAMES[status] + (stale ? ' (stale)' : ''),
    reached ?? runsOut ?? '',
    words.usedText(standing),
    isOver ? `${text} over` : text,
    words.percentText(standing),
  ];
}

function renderBudgets({ budgets, total_budgets: total }: z.output<typeof getBudgets.output>): string {
  if (total === 0) return 'There are no such budgets. Set one with `hourbridge budgets set`.';
  const headings = ['Id', 'For', 'Budget', 'Status', 'Runs out', 'Used', 'Left', 'Share'];
  const table = renderTable({ headings, rows: budgets.map(rowOf), firstNumber: 5 });
  const rest = total - budgets.length;
  return rest > 0 ? `${table}\nAnd ${formatCount(rest)} more. Raise --limit to see them.` : table;
}

const described = (budget: NamedBudget): string => oneLine(words.describeBudget(budget));

export function register(program: Command): void {
  const budgets = program.command('budgets').description('Keep budgets in hours or money, and see how they stand');

  const list = addCommand(budgets, 'list', 'Show what is used and left, and when each budget runs out', [
    'budgets list',
    'budgets list --at-risk --amounts --demo',
    'budgets list --client "Example Books" --to 2026-09-30',
  ]);
  const help = { amounts: 'Also the budgets in money', burn_up: "With --json, add each budget's running total by day" };
  addSourceFlags(addInputFlags(list, getBudgets, [], help)).action(() => runOperation(list, getBudgets, renderBudgets));

  const set = addCommand(budgets, 'set', 'Set or change a budget', [
    'budgets set --entity fibery:scrum/feature/12 --hours 300',
    'budgets set --client "Example Books" --hours 120 --per month',
    'budgets set --toggl-project Lantern --amount 48000 --currency EUR --from 2026-10-01',
  ]);
  addInputFlags(set, setBudget).action(() =>
    runOperation(set, setBudget, (budget) => `Budget ${budget.id} is ${described(budget)}.`, { needsDatabase: true }),
  );

  const remove = addCommand(budgets, 'remove <id>', 'Remove a budget', ['budgets remove 3 --yes']);
  remove.option('--yes', 'Confirm').action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `remove budget ${id}`);
    const render = (budget: NamedBudget): string => `Removed the budget of ${described(budget)}.`;
    return runOperation(remove, removeBudget, render, { input: { id }, needsDatabase: true });
  });
}
