import type { Command } from 'commander';
import { formatClock } from '../../../core/durations.js';
import { formatPlainHours } from '../../../core/format.js';
import { plural } from '../../../core/text.js';
import { overheadKey } from '../../../engine/catalog/targets.js';
import type { EntryList } from '../../../engine/reports/entry-list.js';
import { readableMoney } from '../../../engine/reports/money/columns.js';
import { nameOfUser } from '../../../engine/reports/shapes.js';
import { addExport, asJson } from '../../../surfaces/cli/export.js';
import { addCommand, addInputFlags, addSourceFlags, inputFrom } from '../../../surfaces/cli/flags.js';
import { download, execute } from '../../../surfaces/operations/operation.js';
import { listTimeEntries } from '../operations/list-time-entries.js';
import { asDocument, type Block } from './document.js';
import { readPages } from './pages.js';

function blocksOf({ entries, totals, next_cursor }: EntryList): Block[] {
  if (totals.entries === 0) return ['No time was tracked in this selection.'];
  const count = plural(totals.entries, 'entry', 'entries');
  const more = next_cursor === null ? '' : ` For more, add --cursor ${next_cursor}`;
  const money = readableMoney(totals);
  return [
    {
      headings: ['Day', 'User', 'Description', 'Entity', 'Hours', 'Time', ...money.headings],
      rows: entries.map((entry) => [
        entry.day,
        nameOfUser(entry.user),
        entry.description || '(no description)',
        entry.entity?.key ?? (entry.overhead ? overheadKey(entry.overhead) : '(unmatched)'),
        formatPlainHours(entry.duration_hours),
        formatClock(entry.duration_seconds),
        ...money.cellsOf(entry),
      ]),
      footer: [
        'Total',
        '',
        count,
        '',
        formatPlainHours(totals.duration_hours),
        formatClock(totals.duration_seconds),
        ...money.cellsOf(totals),
      ],
      firstNumber: 4,
    },
    entries.length < totals.entries && `This is ${entries.length} of ${count}, and the total covers all.${more}`,
  ];
}

export function register(program: Command): void {
  const command = addCommand(program, 'entries', 'List the single entries behind any total', [
    'entries --user ana --period tuesday',
    'entries --period last-month --matched false',
    'entries --period last-month --billable --output entries.csv',
  ]);
  addSourceFlags(addInputFlags(command, listTimeEntries, [], { limit: 'Only this many entries, instead of all' }));
  addExport(command, ['table', 'json', 'csv', 'md'], async (format, context) => {
    const input = inputFrom(command);
    if (format === 'csv') return download(listTimeEntries, input, format, context);
    const { rows, data, metadata } = await readPages(input, {
      ask: (given) => execute(listTimeEntries, given, context),
      rowsOf: ({ entries }) => entries,
      stampOf: ({ totals }) => totals,
    });
    const list = { ...data, entries: rows };
    return format === 'json' ? asJson({ data: list, metadata }) : asDocument(blocksOf(list), format, metadata);
  });
}
