import type { Command } from 'commander';
import { formatClock } from '../../core/durations.js';
import { formatCount } from '../../core/format.js';
import { plural } from '../../core/text.js';
import { nameOfUser, type Metadata } from '../../engine/reports/shapes.js';
import { addCommand, addInputFlags } from '../../surfaces/cli/flags.js';
import { headingOf } from '../../surfaces/cli/heading.js';
import { flagsOf, requireYes, runOperation } from '../../surfaces/cli/session.js';
import { renderFacts, renderTable } from '../../surfaces/cli/table.js';
import { formatBilled, type BilledTotals } from './billed.js';
import { createClosing } from './operations/create-closing.js';
import { getClosing } from './operations/get-closing.js';
import { listClosings } from './operations/list-closings.js';
import { removeClosing } from './operations/remove-closing.js';
import type { ClosingShape, ComparedClosing } from './shapes.js';
import { detailsOf, entryOf, nameOfClosing, signedClock, signedMoney } from './wording.js';

const DEMO = ['--demo', 'Use an invented team instead of Toggl'] as const;

function describeTotals({
  duration_seconds: seconds,
  entries,
  amounts,
  unrated_seconds: unrated,
}: BilledTotals): string {
  const time = `${formatClock(seconds)} in ${plural(entries, 'entry', 'entries')}`;
  return [time, formatBilled(amounts), unrated && `${formatClock(unrated)} unrated`].filter(Boolean).join(', ');
}

function factsOf(closing: ClosingShape): [string, string][] {
  return [
    [`Closing ${closing.id}`, [nameOfClosing(closing), closing.note].filter(Boolean).join(' · ')],
    ['Closed', closing.closed_at],
    ['Recorded', describeTotals(closing.totals)],
  ];
}

function renderList(closings: ClosingShape[]): string {
  if (closings.length === 0)
    return 'No period is closed. Close one with `hourbridge closings create --period last-month`.';
  const hasMoney = closings.some(({ totals }) => totals.amounts);
  return renderTable({
    headings: ['Id', 'Period', 'Note', 'Closed', 'Entries', 'Time', ...(hasMoney ? ['Billable'] : [])],
    rows: closings.map((closing) => {
      const { id, note, closed_at: at, totals } = closing;
      const figures = [formatCount(totals.entries), formatClock(totals.duration_seconds), formatBilled(totals.amounts)];
      return [id, nameOfClosing(closing), note ?? '', at.slice(0, 10), ...figures];
    }),
    firstNumber: 4,
  });
}

function renderChanges(closing: ComparedClosing, metadata: Partial<Metadata>): string {
  const difference = [signedClock(closing.difference_seconds), signedMoney(closing.difference_amounts)];
  const facts = renderFacts([
    ...factsOf(closing),
    ['Now', describeTotals(closing.current_totals)],
    ['Difference', difference.filter(Boolean).join(', ')],
  ]);
  const rows = closing.changes.map((change) => {
    const { day, user, description } = entryOf(change);
    const details = detailsOf(change).join('; ');
    return [change.kind, day, nameOfUser(user), description, details, signedClock(change.difference_seconds)];
  });
  const headings = ['Change', 'Day', 'Person', 'Description', 'Details', 'Time'];
  const none =
    metadata.complete && !metadata.stale ? 'Nothing has changed.' : 'No change is known, but some may be missing.';
  return [headingOf(metadata), facts, rows.length > 0 ? renderTable({ headings, rows, firstNumber: 5 }) : none].join(
    '\n\n',
  );
}

export function register(program: Command): void {
  const closings = program
    .command('closings')
    .description('Record periods as they were billed, and see what changed since');

  const create = addCommand(closings, 'create', 'Close a period: record its entries as they are now', [
    'closings create --period last-month',
    'closings create --period 2026-10 --client "Example Books" --note "Invoice 1042"',
  ]);
  addInputFlags(create, createClosing).action(() =>
    runOperation(create, createClosing, (closing) => renderFacts(factsOf(closing)), { needsDatabase: true }),
  );

  const list = addCommand(closings, 'list', 'List the closed periods', ['closings list --amounts']);
  addInputFlags(list, listClosings)
    .option(...DEMO)
    .action(() => runOperation(list, listClosings, renderList, { needsDatabase: !flagsOf(list).demo }));

  const show = addCommand(closings, 'show <id>', 'Show what has changed since a closing', [
    'closings show 3',
    'closings show 1 --amounts --demo',
  ]);
  addInputFlags(show, getClosing, ['id'])
    .option(...DEMO)
    .action((id: string) =>
      runOperation(show, getClosing, renderChanges, { needsDatabase: !flagsOf(show).demo, input: { id } }),
    );

  const remove = addCommand(closings, 'remove <id>', 'Delete a closing and its record', ['closings remove 3 --yes']);
  remove.option('--yes', 'Confirm').action((id: string, flags: { yes?: boolean }) => {
    requireYes(flags, `delete closing ${id}, whose record cannot be made again`);
    const options = { needsDatabase: true, input: { id } };
    return runOperation(remove, removeClosing, (closing) => `Removed closing ${closing.id}.`, options);
  });
}
